package catalog_test

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		code         string
		card         vsd.Data
		want         string
		dated, doubt bool
	}{
		{"067", vsd.Data{Ende: "20251231"}, "", false, false},
		{"067", vsd.Data{Ende: "20241231"}, "Ende is 20241231, not 20251231", true, false},
		{"067", vsd.Data{Ende: "20250630"}, "Ende is 20250630, not 20251231", false, false},
		{"067", vsd.Data{}, "Ende is absent", false, false},
		{"028", vsd.Data{DMP: "1"}, "DMP is 1, not absent", false, false},
		{"080", vsd.Data{Vorname: "Yvonne"}, "a Vorname of one character", false, false},
		{"081", vsd.Data{PLZ: "1010", Ort: "Wien", Land: "A"}, "without PLZ", false, false},
		{"010", vsd.Data{Ort: "Ulm"}, "full", false, false},
		{"057", vsd.Data{}, "an insurer that is billed", false, false},
		{"014", vsd.Data{Ort: "Berlin", Land: "D", WOP: "72"}, "not in Berlin", false, true},
	} {
		category, _ := catalog.Lookup(c.code)
		found := category.Compare(c.card, 2026)
		if c.want == "" && len(found) == 0 {
			continue
		}
		if len(found) != 1 || c.want == "" || !strings.Contains(found[0].Reason.String(), c.want) || found[0].Dated != c.dated || found[0].Doubt != c.doubt {
			t.Errorf("%s: got %+v, want %q", c.code, found, c.want)
		}
	}
}
