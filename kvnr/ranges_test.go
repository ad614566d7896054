package kvnr_test

import (
	"fmt"
	"testing"

	"github.com/tkpers/tkpers/kvnr"
)

func TestRangesAreThoseOfAnnexD(t *testing.T) {
	groups, seen := map[string]int{}, map[string]bool{}
	for _, r := range kvnr.Ranges() {
		if _, err := kvnr.NewSequence(r.Prefix); err != nil || len(r.Prefix) != kvnr.RangeLength || seen[r.Prefix] {
			t.Errorf("%v is malformed or there twice: %v", r, err)
		}
		groups[r.Group]++
		seen[r.Prefix] = true
	}
	want := "133 map[AOK:12 BARMER:1 BKK:107 DAK:1 IKK:5 KKH:1 LANDW:1 SONST:4 TK:1]"
	if got := fmt.Sprint(len(seen), groups); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, ok := kvnr.LookupRange("C0216"); ok {
		t.Error("SKD BKK has number 16, but not that range")
	}
}

func TestSearchRanges(t *testing.T) {
	for query, want := range map[string]string{
		"SÜDWEST": "I0105", "suedwest": "I0105", "sudwest": "I0105", "su\u0308dwest": "I0105",
		"eisengiesserei": "C0127", "bayern aok": "A0106", "skd": "C0211", "t0101": "T0101",
	} {
		if got := kvnr.SearchRanges(query); len(got) != 1 || got[0].Prefix != want {
			t.Errorf("%s: got %v, want %s", query, got, want)
		}
	}
}
