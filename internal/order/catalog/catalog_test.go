package catalog

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout/vsd"
)

func TestSets(t *testing.T) {
	for _, c := range []struct {
		name     string
		noUnlock bool
		cards    int
		last     string
	}{
		{"ru", false, 54, "085 090 091 092"},
		{"tu", false, 66, "098 101 102 103 104 105 106"},
		{"provider", false, 2, "069 090"},
		{"ru", true, 57, "085 090 090 090 090 090 092"},
		{"tu", true, 63, "085 090 090 090 090 090 092 093 094 095 096 097 098"},
		{"provider", true, 6, "069 090 090 090 090 090"},
	} {
		set, err := Set(c.name, c.noUnlock)
		var codes []string
		for _, category := range set {
			codes = append(codes, category.Code)
		}
		if err != nil || len(set) != c.cards || !strings.HasSuffix(strings.Join(codes, " "), c.last) {
			t.Errorf("%+v: %v, %v", c, codes, err)
		}
	}
}

func TestARefusedCountryLeavesNoAddressThatNeedsAPostcode(t *testing.T) {
	category, _ := Lookup("081")
	before, _, conflicts := category.Apply(vsd.Data{Land: germany, Ort: "Dresden"}, 2030)
	if len(conflicts) != 1 || conflicts[0].Element != vsd.Land {
		t.Errorf("conflicts: %v", conflicts)
	}
	for _, v := range before.Check() {
		if v.Element == vsd.PLZ {
			t.Errorf("PLZ: %s", v.Reason)
		}
	}
}

func TestMovesFromEveryTown(t *testing.T) {
	for i, town := range Towns() {
		stated := vsd.Data{Nachname: fmt.Sprint(i), Ort: town.Name, PLZ: town.Postcodes[0], WOP: town.WOP}
		for code, sameWOP := range map[string]bool{"014": true, "092": true, "015": false, "069": false} {
			category, _ := Lookup(code)
			_, after, conflicts := category.Apply(stated, 2031)
			if refused := sameWOP && (town.Name == "Berlin" || town.Name == "Hamburg"); refused || len(conflicts) > 0 {
				if !refused || len(conflicts) != 1 {
					t.Errorf("%s from %s: conflicts %v", code, town.Name, conflicts)
				}
				continue
			}
			known := slices.ContainsFunc(InWOP(after.WOP), func(to Town) bool {
				return to.Name == after.Ort && slices.Contains(to.Postcodes, after.PLZ)
			})
			if !known || after.Ort == stated.Ort || after.PLZ == stated.PLZ || sameWOP != (after.WOP == stated.WOP) {
				t.Errorf("%s moves from %s to %s %s in WOP %s", code, town.Name, after.PLZ, after.Ort, after.WOP)
			}
		}
	}
}
