package build

import (
	"context"
	"iter"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// trustedRows is how many rows are checked before the order is counted. A check
// keeps numbers and faults in memory and counting keeps nothing, so an order
// that is too long is refused early, and an ordinary one is not read once more.
const trustedRows = 1 << 17

// limited yields the lines of the order at path, or ends with
// [sheet.ErrTooManyRows]. It may start lines again while it is reading them.
func limited(ctx context.Context, path string, lines iter.Seq2[sheet.Row, error]) iter.Seq2[sheet.Row, error] {
	return func(yield func(sheet.Row, error) bool) {
		count := 0
		for line, err := range lines {
			count++
			if count == trustedRows && err == nil {
				err = checkLength(ctx, path, lines)
			}
			if !yield(line, err) || err != nil {
				return
			}
		}
	}
}

func checkLength(ctx context.Context, path string, lines iter.Seq2[sheet.Row, error]) error {
	count := 0
	for _, err := range lines {
		count++
		switch {
		case err != nil:
			return err
		case count > sheet.MaxRows:
			return report.Errorf("%s: %w", path, sheet.ErrTooManyRows)
		case ctx.Err() != nil:
			return ctx.Err()
		}
	}
	return nil
}
