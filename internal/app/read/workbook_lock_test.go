package read

import (
	"context"
	"errors"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/order/profile"
)

func TestAnInterruptEndsTheWaitForTheLock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stack.xlsx")
	defer must(lock(t.Context(), path)).Close()
	ctx, interrupt := context.WithCancel(t.Context())
	go interrupt()
	if _, err := (Options{Workbook: path}).add(ctx, card(1), profile.Profile{}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
