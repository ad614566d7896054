package order

import (
	"testing"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/sheet"
)

func TestAProfilesCountryCodeStaysAsTyped(t *testing.T) {
	for typed, want := range map[string]string{"D": "D", "DE": "DE", "de": "de", "DEU": "DEU", "Deutschland": "D"} {
		got, err := profileValue(&profile.Column{Form: profile.Country}, sheet.Cell{Kind: sheet.Text, Text: typed})
		if got != want || err != nil {
			t.Errorf("%s is read as %q, %v, want %q", typed, got, err, want)
		}
	}
}
