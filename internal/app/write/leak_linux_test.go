package write_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
)

type counted struct {
	reader.Card
	closed *atomic.Int64
}

func (c counted) Close() error {
	c.closed.Add(1)
	return c.Card.Close()
}

func TestAThousandCardsLeakNothing(t *testing.T) {
	const count, pulled = 1000, 20
	var rows strings.Builder
	rows.WriteString("Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP\n")
	for i := range count {
		fmt.Fprintf(&rows, "Lea;Leck-Probe;%02d.02.%d;W;01.01.2020;1;72\n", 1+i%25, 1950+i/25)
	}
	path := filepath.Join(t.TempDir(), "order.csv")
	if err := os.WriteFile(path, []byte(rows.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	b := newBench(t, path, order.Options{})

	var closed atomic.Int64
	stacks := make([]stack, 4)
	for i, card := range b.cards {
		s := &stacks[i%len(stacks)]
		if i < pulled {
			*s = append(*s, counted{&presented{card, i + 1}, &closed})
		}
		*s = append(*s, counted{&presented{Card: card}, &closed})
	}
	slots := []reader.Stack{chuteWith()}
	for i := range stacks {
		slots = append(slots, &stacks[i])
	}

	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // the collector would close a forgotten file
	handles := func() int { return len(must(os.ReadDir("/proc/self/fd"))) }
	before, goroutines := handles(), goleak.IgnoreCurrent()
	_, sum := b.serve(t.Context(), writing, slots...)
	const nameless = 3 // pulled before the session was open
	if sum != (write.Result{Done: count, Failed: nameless, Retried: pulled - nameless}) || closed.Load() != count+pulled {
		t.Errorf("%+v, and %d cards were closed", sum, closed.Load())
	}
	if after := handles(); after > before {
		t.Errorf("%d handles before the run, and %d after it", before, after)
	}
	goleak.VerifyNone(t, goroutines)
}
