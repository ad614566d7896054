package write_test

import (
	"context"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/writer/apdu"
)

// The run scans, since a reader that has gone must not keep its place in the queue for a line.
func TestReadersComeAndGoBesideAForeignCard(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		b, first, second := example(t, order.Options{}), d.Readers[0], d.Readers[1]
		first.Insert(b.cards[0])
		second.Insert(b.cards[1])
		d.Unplug(first.Name)
		d.Unplug(second.Name)
		d.AddForeign(pcscd.WindowsHello)

		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		notices, lines := make(chan string, 64), make(chan string, 1)
		await := func(want string) {
			t.Helper()
			for got := ""; !strings.Contains(got, want); {
				select {
				case got = <-notices:
				case <-ctx.Done():
					t.Fatalf("no notice has %q", want)
				}
			}
		}
		ui := report.UI{
			OnNotice: func(m report.Message) { notices <- m.String() },
			OnQuestion: func(ctx context.Context, _ report.Question) (string, error) {
				select {
				case line := <-lines:
					return line, nil
				case <-ctx.Done():
					return "", io.EOF
				}
			},
		}
		var board write.Board
		o := write.Options{Batch: b.Dir, Action: journal.Write, Count: 1, Scan: true, OnChange: func(now write.Board) { board = now }}
		results := make(chan write.Result)
		go func() { results <- must(write.Run(ctx, o, ui)) }()

		await(pcscd.WindowsHello + " is not an eGK")
		d.Plug(first.Name)
		await("is for the card in " + first.Name)
		d.Plug(second.Name)
		await(second.Name + " has joined")
		d.AddForeign(pcscd.SecurityKey)
		await(pcscd.SecurityKey + " is not an eGK")
		d.Unplug(first.Name)
		await("is for the card in " + second.Name)
		lines <- b.records[1].ICCSN.String()

		if got, want := <-results, (write.Result{Done: 1, Remaining: 2}); got != want || !b.written(1) {
			t.Errorf("got %+v, want %+v and the second card written", got, want)
		}
		var steps []write.Step
		for _, tile := range board.Tiles {
			steps = append(steps, tile.Step)
		}
		if want := []write.Step{write.Ignore, write.PlugIn, write.TakeOut, write.Ignore}; !slices.Equal(steps, want) || len(board.Rejects) > 0 {
			t.Errorf("got the steps %v and %d rejects, want %v and none", steps, len(board.Rejects), want)
		}
		for _, command := range d.Sent(pcscd.SecurityKey) {
			if command[1] != apdu.InsSelect {
				t.Errorf("the foreign card got %X, want only SELECT", command)
			}
		}
	})
}

func TestAScriptNeverRunsOnACardForLoggingIn(t *testing.T) {
	b := example(t, order.Options{})
	gids := &through{presented{Card: b.cards[0]}, func(command []byte) ([]byte, error) {
		switch {
		case command[1] != apdu.InsSelect && command[1] != apdu.InsReadBinary:
			t.Errorf("the card got %X, want only commands that read", command)
		case strings.Contains(string(command), "\xA0\x00\x00\x03\x97BTFY"):
			return []byte{0x90, 0x00}, nil
		}
		return []byte{0x6A, 0x82}, nil
	}}
	events, _ := b.run(t, b.scripted(), stack{gids})
	if got := events[0].Reason.String(); !strings.Contains(got, "GIDS") || !b.journalled(0).Free() {
		t.Errorf("got %q, want a refusal that names GIDS and takes no record", got)
	}
}
