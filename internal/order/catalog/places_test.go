package catalog

import (
	"regexp"
	"testing"

	"github.com/tkpers/tkpers/layout/vsd"
)

func TestEveryWOPHasTowns(t *testing.T) {
	total := 0
	for _, wop := range vsd.WOP.Codes() {
		n := len(InWOP(wop.Value))
		if city := wop.Meaning == "Berlin" || wop.Meaning == "Hamburg"; n == 0 || city != (n == 1) {
			t.Errorf("%s has %d towns", wop.Meaning, n)
		}
		total += n
	}
	if total != len(Towns()) {
		t.Errorf("%d of %d towns have a known WOP", total, len(Towns()))
	}
}

func TestEveryTownHasPostcodesOfItsOwn(t *testing.T) {
	fiveDigits, seen := regexp.MustCompile(`^\d{5}$`), map[string]bool{}
	for _, town := range Towns() {
		if len(town.Postcodes) < 2 {
			t.Errorf("%s has the postcodes %v", town.Name, town.Postcodes)
		}
		for _, code := range town.Postcodes {
			if !fiveDigits.MatchString(code) || seen[code] {
				t.Errorf("%s: %q is malformed or repeated", town.Name, code)
			}
			seen[code] = true
		}
	}
}
