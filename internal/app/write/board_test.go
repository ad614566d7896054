package write_test

import (
	"context"
	"os"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestBoardFollowsADesk(t *testing.T) {
	b := example(t, order.Options{})
	entries := len(must(os.ReadDir(b.Dir)))
	var desk *sim.Desk
	pullAtWrite := false
	desk = sim.NewDesk(func(command []byte) {
		if pullAtWrite && command[1] == apdu.InsUpdateBinary {
			_ = desk.Do(0, sim.Pull) // the step shows whether it was pulled
		}
	}, "desk")
	boards, ended := make(chan write.Board, 100), make(chan error, 1)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		defer close(boards)
		_, err := write.Run(ctx, write.Options{Batch: b.Dir, Action: journal.Write, Virtual: true, Desk: desk, OnChange: func(b write.Board) { boards <- b }}, b.ui)
		ended <- err
	}()
	settled := func() (board write.Board) {
		for board = range boards {
			if board.Tiles[0].Step != write.Wait {
				return board
			}
		}
		t.Fatalf("the run has ended: %v", <-ended)
		return board
	}
	expect(t, "the first step", settled().Tiles[0].Step, write.PutIn)

	for _, c := range []struct {
		name          string
		move          sim.Move
		pull          bool
		step          write.Step
		done, rejects int
	}{
		{"pulled in mid-write", sim.PutNext, true, write.PutBack, 0, 1},
		{"put in again", sim.PutAgain, false, write.TakeOut, 1, 0},
		{"taken out", sim.Pull, false, write.PutIn, 1, 0},
		{"foreign", sim.PutForeign, false, write.PutAside, 1, 1},
		{"foreign, taken out", sim.Pull, false, write.PutIn, 1, 1},
		{"other keys", sim.PutOtherKeys, false, write.PutAside, 1, 2},
		{"other keys, taken out", sim.Pull, false, write.PutIn, 1, 2},
		{"dead", sim.PutDead, false, write.PutAside, 1, 3},
	} {
		pullAtWrite = c.pull
		if err := desk.Do(0, c.move); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		board := settled()
		expect(t, c.name+": step", board.Tiles[0].Step, c.step)
		expect(t, c.name+": done", board.Totals.Done, c.done)
		expect(t, c.name+": rejects", len(board.Rejects), c.rejects)
		for _, reject := range board.Rejects {
			expect(t, c.name+": has a remedy: "+reject.Fault().String(), reject.Fault().Advice() != "", true)
		}
	}
	stop()
	expect(t, "the run's error", <-ended, nil)
	expect(t, "entries of the batch", len(must(os.ReadDir(b.Dir))), entries)
}
