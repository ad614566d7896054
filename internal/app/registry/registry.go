// Package registry shows and maintains the register of issued numbers.
package registry

import (
	"context"

	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// List returns the cards of the register in a file, sorted by ICCSN.
func List(ctx context.Context, file string) ([]register.Entry, error) {
	return register.List(ctx, file)
}

// AddOptions name a register's file, and a batch or table of cards that were delivered earlier.
type AddOptions struct {
	Register string
	Delivery table.Source
}

// Add registers all cards of a delivery, or none.
func Add(ctx context.Context, o AddOptions, ui report.UI) (register.Added, error) {
	o.Delivery.Warn = ui.OnWarning
	return register.Add(ctx, o.Register, o.Delivery)
}

// ReleaseOptions name a register's file, and the folder of a batch that was never delivered.
type ReleaseOptions struct {
	Register, Batch string
	// Deleted is the user's word that the folder was deleted, and not moved.
	Deleted bool
}

// Release frees the numbers of a batch that no other batch holds.
func Release(ctx context.Context, o ReleaseOptions, ui report.UI) (register.Released, error) {
	if o.Deleted {
		return register.ReleaseDeleted(ctx, o.Register, o.Batch)
	}
	released, err := register.Release(ctx, o.Register, o.Batch)
	if err == nil && released.Freed > 0 {
		ui.Warn(report.Msg("%s still has these numbers, which the next build may give out", o.Batch).Advise("delete it or build it again"))
	}
	return released, err
}
