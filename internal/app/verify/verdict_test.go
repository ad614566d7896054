package verify

import (
	"bytes"
	"context"
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/apdu"
)

func wantIn(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("got %q, want %q in it", got, part)
		}
	}
}

func TestUTF8UnderALatin9Declaration(t *testing.T) {
	source := reader.Source{Image: "testdata/utf8-in-latin9.xml"}
	expectation{"xml", report.Fail, "holds UTF-8"}.in(t, must(Card(t.Context(), Options{Source: source}, report.UI{})))
	shown := must(read.Run(t.Context(), read.Options{From: source}, report.UI{}))
	wantIn(t, report.List("; ", shown.Findings).String(), `"ö" is read as "Ã¶"`)

	xml := must(vsd.Documents(sound()))
	garbled := func(doc []byte) []byte { return slices.Concat(doc, []byte("<!-- ö -->")) }
	withVD := func(vd, gvd []byte) evidence {
		vd, gvd = gzipdoc.Pack(vd, 1250)[2:], gzipdoc.Pack(gvd, 1250)[2:]
		var offsets []byte
		for _, offset := range []int{8, 7 + len(vd), 8 + len(vd), 7 + len(vd) + len(gvd)} {
			offsets = binary.BigEndian.AppendUint16(offsets, uint16(offset))
		}
		return withFile(layout.VD, slices.Concat(offsets, vd, gvd))
	}
	for place, e := range map[string]evidence{
		"EF.VD: offset":           withVD(garbled(xml[layout.VD]), xml[layout.GVD]),
		"copy of the GVD: offset": withVD(xml[layout.VD], garbled(xml[layout.GVD])),
		"EF.GVD: offset":          withFile(layout.GVD, gzipdoc.Pack(garbled(xml[layout.GVD]), 600)),
	} {
		expectation{"xml", report.Fail, place}.in(t, must(judgeCard(e, nil)))
	}
}

func TestNFDAndDPEBelongToTheCard(t *testing.T) {
	for _, kind := range nfdmKinds {
		xml := must(nfdm.Parse(kind, withNFDM(kind, "Ada", made)))
		for _, c := range []struct {
			old, replacement string
			want             expectation
		}{
			{"Ada", "J\xF6rdis", expectation{"nfd-dpe", report.Pass, kind.String()}},
			{"Ada", "Jördis", expectation{"nfd-dpe", report.Fail, "holds UTF-8"}},
			{person.KVNR, "A123456780", expectation{"nfd-dpe", report.Fail, "names the KVNR A123456780"}},
		} {
			file := gzipdoc.Pack(bytes.ReplaceAll(xml, []byte(c.old), []byte(c.replacement)), 2000)
			c.want.in(t, must(judgeCard(withFile(kind.File(), file), nil)))
		}
	}
}

func TestStatesOfAnImage(t *testing.T) {
	card := string(must(os.ReadFile("testdata/pin-and-folder-states.xml")))
	regular := strings.Replace(card, "transportPIN", "regularPassword", 1)
	cardImage := func(pin string) string {
		return `<cardImage><ehc><applications>
			<application><applicationId>DPE</applicationId><deactivated>true</deactivated></application>
			<application><applicationId>ROOT</applicationId><containers><pin pinRef="1"><PIN>123456</PIN>` + pin + `</pin></containers></application>
			</applications></ehc></cardImage>`
	}
	for _, c := range []struct {
		xml  string
		want expectation
	}{
		{card, expectation{"pin", report.Fail, "transport PIN"}},
		{card, expectation{"object-states", report.Note, "DF.NFD has the life cycle status DEACTIVATED"}},
		{strings.Replace(card, "transportPIN", "Leer-PIN", 1), expectation{"pin", report.Fail, "Leer-PIN"}},
		{regular, expectation{"pin", report.Note, "1 of 3 tries"}},
		{strings.Replace(regular, `"retryCounter">01`, `"retryCounter">00`, 1), expectation{"pin", report.Fail, "blocked"}},
		{strings.Replace(regular, `"retryCounter">01`, `"flagEnabled">FALSE`, 1), expectation{"pin", report.Fail, "switched off"}},
		{cardImage(""), expectation{"pin", report.Pass, "123456"}},
		{cardImage(""), expectation{"object-states", report.Note, "DF.DPE"}},
		{cardImage("<status>TRANSPORT_PIN</status>"), expectation{"pin", report.Fail, "TRANSPORT_PIN"}},
		{cardImage("<PINRetryCounter>0</PINRetryCounter>"), expectation{"pin", report.Fail, "blocked"}},
	} {
		img := must(image.Read(strings.NewReader(c.xml)))
		c.want.in(t, must(judgeCard((&probe{PIN: true}).image(&img), nil)))
	}
}

// A stubbornChip has one answer to GET PIN STATUS, and one to VERIFY.
type stubbornChip struct {
	*chip
	state, verify apdu.Status
}

func (c stubbornChip) Transmit(command []byte) ([]byte, error) {
	switch {
	case command[1] != insVerify:
		return c.chip.Transmit(command)
	case command[0] == apdu.ClaProprietary:
		return binary.BigEndian.AppendUint16(nil, uint16(c.state)), nil
	}
	return binary.BigEndian.AppendUint16(nil, uint16(c.verify)), nil
}

func TestPINStatesOfAChip(t *testing.T) {
	for _, c := range []struct {
		state, verify apdu.Status
		want          report.Verdict
	}{
		{0x63C3, 0x9000, report.Pass},
		{0x62C1, 0x9000, report.Fail}, {0x62C7, 0x9000, report.Fail}, {0x63C3, 0x6985, report.Fail}, // transport PINs
		{0x63C0, 0x9000, report.Fail}, {0x63C3, 0x6983, report.Fail}, // blocked
		{0x62D0, 0x9000, report.Fail},       // switched off
		{0x9000, 0x9000, report.NotChecked}, // verified before
	} {
		o := Options{Source: reader.Source{Transport: stubbornChip{chipOf(sound(), ""), c.state, c.verify}}, PIN: true}
		expectation{"pin", c.want, ""}.in(t, must(Card(t.Context(), o, report.UI{})))
	}
}

func TestASetWithoutCertificatesIsIncomplete(t *testing.T) {
	r, _ := verifyPile(t, SetOptions{Set: "provider"}, chipOf(of("069", 1), ""), chipOf(of("090", 2), ""))
	wantIn(t, r.Summary().String(), "Set provider: incomplete.", "missing on 2 cards")
	r, _ = verifyPile(t, SetOptions{Set: "provider"}, chipOf(of("069", 1), ""))
	wantIn(t, r.Summary().String(), "Set provider: fail.")
}

func TestTheVerdictNamesWhatWasNotChecked(t *testing.T) {
	r, _ := verifyPile(t, SetOptions{Set: "tu"}, chipOf(certified(of("085", 1), "2026-01-01", "2030-12-31"), ""), chipOf(of("091", 2), ""))
	wantIn(t, r.Summary().String(), "the revocation of 085", "locked cards (card 2)", "the virtual categories")
}

func TestEachCardOfAStackShowsItsVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stack := &pile{[]*chip{chipOf(of("012", 1), layout.TestPIN), chipOf(of("069", 2), "654321"), chipOf(of("013", 1), layout.TestPIN)}, cancel}
	var lines []report.Message
	ui := report.UI{OnNotice: func(m report.Message) { lines = append(lines, m) }}
	must(Set(ctx, SetOptions{Options: Options{PIN: true}, Set: "ru", Stack: stack}, ui))
	wantIn(t, report.List("\n", lines).String(), "category 012: incomplete (", "category 069: fail (pin)", "category 013: fail (duplicate-iccsn)")
}
