package write_test

import (
	"context"
	"os"
	"runtime"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
)

func TestBoardFollowsADesk(t *testing.T) {
	b := example(t, order.Options{})
	entries := len(must(os.ReadDir(b.Dir)))
	desk := sim.NewDesk(0, "desk")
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
		step          write.Step
		done, rejects int
	}{
		{"pulled in mid-write", sim.PutHanging, write.PutBack, 0, 1},
		{"put in again", sim.PutAgain, write.TakeOut, 1, 0},
		{"taken out", sim.Pull, write.PutIn, 1, 0},
		{"foreign", sim.PutForeign, write.PutAside, 1, 1},
		{"foreign, taken out", sim.Pull, write.PutIn, 1, 1},
		{"other keys", sim.PutOtherKeys, write.PutAside, 1, 2},
		{"other keys, taken out", sim.Pull, write.PutIn, 1, 2},
		{"dead", sim.PutDead, write.PutAside, 1, 3},
	} {
		if err := desk.Do(0, c.move); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		for c.move == sim.PutHanging && desk.Look(0).Holds {
			if desk.Look(0).Hangs {
				expect(t, "pulling", desk.Do(0, sim.Pull), nil)
			}
			runtime.Gosched()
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
