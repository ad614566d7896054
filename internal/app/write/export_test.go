package write

import (
	"context"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
)

// RunOn is [Run] on a test's own stacks, and with its own role unless that is nil.
func RunOn(ctx context.Context, o Options, ui report.UI, physician writer.Role, stacks ...reader.Stack) (Result, error) {
	o.Readers = []string{"stack"}
	s, err := openStation(ctx, o, ui)
	if err != nil {
		return Result{}, err
	}
	defer s.close()
	if physician != nil {
		s.role.Role = physician
	}
	return s.serve(ctx, stacks...)
}
