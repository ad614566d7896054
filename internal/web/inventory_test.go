package web

import (
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/inventory"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
)

func TestTheNextStepFollowsTheFolder(t *testing.T) {
	s := startServer(t)
	folder := &inventory.Folder{Dir: s.dir}
	expect := func(when string, want ...string) {
		t.Helper()
		found, err := folder.Look(t.Context())
		check(t, err)
		var got []string
		for _, o := range found.Orders {
			got = append(got, fmt.Sprintf("%s: %s", o.Name, o.Next))
		}
		for _, b := range found.Batches {
			got = append(got, fmt.Sprintf("%s: %s", b.Name, b.Next))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", when, got, want)
		}
	}
	const header = "Vorname;Nachname;Geburtsdatum\n"
	s.write("other/empty.csv", header)
	s.write("other/a/b/deep.csv", header+"Erika;Muster;1970-01-01\n")
	for _, name := range []string{"other/a/b/c/deeper.csv", "other/.hidden/order.csv", "other/~$open.xlsx", "other/delivery/list.csv"} {
		s.write(name, header)
	}
	s.write("other/delivery/SHA256SUMS", "")
	s.write("other/prices.csv", "item;price\ncard;3\n")
	expect("among other files", "other/empty.csv: add people", "other/a/b/deep.csv: build")
	check(t, os.RemoveAll(s.path("other")))

	s.addBatch("batch", 2)
	check(t, os.Rename(s.path("batch.xlsx"), s.path("order.xlsx")))
	expect("built", "order.xlsx: inspect", "batch: write")
	check(t, os.Chtimes(s.path("order.xlsx"), time.Time{}, time.Now().Add(time.Hour)))
	expect("saved again", "order.xlsx: rebuild", "batch: write")
	check(t, os.Remove(s.path("order.xlsx")))

	b, err := batch.Open(s.path("batch"))
	check(t, err)
	index, err := b.Index()
	check(t, err)
	log, err := journal.Of(b)
	check(t, err)
	note := func(card int, result journal.Result) {
		check(t, log.Append(journal.Entry{Time: time.Now(), ICCSN: index.Cards[card].ICCSN, Action: journal.Write, Result: result}))
	}
	note(0, journal.Done)
	expect("one written", "batch: resume")
	note(1, journal.Failed)
	expect("one failed", "batch: mend")
	note(1, journal.Done)
	expect("both written", "batch: deliver")
	s.write("batch/"+batch.CardsFile, "{}\n")
	expect("damaged", "batch: inspect")
}
