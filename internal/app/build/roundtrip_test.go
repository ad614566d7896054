package build

import (
	"encoding/csv"
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// typed is a value as the card holds it, and as somebody typed it.
type typed struct {
	element     vsd.Element
	value, cell string
}

func drawName(t *rapid.T, e vsd.Element) typed {
	name := rapid.StringMatching(`[A-ZÄÖÜÉŠ=+@-][a-zäöüßéñœ0-9&<>"';,._ -]{0,15}[a-zß]`).Draw(t, e.String())
	cell := rapid.SampledFrom([]string{name, norm.NFD.String(name), " " + strings.ReplaceAll(name, " ", "\u00A0") + "\u200B"}).Draw(t, "form")
	return typed{e, name, cell}
}

func drawDate(t *rapid.T, e vsd.Element) typed {
	day := time.Date(1900, 1, 1+rapid.IntRange(0, 45000).Draw(t, e.String()), 0, 0, 0, 0, time.UTC)
	form := rapid.SampledFrom([]string{"20060102", "2.1.2006", "'02.01.2006", time.DateOnly, time.DateTime, "02-Jan-2006"}).Draw(t, "form")
	return typed{e, day.Format("20060102"), day.Format(form)}
}

func drawCode(t *rapid.T, e vsd.Element) typed {
	c := rapid.SampledFrom(e.Codes()).Draw(t, e.String())
	return typed{e, c.Value, rapid.SampledFrom([]string{c.Value, strings.ToLower(strings.TrimLeft(c.Value, "0")), c.Meaning}).Draw(t, "form")}
}

func drawPerson(t *rapid.T) []typed {
	plz := rapid.IntRange(1000, 99999).Draw(t, "PLZ")
	return []typed{
		drawName(t, vsd.Vorname), drawName(t, vsd.Nachname), drawName(t, vsd.Strasse), drawName(t, vsd.Ort),
		drawDate(t, vsd.Geburtsdatum), drawDate(t, vsd.Beginn),
		drawCode(t, vsd.Geschlecht), drawCode(t, vsd.Versichertenart), drawCode(t, vsd.WOP), drawCode(t, vsd.DMP),
		{vsd.PLZ, fmt.Sprintf("%05d", plz), fmt.Sprint(plz)},
		{vsd.Land, "D", rapid.SampledFrom([]string{"", "D", "de", "Deutschland"}).Draw(t, "Land")},
	}
}

func typedOrder(people [][]typed) string {
	lines := make([][]string, 1+len(people))
	for _, field := range people[0] {
		lines[0] = append(lines[0], field.element.String())
	}
	for i, fields := range people {
		for _, field := range fields {
			lines[1+i] = append(lines[1+i], field.cell)
		}
	}
	var text strings.Builder
	must(0, csv.NewWriter(&text).WriteAll(lines))
	return text.String()
}

// However an order is typed, the cards hold its values, and their list builds the same batch.
func TestOrderToFilesToOrder(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "25"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			must(0, f.Value.Set(value))
			defer func() { must(0, f.Value.Set(f.DefValue)) }()
		}
	}
	rapid.Check(t, func(r *rapid.T) {
		people := rapid.SliceOfN(rapid.Custom(drawPerson), 1, 20).Draw(r, "people")
		run := func(path string, flags order.Options) *batch.Batch {
			dir := filepath.Join(t.TempDir(), "batch")
			if result, err := Run(t.Context(), Options{Order: path, Dir: dir, Settings: flags, NoPDF: true}, report.UI{}); err != nil || len(result.Faults) > 0 {
				r.Fatal(err, result.Faults)
			}
			return must(batch.Open(dir))
		}
		first := run(orderFile(t, typedOrder(people)), flags)
		cards := cardsOf(first)
		for i, fields := range people {
			data := must(vsd.Parse(cards[i]))
			for _, field := range fields {
				if got := data.Get(field.element); got != field.value {
					r.Errorf("%v %q became %q, want %q", field.element, field.cell, got, field.value)
				}
			}
		}
		wantSameCards(t, first, run(first.Path(batch.OrderFile), order.Options{}))
	})
}
