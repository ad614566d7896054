package print

import (
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// A card that has been replaced must not be made again. These messages say so
// wherever cards are printed.

// RefuseReplaced is the error for a replaced card that was named.
func RefuseReplaced(r batch.Replacement) error {
	return report.Msg("%v, so it is not made again", r).Advise("take its successor from that batch")
}

// WarnOfReplaced is the warning for a replaced card of a whole batch.
func WarnOfReplaced(r batch.Replacement) report.Message {
	return report.Msg("%v, so it is left out", r)
}

// AllReplaced is the error for a batch that has no other physical cards.
func AllReplaced(b *batch.Batch) error {
	return report.Msg("every physical card of %s was replaced", b.Dir).Advise("take the batch of their successors")
}
