package journal_test

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
)

func TestLifeOfAReservation(t *testing.T) {
	n, _ := iccsn.Parse("80276881230000000001")
	j, path, err := open(t, "")
	reserve, release := func() error { return j.Reserve(n, "reader") }, func() error { return j.Release(n) }
	for i, step := range []struct {
		do   func() error
		want error
	}{
		{release, journal.ErrNotReserved},
		{reserve, nil},
		{reserve, journal.ErrInDoubt},
		{func() error { return j.Abandon(n, "reader", "pulled") }, nil},
		{reserve, journal.ErrInDoubt},
		{release, nil},
		{release, journal.ErrNotReserved},
		{reserve, nil},
		{func() error { return j.See(n, "reader") }, nil},
		{release, journal.ErrExists},
		{reserve, journal.ErrExists},
	} {
		if err != nil {
			t.Fatal(err)
		}
		if got := step.do(); !errors.Is(got, step.want) {
			t.Fatalf("step %d: got %v, want %v", i, got, step.want)
		}
		j, err = journal.Open(path, "") // as after a kill
	}
}

func TestReadersNeverShareARecord(t *testing.T) {
	j, _, err := open(t, line) // a card has the first ICCSN
	if err != nil {
		t.Fatal(err)
	}
	records := make([]iccsn.ICCSN, 9)
	for i := range records {
		records[i], _ = iccsn.Parse(fmt.Sprintf("8027688123%010d", i+1))
	}
	var readers sync.WaitGroup
	var taken sync.Map
	for range len(records) - 1 {
		readers.Go(func() {
			i := slices.IndexFunc(records, func(n iccsn.ICCSN) bool { return j.Reserve(n, "reader") == nil })
			_, twice := taken.LoadOrStore(i, true)
			if twice || i < 1 {
				t.Errorf("got record %d, which is not free", i)
			}
		})
	}
	readers.Wait()
	if err := j.Release(records[1], records[0]); !errors.Is(err, journal.ErrExists) || !j.Card(records[1]).InDoubt() {
		t.Errorf("a refused release must free nothing: %v", err)
	}
}
