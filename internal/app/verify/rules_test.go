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
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/channel"
)

func sound() layout.Card { return cardOf(number, person, made) }

func withFile(name layout.Name, data []byte) Evidence {
	card := sound()
	card.Files[name] = layout.File{Data: data}
	return Evidence{Card: card}
}

func withByte(name layout.Name, offset int, b byte) Evidence {
	card := sound()
	card.Files[name].Data[offset] = b
	return Evidence{Card: card}
}

func withXML(old, replacement string) Evidence {
	xml := must(vsd.Documents(sound()))[layout.PD]
	return withFile(layout.PD, gzipdoc.Pack(bytes.ReplaceAll(xml, []byte(old), []byte(replacement)), 850))
}

func locked(card layout.Card) layout.Card {
	card.Locked = true
	return card
}

type cardCase struct {
	evidence Evidence
	want     expectation
}

var cardCases = []cardCase{
	{Evidence{Card: sound(), Damage: []error{errors.New("no hex")}}, expectation{"image", Fail, "no hex"}},
	{withByte(layout.GDO, 11, 0xAB), expectation{"iccsn", Fail, "EF.GDO"}},
	{withByte(layout.GDO, 4, 0x60), expectation{"test-card", Fail, "08123"}},
	{withByte(layout.Version2, 9, 9), expectation{"card-version", Fail, "9.5.2"}},
	{Evidence{Card: without(sound(), layout.Version2)}, expectation{"card-version", Note, "EF.Version alone"}},
	{Evidence{Card: without(sound(), layout.PD)}, expectation{"application", Fail, "lacks EF.PD"}},
	{Evidence{}, expectation{"application", Fail, "no health application"}},
	{Evidence{Card: locked(sound())}, expectation{"lock", Note, "--unlock"}},
	{Evidence{Card: locked(sound())}, expectation{"schema", NotChecked, "locked"}},
	{withByte(layout.StatusVD, 0, '1'), expectation{"status", Fail, "open transaction"}},
	{withByte(layout.StatusVD, 0, '7'), expectation{"status", Fail, "offset 0"}},
	{withFile(layout.StatusVD, make([]byte, 25)), expectation{"status", Fail, "never"}},
	{withByte(layout.StatusVD, 16, 0x90), expectation{"vsd-version", Fail, "9.2.0"}},
	{withByte(layout.StatusVD, 17, 0x01), expectation{"vsd-version", Note, "5.1.0"}},
	{withByte(layout.StatusVD, 24, 0x03), expectation{"vsd-version", Note, "3.0.3"}},
	{withByte(layout.PD, 0, 0x7F), expectation{"containers", Fail, "EF.PD: offset 0"}},
	{withByte(layout.GVD, 2, 0), expectation{"containers", Fail, "EF.GVD: offset 2"}},
	{withByte(layout.VD, 6, 0x7F), expectation{"containers", Fail, "copy of the GVD: offset 4"}},
	{withFile(layout.PD, append(sound().Files[layout.PD].Data, make([]byte, 850)...)), expectation{"containers", Fail, "room for 850"}},
	{withXML("Vorname>", "Rufname>"), expectation{"xml", Fail, "Rufname"}},
	{withXML(">W<", ">Q<"), expectation{"schema", Fail, "Geschlecht"}},
	{withXML("<Nachname>Probe</Nachname>", ""), expectation{"schema", Fail, "Nachname: is missing"}},
	{Evidence{Card: changed(vsd.PLZ, "123")}, expectation{"schema", Fail, "five digits"}},
	{Evidence{Card: changed(vsd.KVNR, "A123456789")}, expectation{"kvnr", Fail, "check digit"}},
	{Evidence{Card: changed(vsd.KVNR, "X000012346")}, expectation{"kvnr-digits", Note, "Prüfkarten"}},
	{Evidence{Card: changed(vsd.IK, "109500968")}, expectation{"ik", Fail, "check digit"}},
	{withFile(layout.GVD, changed(vsd.DMP, "2").Files[layout.GVD].Data), expectation{"gvd-copy", Fail, `DMP is absent in the copy and "2" in EF.GVD`}},
	{withFile(layout.VD, must(vsd.Build(&person, made, vsd.Options{NoGVDCopy: true}))[layout.VD].Data), expectation{"gvd-copy", Note, "no copy"}},
	{Evidence{Keys: map[kdf.Pair]error{kdf.CMS128: nil, kdf.VSD128: nil, kdf.VSD256: channel.ErrWrongKey}}, expectation{"keys", Fail, "wrong: SK.VSD.AES256"}},
	{Evidence{Keys: map[kdf.Pair]error{kdf.CMS128: nil, kdf.VSD128: channel.ErrNoKey}}, expectation{"keys", Fail, "no SK.VSD.AES128"}},
	{Evidence{Keys: map[kdf.Pair]error{kdf.CMS128: nil}}, expectation{"keys", Note, "no key of the VSD"}},
}

func TestCardRules(t *testing.T) {
	if found := must(Card(Evidence{Card: sound()}, nil)); found.Summary() != "14 pass, 4 not checked (keys, pin, cert-profile, cv-chain)" {
		t.Errorf("a sound card: %v", found)
	}
	for _, c := range cardCases {
		c.want.in(t, must(Card(c.evidence, nil)))
	}
}

var batchCases = []struct {
	card layout.Card
	want expectation
}{
	{cardOf(number, person, made.AddDate(1, 0, 0)), expectation{"state", Pass, "before state"}},
	{withXML("<Person>", "\n<Person>").Card, expectation{"state", Pass, "before state"}},
	{changed(vsd.DMP, "2"), expectation{"state", Pass, "after state"}},
	{changed(vsd.Ort, "Ulm"), expectation{"state", Fail, `Ort is "Ulm" on the card and "München" in the batch`}},
	{locked(sound()), expectation{"state", Fail, "locked on the card"}},
	{withByte(layout.PD, 2, 0).Card, expectation{"state", Fail, "EF.PD holds no data"}},
	{cardOf(must(iccsn.New("88123", 2)), person, made), expectation{"batch", Fail, "not in the batch"}},
}

func TestBatchRules(t *testing.T) {
	after := batch.StateOf(changed(vsd.DMP, "2"))
	index := indexOf(t, sound(), &after)
	for _, c := range batchCases {
		c.want.in(t, must(Card(Evidence{Card: c.card}, index)))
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
	for _, c := range setCases {
		cases = append(cases, c.want)
	}
	worst := map[string]Result{"batch-certificates": Pass, "duplicate-category": Note, "year": Note}
	for _, r := range Rules() {
		want, ok := worst[r.Name]
		if !ok {
			want = Fail
		}
		tested := slices.ContainsFunc(cases, func(e expectation) bool { return e.rule == r.Name && e.result == want })
		if !tested && want != Pass && r != mobileRule { // those two have tests of their own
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
			{"cert-profile", Fail, "QES.E256: QCStatements is missing"},
			{"cert-oids", Fail, "QES.E256: the QC statement"},
			{"cert-validity", Fail, "QES.R2048: valid from 2020-10-14"},
			{"cert-holder", Fail, "the IK is 101575519, and 103501080 in the VSD"},
		},
	} {
		img := must(reader.ReadImage(testenv.Refdata(t, "images/"+name)))
		found := must(Card((&Probe{PIN: true}).image(&img), nil))
		for _, f := range found {
			expired := f.Result == Note && strings.HasPrefix(f.Detail, "expired")
			known := slices.ContainsFunc(fails, func(e expectation) bool { return e.rule == f.Rule })
			if f.Result != Pass && f.Rule != "keys" && !expired && !known {
				t.Errorf("%s: %v", name, f)
			}
		}
		for _, want := range fails {
			want.in(t, found)
		}
	}
}
