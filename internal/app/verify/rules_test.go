package verify

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

func sound() layout.Card { return cardOf(number, person, made) }

func withFile(name layout.Name, data []byte) evidence {
	card := sound()
	card.Files[name] = layout.File{Data: data}
	return evidence{Card: card}
}

func withByte(name layout.Name, offset int, b byte) evidence {
	card := sound()
	card.Files[name].Data[offset] = b
	return evidence{Card: card}
}

func withXML(old, replacement string) evidence {
	xml := must(vsd.Documents(sound()))[layout.PD]
	return withFile(layout.PD, gzipdoc.Pack(bytes.ReplaceAll(xml, []byte(old), []byte(replacement)), 850))
}

func locked(card layout.Card) layout.Card {
	card.Locked = true
	return card
}

type cardCase struct {
	evidence evidence
	want     expectation
}

var cardCases = []cardCase{
	{evidence{Card: sound(), States: []image.State{{Object: "DF.HCA", Unusable: true}}}, expectation{"object-states", report.Fail, "DF.HCA"}},
	{withXML("\xFC", "ü"), expectation{"xml", report.Fail, "holds UTF-8"}},
	{withXML("Ada", "Zoë"), expectation{"xml", report.Fail, "holds UTF-8"}},
	{evidence{Card: sound(), Damage: []error{errors.New("no hex")}}, expectation{"image", report.Fail, "no hex"}},
	{withByte(layout.GDO, 11, 0xAB), expectation{"iccsn", report.Fail, "EF.GDO"}},
	{withByte(layout.GDO, 4, 0x60), expectation{"test-card", report.Fail, "08123"}},
	{withByte(layout.Version2, 9, 9), expectation{"card-version", report.Fail, "9.5.2"}},
	{evidence{Card: without(sound(), layout.Version2)}, expectation{"card-version", report.Note, "EF.Version alone"}},
	{evidence{Card: without(sound(), layout.PD)}, expectation{"application", report.Fail, "lacks EF.PD"}},
	{evidence{}, expectation{"application", report.Fail, "no health application"}},
	{evidence{Card: locked(sound())}, expectation{"lock", report.Note, string(option.Unlock)}},
	{evidence{Card: locked(sound())}, expectation{"schema", report.NotChecked, "locked"}},
	{withByte(layout.StatusVD, 0, '1'), expectation{"status", report.Fail, "open transaction"}},
	{withByte(layout.StatusVD, 0, '7'), expectation{"status", report.Fail, "offset 0"}},
	{withFile(layout.StatusVD, make([]byte, 25)), expectation{"status", report.Fail, "never"}},
	{withByte(layout.StatusVD, 16, 0x90), expectation{"vsd-version", report.Fail, "9.2.0"}},
	{withByte(layout.StatusVD, 17, 0x01), expectation{"vsd-version", report.Note, "5.1.0"}},
	{withByte(layout.StatusVD, 24, 0x03), expectation{"vsd-version", report.Note, "3.0.3"}},
	{withByte(layout.PD, 0, 0x7F), expectation{"containers", report.Fail, "EF.PD: offset 0"}},
	{withByte(layout.PD, 0, 0x7F), expectation{"xml", report.Pass, "order of elements"}},
	{withByte(layout.GVD, 2, 0), expectation{"containers", report.Fail, "EF.GVD: offset 2"}},
	{withByte(layout.VD, 6, 0x7F), expectation{"containers", report.Fail, "copy of the GVD: offset 4"}},
	{withFile(layout.PD, append(sound().Files[layout.PD].Data, make([]byte, 850)...)), expectation{"containers", report.Fail, "room for 850"}},
	{withXML("Vorname>", "Rufname>"), expectation{"xml", report.Fail, "Rufname"}},
	{withXML(">W<", ">Q<"), expectation{"schema", report.Fail, "Geschlecht"}},
	{withXML("<Nachname>Probe</Nachname>", ""), expectation{"schema", report.Fail, "Nachname: is missing"}},
	{evidence{Card: changed(vsd.PLZ, "123")}, expectation{"schema", report.Fail, "five digits"}},
	{evidence{Card: changed(vsd.KVNR, "A123456789")}, expectation{"kvnr", report.Fail, "check digit"}},
	{evidence{Card: changed(vsd.KVNR, "X000012346")}, expectation{"kvnr-digits", report.Note, "Prüfkarten"}},
	{evidence{Card: changed(vsd.IK, "109500968")}, expectation{"ik", report.Fail, "check digit"}},
	{withFile(layout.GVD, changed(vsd.DMP, "2").Files[layout.GVD].Data), expectation{"gvd-copy", report.Fail, `DMP is absent in the copy and "2" in EF.GVD`}},
	{withFile(layout.VD, must(vsd.Build(&person, made, vsd.Options{NoGVDCopy: true}))[layout.VD].Data), expectation{"gvd-copy", report.Note, "no copy"}},
	{evidence{Keys: map[kdf.Pair]writer.KeyAnswer{kdf.CMS128: writer.KeyAccepted, kdf.VSD128: writer.KeyAccepted, kdf.VSD256: writer.KeyWrong}}, expectation{"keys", report.Fail, "wrong: SK.VSD.AES256"}},
	{evidence{Keys: map[kdf.Pair]writer.KeyAnswer{kdf.CMS128: writer.KeyAccepted, kdf.VSD128: writer.KeyAbsent}}, expectation{"keys", report.Fail, "no SK.VSD.AES128"}},
	{evidence{Keys: map[kdf.Pair]writer.KeyAnswer{kdf.CMS128: writer.KeyAccepted}}, expectation{"keys", report.Note, "no key of the VSD"}},
}

func TestCardRules(t *testing.T) {
	if found := must(judgeCard(evidence{Card: sound()}, nil)); found.Summary().String() != "14 pass, 4 not checked (keys, pin, cert-profile, cv-chain)" {
		t.Errorf("a sound card: %v", found)
	}
	for _, c := range cardCases {
		c.want.in(t, must(judgeCard(c.evidence, nil)))
	}
}

var batchCases = []struct {
	card layout.Card
	want expectation
}{
	{cardOf(number, person, made.AddDate(1, 0, 0)), expectation{"state", report.Pass, "before state"}},
	{withXML("<Person>", "\n<Person>").Card, expectation{"state", report.Pass, "before state"}},
	{changed(vsd.DMP, "2"), expectation{"state", report.Pass, "after state"}},
	{changed(vsd.Ort, "Ulm"), expectation{"state", report.Fail, `Ort is "Ulm" on the card and "München" in the batch`}},
	{locked(sound()), expectation{"state", report.Fail, "locked on the card"}},
	{withByte(layout.PD, 2, 0).Card, expectation{"state", report.Fail, "EF.PD holds no data"}},
	{cardOf(must(iccsn.New("88123", 2)), person, made), expectation{"batch", report.Fail, "not in the batch"}},
}

func TestBatchRules(t *testing.T) {
	after := batch.StateOf(changed(vsd.DMP, "2"))
	index := indexOf(t, sound(), &after)
	for _, c := range batchCases {
		c.want.in(t, must(judgeCard(evidence{Card: c.card}, index)))
	}
}

// indexOf returns the index of a batch of one card.
func indexOf(t *testing.T, before layout.Card, after *batch.State) *batch.Index {
	t.Helper()
	record := batch.Record{Identity: batch.Identity{ICCSN: number, KVNR: "X110639491"}, State: batch.StateOf(before), Extras: batch.Extras{Update: after}}
	b := &batch.Batch{Dir: t.TempDir(), Manifest: batch.Manifest{Count: 1}}
	if err := os.WriteFile(b.Path(batch.CardsFile), must(record.AppendLine(nil)), 0o600); err != nil {
		t.Fatal(err)
	}
	return must(b.Index())
}

func TestEveryRuleFailsInATestAndIsDescribed(t *testing.T) {
	var cases []expectation
	for _, c := range append(pkiCases(), cardCases...) {
		cases = append(cases, c.want)
	}
	for _, c := range batchCases {
		cases = append(cases, c.want)
	}
	for _, c := range chipCases {
		cases = append(cases, c.want)
	}
	for _, c := range canCases {
		cases = append(cases, c.want)
	}
	for _, c := range pukCases {
		cases = append(cases, c.want)
	}
	for _, c := range setCases {
		cases = append(cases, c.want)
	}
	for _, c := range listCases {
		cases = append(cases, c.want)
	}
	worst := map[string]report.Verdict{"batch-certificates": report.Pass, "duplicate-category": report.Note, "year": report.Note}
	for _, r := range Rules() {
		want, ok := worst[r.Name]
		if !ok {
			want = report.Fail
		}
		tested := slices.ContainsFunc(cases, func(e expectation) bool { return e.rule == r.Name && e.result == want })
		if !tested && want != report.Pass && r != mobileRule { // those two have tests of their own
			t.Errorf("no test in which %s gives %v", r.Name, want)
		}
		if !strings.HasSuffix(string(r.Description), ".") {
			t.Errorf("the description of %s is %q, want a sentence", r.Name, r.Description)
		}
	}
}

func TestGematiksImages(t *testing.T) {
	for name, fails := range map[string][]expectation{
		"EGKG2_80276883110000017222_gema5.xml": nil,
		"EGK_80276883110000168583_gema5.xml":   nil,
		// This one is put together from several cards, as openssl shows too.
		"ehc-tk-G21-ru.xml": {
			{"cert-profile", report.Fail, "QES.E256: QCStatements is missing"},
			{"cert-oids", report.Fail, "QES.E256: the QC statement"},
			{"cert-validity", report.Fail, "QES.R2048: valid from 2020-10-14"},
			{"cert-holder", report.Fail, "the IK is 101575519, and 103501080 in the VSD"},
			{"nfd-dpe", report.Fail, "the NFD names the KVNR S010100030, and the VSD have T026540286"},
		},
	} {
		img := must(reader.ReadImage(testenv.Refdata(t, "images/"+name)))
		found := must(judgeCard((&probe{PIN: true}).image(&img), nil))
		for _, f := range found {
			expired := f.Result == report.Note && strings.HasPrefix(f.Detail.String(), "expired")
			known := slices.ContainsFunc(fails, func(e expectation) bool { return e.rule == f.Rule })
			if f.Result != report.Pass && f.Rule != "keys" && !expired && !known {
				t.Errorf("%s: %v", name, f)
			}
		}
		for _, want := range fails {
			want.in(t, found)
		}
	}
}
