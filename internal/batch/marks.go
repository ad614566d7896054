package batch

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// A Mark is a small file in a batch that says what has become of its numbers.
type Mark string

// The marks.
const (
	// HandedOver keeps a batch whose cards a manufacturer may be making from being replaced.
	HandedOver Mark = "handed-over.txt"
	// Released keeps cards from being made with numbers that another batch may have now.
	Released Mark = "released.txt"
)

var markTexts = map[Mark]string{
	HandedOver: "This batch was exported for a manufacturer. Delete this file only if that export is never used.\n",
	Released:   "The numbers of this batch were released from their register. Build it again before you use it.\n",
}

// Mark puts a mark on the batch.
func (b *Batch) Mark(m Mark) error {
	return durable.WriteFile(b.Path(string(m)), []byte(markTexts[m]), durable.Public)
}

// Has reports whether the batch has an entry.
func (b *Batch) Has(name string) bool {
	_, err := os.Lstat(b.Path(name))
	return err == nil
}

// CheckIssuable refuses a batch whose numbers were released.
func (b *Batch) CheckIssuable() error {
	if b.Has(string(Released)) {
		return report.Errorf("the numbers of %s were released, and another batch may have them now: build it again", b.Dir)
	}
	return nil
}

// Use names an entry which shows that cards may carry the batch's numbers, or is empty.
func (b *Batch) Use() string {
	for _, name := range []string{JournalFile, BackupDir, string(HandedOver)} {
		if b.Has(name) {
			return name
		}
	}
	return ""
}
