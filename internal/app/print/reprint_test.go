package print_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

func TestConcurrentReprintsKeepTheirOwnFronts(t *testing.T) {
	names := []string{"Anna", "Berta", "Clara"}
	b := stage(t, card(names[0]), card(names[1]), card(names[2]))
	if err := b.SaveManifest(); err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for _, name := range []batch.CardName{"1", "2", "3"} {
		group.Go(func() {
			if _, err := print.Run(t.Context(), print.Options{Batch: b.Dir, Cards: []batch.CardName{name}}, report.UI{}); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	for i, name := range names {
		file := "reprint-" + must(iccsn.New("88123", uint64(i+1))).String() + ".pdf"
		if got := pages(t, b.Path(file)); len(got) != 1 || !strings.Contains(got[0], name) {
			t.Errorf("%s reads %q, want one page with %s", file, got, name)
		}
	}
	if got := pages(t, b.Path("reprint.pdf")); len(got) != 1 {
		t.Errorf("reprint.pdf reads %q, want one page", got)
	}
}
