package vectors_test

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
)

func TestEveryPublishedKeyIsDerived(t *testing.T) {
	counts := map[kdf.Variant]int{}
	for _, r := range vectors.Check(vectors.Published()) {
		counts[r.Variant]++
		if !r.OK() {
			t.Errorf("%v %v %v: derived %X, published %X", r.Variant, r.ICCSN, r.Key, r.Derived, r.Value)
		}
	}
	if want := (map[kdf.Variant]int{kdf.Gematik: 40, kdf.Atos: 8}); !maps.Equal(counts, want) {
		t.Errorf("vectors by variant: %v, want %v", counts, want)
	}
}

func TestCheckFindsAWrongBit(t *testing.T) {
	list := vectors.Published()
	const wrong = 3
	list[wrong].Value[31] ^= 1
	for i, r := range vectors.Check(list) {
		if r.OK() == (i == wrong) {
			t.Errorf("vector %d: OK is %t", i, r.OK())
		}
	}
}

func TestPublishedMatchesTheReferenceData(t *testing.T) {
	reference, err := os.ReadFile(testenv.Refdata(t, "kdf-published.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range vectors.Published() {
		if line := fmt.Sprintf("%v\t%v\t%v\t%X\t", v.Variant, v.ICCSN, v.Key, v.Value); !strings.Contains(string(reference), line) {
			t.Errorf("not in the reference data: %s", line)
		}
	}
}
