package pcsc

import (
	"context"
	"testing"
)

func TestWaitTellsOfARemovalThatTheNextLookWouldMiss(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The service does not count, and the next card is in before it is asked again.
	service := &Context{lib: &library{getStatusChange: func(_ handle, _ dword, state *readerState, _ dword) Error {
		state.event = statePresent | stateChanged
		if state.current != stateUnaware {
			state.event = stateChanged
			cancel()
		}
		return success
	}}}
	if now, err := service.Wait(ctx, Reader{Present: true}); err != nil || now.Present {
		t.Errorf("got %+v and %v, want an empty reader", now, err)
	}
}
