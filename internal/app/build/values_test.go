package build

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

func valuesOf(lines ...string) *order.Values {
	values := &order.Values{Header: strings.Split(lines[0], ";")}
	for _, line := range lines[1:] {
		values.Rows = append(values.Rows, strings.Split(line, ";"))
	}
	return values
}

func TestValuesGiveTheBatchOfAFile(t *testing.T) {
	lines := []string{header + ";NFD;Titel", person + ";auto;Dr. <&> _x0041_", person}
	want, _ := built(t, orderFile(t, lines...), flags)
	options := Options{Values: valuesOf(lines...), Dir: filepath.Join(t.TempDir(), "batch"), Settings: flags, NoPDF: true}
	if faults := must(Run(t.Context(), options, report.UI{})).Faults; len(faults) > 0 {
		t.Fatal(faults)
	}
	wantSameCards(t, want, must(batch.Open(options.Dir)))
}

func TestValuesAreChecked(t *testing.T) {
	for name, c := range map[string]struct {
		values *order.Values
		want   string
	}{
		"no rows":           {valuesOf(header), "0 sheet"},
		"nothing":           {&order.Values{}, "0 sheet"},
		"wrong code":        {valuesOf(header+";DMP", person, person+";77"), "H3 value"},
		"surplus cell":      {valuesOf(header, person+";x"), "H2 cell"},
		"control character": {valuesOf(header+";Titel", person+";D\x01r"), "H2 "},
		"file outside":      {valuesOf(header+";NFD", person+";../nfd.xml"), "H2 file"},
	} {
		result, err := Check(t.Context(), Options{Values: c.values, Settings: flags}, report.UI{})
		if err != nil || len(result.Faults) != 1 {
			t.Errorf("%s: got %v and the error %v, want one fault", name, result.Faults, err)
			continue
		}
		f := result.Faults[0]
		if got := fmt.Sprintf("%s%d %s", f.Letter, f.Row, f.Kind); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestValuesMustBeUTF8(t *testing.T) {
	values := valuesOf(header+";Titel", person+";D\xFCr")
	if _, err := Check(t.Context(), Options{Values: values, Settings: flags}, report.UI{}); err == nil || !strings.Contains(err.Error(), "H2") {
		t.Errorf("got %v, want an error that names the cell H2", err)
	}
}

func TestOptionsThatDoNotGoTogether(t *testing.T) {
	for name, options := range map[string]Options{
		"no order":           {},
		"file and values":    {Order: "order.csv", Values: &order.Values{}},
		"malformed URL":      {Order: "order.csv", PKI: "ca", OCSPURL: "lab"},
		"values to annotate": {Values: &order.Values{}, Annotate: "marked.xlsx"},
	} {
		if err := options.Check(); !errors.As(err, new(report.UsageError)) {
			t.Errorf("%s: got %v, want a usage error", name, err)
		}
	}
}

// Only the order can tell, since its workbook may name the PKI.
func TestQESNeedsAPKI(t *testing.T) {
	_, err := Check(t.Context(), Options{Order: manyRows(t, 1), Settings: flags, QES: true}, report.UI{})
	if !errors.As(err, new(report.UsageError)) {
		t.Errorf("got %v, want a usage error", err)
	}
}
