package station

import (
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/reader/doctor"
)

func TestOnlyReadersForAnEGKAreNamed(t *testing.T) {
	const hello = "Windows Hello for Business 1"
	found := []doctor.Reader{{Name: hello}, {Name: "A"}, {Name: "B"}, {Name: "HBA"}}
	for _, c := range []struct {
		ticked, want []string
		refused      bool
	}{
		{ticked: []string{hello, "A", "B", "HBA"}},
		{ticked: []string{"A", "B"}},
		{ticked: []string{hello, "A", "HBA"}, want: []string{"A"}},
		{ticked: []string{hello, "HBA"}, refused: true},
		{refused: true},
	} {
		got, err := form{Readers: c.ticked}.namedReaders(found, "HBA")
		if !slices.Equal(got, c.want) || (err != nil) != c.refused {
			t.Errorf("%q ticked: got %q and %v, want %q and a refusal %v", c.ticked, got, err, c.want, c.refused)
		}
	}
}
