package browse

import (
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
)

func TestACardIsFoundAsPeopleTypeIt(t *testing.T) {
	card := batch.Holder{Name: "Dr. Jérôme Müßig-Lebœuf", Identity: batch.Identity{
		ICCSN: iccsn.ICCSN{0x80, 0x27, 0x68, 0x81, 0x23, 0, 0, 0, 0x47, 0x11}, KVNR: "A010601009", Category: "069",
	}}
	text := searchTexts([]batch.Holder{card})[0]
	for query, want := range map[string]bool{
		"MÜßIG": true, "muessig": true, "mussig": true, "Mu\u0308ßig": true, "leboeuf, jerome": true,
		"4711": true, "]C080276 88123 00000 04711": true, "a0106": true, "069": true,
		"Müller": false, "jerome 4712": false, "80276881230000004712": false,
	} {
		lacks := func(word string) bool { return !strings.Contains(text, word) }
		if got := !slices.ContainsFunc(searchWords(query), lacks); got != want {
			t.Errorf("%q finds the card: %v, want %v", query, got, want)
		}
	}
}
