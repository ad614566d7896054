package build

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestAFlawedDocumentBuildsWithAWarning(t *testing.T) {
	first, _ := built(t, "testdata/full.csv", flags)
	card := cardsOf(first)[0]
	holder := must(vsd.Parse(card)).KVNR
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		document := strings.ToValidUTF8(string(must(nfdm.Parse(kind, card))), "")
		for _, tt := range []struct{ declared, text, kvnr, want string }{
			{"ISO-8859-15", "Jördis Groß", holder, "holds UTF-8"},
			{"UTF-8", "JÃ¶rdis", holder, "holds UTF-8"},
			{"UTF-8", "Jördis", "A123456780", "names the KVNR"},
		} {
			path := orderFile(t, header+";KVNR;"+kind.String(), person+";"+tt.kvnr+";document.xml")
			write(t, filepath.Join(filepath.Dir(path), "document.xml"), strings.NewReplacer("ISO-8859-15", tt.declared, "Testdaten", tt.text).Replace(document))
			_, result := built(t, path, flags)
			if w := result.Warnings; len(w) != 2 || !strings.Contains(w[1].Error(), tt.want) || !strings.Contains(w[1].Error(), order.FailsVerification) {
				t.Errorf("%v with %s in %s: got %v", kind, tt.text, tt.declared, w)
			}
		}
	}
}
