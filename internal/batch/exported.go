package batch

import "github.com/tkpers/tkpers/internal/report"

const keysExportedMark = "keys-exported.txt"

// NoteKeysExported keeps every later build from replacing a batch with private
// keys, since that would revoke certificates which are in use. An export calls it
// before it writes the first key anywhere, and stops if it fails. One that
// runs within [Batch.HandOver] need not. A batch without private keys gets no mark.
//
// It takes no lock, so a running write does not matter. A build looks for the mark
// after it has moved the batch aside, and this looks for the batch after it has
// made the mark. So if they meet, at least one of them gives up.
func (b *Batch) NoteKeysExported() error {
	if b.Format == 1 {
		return nil // with private keys it is never replaced
	}
	if sums, err := b.checksums(); err != nil || sums.Files[CVRootFile] == "" {
		return err
	}
	if !b.Has(keysExportedMark) {
		err := b.mark(keysExportedMark, "Private keys of this batch were exported. Delete this file only if no such export is ever used.\n")
		if err != nil && b.signOfUse() == "" { // an archived batch may be read-only
			return err
		}
	}
	if now, err := Peek(b.Dir); err != nil || now.ID != b.ID {
		return report.Msg("%s has changed since it was opened", b.Dir).Advise("start again")
	}
	return nil
}
