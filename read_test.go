package tkpers_test

import (
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers"
)

func TestReadParsesTheDocuments(t *testing.T) {
	o := order(tkpers.Row{NFD: "auto"})
	o.PKI = filepath.Join(t.TempDir(), "pki")
	b, _ := build(t, o)
	content := must(tkpers.Read(t.Context(), must(b.Virtual(b.Cards[0].ICCSN)), tkpers.ReadOptions{PKI: o.PKI}))
	if content.Emergency == nil || content.Emergency.Versicherter.Vorname != "Erika" {
		t.Errorf("got the NFD %+v, want that of Erika", content.Emergency)
	}
	if content.Declarations != nil {
		t.Errorf("got the DPE %+v, want none", content.Declarations)
	}
}
