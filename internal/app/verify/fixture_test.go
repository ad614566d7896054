package verify

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	made   = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	number = must(iccsn.Parse("80276881230000000001"))
	person = vsd.Data{
		KVNR: "X110639491", Geburtsdatum: "19800101", Vorname: "Ada", Nachname: "Probe", Geschlecht: "W",
		PLZ: "80331", Ort: "München", Land: "D", Strasse: "Weg", Hausnummer: "1", WOP: "71",
		Beginn: "20000101", IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Testkasse",
		Versichertenart: "1", Zuzahlungsstatus: "0", SelektivAerztlich: "9", SelektivZahnaerztlich: "9",
	}
)

func cardOf(n iccsn.ICCSN, d vsd.Data, written time.Time) layout.Card {
	files := must(vsd.Build(&d, written, vsd.Options{}))
	maps.Copy(files, layout.VersionFiles(layout.G21))
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(n)}
	return layout.Card{Generation: layout.G21, Files: files}
}

// changed returns the card of person with one other value.
func changed(e vsd.Element, value string) layout.Card {
	d := person
	d.Set(e, value)
	return cardOf(number, d, made)
}

// member returns a card of a category as it is delivered in a year.
func member(code string, serial uint64, year int, written time.Time) layout.Card {
	category, _ := catalog.Lookup(code)
	d := person
	for _, e := range category.Governs() {
		d.Set(e, "")
	}
	d, _, _ = category.Apply(d, year)
	numbers := must(kvnr.NewSequence("A0102" + code))
	for range serial%6 + 1 {
		d.KVNR = string(must(numbers.Next()))
	}
	card := cardOf(must(iccsn.New("88123", serial)), d, written)
	card.Locked = category.Lock.Before
	return card
}

// An expectation is a rule's result, and a part of its detail.
type expectation struct {
	rule   string
	result report.Verdict
	detail string
}

func (want expectation) in(t *testing.T, found Findings) {
	t.Helper()
	if !slices.ContainsFunc(found, func(f Finding) bool {
		return f.Rule == want.rule && f.Result == want.result && strings.Contains(f.Detail.String(), want.detail)
	}) {
		t.Errorf("want %v, got %v", want, slices.DeleteFunc(slices.Clone(found), func(f Finding) bool { return f.Rule != want.rule }))
	}
}
