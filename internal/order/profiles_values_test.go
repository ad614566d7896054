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

func TestADaysSerialNumberIsNotAPeriod(t *testing.T) {
	for number, want := range map[string]string{"2019": "2019", "20190403": "20190403", "43558": "", "43558.5": ""} {
		got, err := profileValue(&profile.Column{Form: profile.Period}, sheet.Cell{Kind: sheet.Number, Text: number})
		if got != want || (err != nil) != (want == "") {
			t.Errorf("%s is read as %q, %v, want %q", number, got, err, want)
		}
	}
}
