package verify

import (
	"bytes"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

func withNFDM(kind nfdm.Kind, firstName string, written time.Time) layout.Card {
	card, d := sound(), person
	d.Vorname = firstName
	maps.Copy(card.Files, must(nfdm.Build(kind, must(nfdm.Auto(kind, &d, written)), written)))
	return card
}

func TestStateComparesNFDAndDPE(t *testing.T) {
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		index := indexOf(t, withNFDM(kind, "Ada", made), nil)
		holding := func(file layout.File) layout.Card {
			card := sound()
			card.Files[kind.File()] = file
			return card
		}
		for _, c := range []struct {
			card   layout.Card
			result report.Verdict
			detail string
		}{
			{withNFDM(kind, "Ada", made.Add(25*time.Hour)), report.Pass, "before state"},
			{withNFDM(kind, "Eva", made), report.Fail, `/Versicherter/Vorname is "Eva" on the card and "Ada" in the batch`},
			{holding(layout.File{}), report.Fail, string(kind.File()) + " is empty"},
			{holding(layout.File{Data: []byte{0, 2, 1, 1}}), report.Fail, string(kind.File()) + ": offset"},
			{holding(layout.File{Unreadable: "protected"}), report.Note, "not checked: " + kind.String()},
			{sound(), report.Note, "not checked: " + kind.String()},
		} {
			expectation{"state", c.result, c.detail}.in(t, must(judgeCard(evidence{Card: c.card}, index)))
		}
	}
}

func TestAHiddenFolderIsNotTheBatchsState(t *testing.T) {
	card := withNFDM(nfdm.NFD, "Ada", made)
	index := indexOf(t, card, nil)
	card.Hidden = []layout.Folder{layout.DFNFD}
	expectation{"state", report.Fail, "DF.NFD is hidden"}.in(t, must(judgeCard(evidence{Card: card}, index)))
}

func TestStateNamesWhatDiffersInAnNFD(t *testing.T) {
	unsigned := must(nfdm.Auto(nfdm.NFD, &person, made))
	signed := func(at time.Time) []byte {
		physician := certificateFor(person, place{cert.Physician, cert.R2048}, since, forever)
		return must(xades.Sign(unsigned, physician, authorities()[cert.R2048].key, at))
	}
	edited := func(old, replacement string) []byte {
		return bytes.Replace(unsigned, []byte(old), []byte(replacement), 1)
	}
	for _, c := range []struct {
		batch, card []byte
		result      report.Verdict
		detail      string
	}{
		{unsigned, edited("E11.90", "E10.90"), report.Fail, `Diagnosen[2]/Diagnose_Code is "E10.90" on the card and "E11.90" in the batch`},
		{unsigned, edited(` v="1"`, ""), report.Fail, `NFD_Medikationseintrag[2]/M/@v is absent on the card and "1"`},
		{unsigned, edited("</Nachname>", "</Nachname><Titel/>"), report.Fail, "Titel is empty on the card and absent"},
		{unsigned, edited("<Vorname>", "<!-- a comment --><Vorname>"), report.Note, "not its bytes"},
		{unsigned, signed(made), report.Fail, "signed on the card, and not in the batch"},
		{signed(made), unsigned, report.Fail, "signed in the batch, and not on the card"},
		{signed(made), signed(made.Add(time.Hour)), report.Fail, "another signature"},
	} {
		found := must(judgeCard(evidence{Card: withNFD(c.card)}, indexOf(t, withNFD(c.batch), nil)))
		expectation{"state", c.result, c.detail}.in(t, found)
	}
}

func TestNFDAndDPEKeepToTheirSchemas(t *testing.T) {
	for _, kind := range nfdmKinds {
		xml := must(nfdm.Auto(kind, &person, made))
		for _, c := range []struct {
			old, replacement string
			result           report.Verdict
			detail           string
		}{
			{"Ada", strings.Repeat("a", 45), report.Pass, kind.String()},
			{"Ada", strings.Repeat("a", 46), report.Fail, "Versicherter/Vorname"},
			{"<Geschlecht>W", "<Geschlecht>F", report.Fail, "Geschlecht"},
			{"<Ort>Berlin</Ort>", "", report.Fail, "Ort"},
		} {
			file := gzipdoc.Pack(bytes.Replace(xml, []byte(c.old), []byte(c.replacement), 1), 2000)
			expectation{"nfd-dpe-schema", c.result, c.detail}.in(t, must(judgeCard(withFile(kind.File(), file), nil)))
		}
	}
}
