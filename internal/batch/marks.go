package batch

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// A mark is a small file in a batch that says what has become of its numbers.
const (
	handedOverMark = "handed-over.txt"
	releasedMark   = "released.txt"
)

// MarkHandedOver keeps a batch from being replaced, since a manufacturer may be making its cards.
func (b *Batch) MarkHandedOver() error {
	const text = "This batch was exported for a manufacturer. Delete this file only if that export is never used.\n"
	return durable.WriteFile(b.Path(handedOverMark), []byte(text), durable.Public)
}

// MarkReleased keeps cards from being made with numbers that another batch may have now.
func (b *Batch) MarkReleased() error {
	const text = "The numbers of this batch were released from their register. Build it again before you use it.\n"
	return durable.WriteFile(b.Path(releasedMark), []byte(text), durable.Public)
}

// Has reports whether the batch has an entry.
func (b *Batch) Has(name string) bool {
	_, err := os.Lstat(b.Path(name))
	return err == nil
}

// CheckIssuable refuses a batch whose numbers were released.
func (b *Batch) CheckIssuable() error {
	if b.Has(releasedMark) {
		return report.Msg("the numbers of %s were released, and another batch may have them now", b.Dir).Advise("build it again")
	}
	return nil
}

// SignOfUse returns an entry which shows that cards may carry the batch's numbers, or "".
func (b *Batch) SignOfUse() string {
	for _, name := range []string{JournalFile, BackupDir, handedOverMark} {
		if b.Has(name) {
			return name
		}
	}
	return ""
}
