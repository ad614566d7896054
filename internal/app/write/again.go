package write

import (
	"bytes"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// compare notes how the files of a folder, as a card brought them, stand to the
// target and to the journal. It reports whether they are the first sign of a second chip.
func (j *job) compare(folder layout.Folder, held, target layout.Card, record *batch.Record) bool {
	j.changed = j.changed || !matches(held, target) || folder == layout.DFHCA && held.Locked != target.Locked
	if len(held.Files) == 0 || j.compared[folder] {
		return false
	}
	j.compared[folder] = true // after a reset, the card shows this run's own work
	known := j.known.Finished()
	if folder != layout.DFHCA { // only a write that is done has put NFD and DPE on it
		known = j.known.Last.Action == journal.Write && j.known.Last.Result == journal.Done
	}
	if !known || j.event.OtherData || matches(held, record.Card(held.Generation)) || matches(held, record.After().Card(held.Generation)) {
		return false
	}
	j.event.OtherData = true
	return true
}

// matches reports whether a state agrees with each file of held that the session had the right to read.
func matches(held, state layout.Card) bool {
	for name, file := range held.Files {
		wanted, ok := state.Files[name]
		if ok && !writer.Protected(file) && !bytes.Equal(file.Data, wanted.Data) {
			return false
		}
	}
	return true
}

// count adds a card to the totals. Like the batch's status, they have each card
// once, with its last result. The caller holds s.mu.
func (s *station) count(j *job) {
	n, result := j.event.ICCSN, j.event.Result
	if !j.accepted {
		*s.result.total(result)++
		return
	}
	earlier, counted := s.counted[n]
	doneBefore := earlier == journal.Done || !s.DryRun && j.known.Last.Action == s.Action && j.known.Last.Result == journal.Done
	if doneBefore && result == journal.Done {
		s.result.Repeated++
		return
	}
	if counted {
		*s.result.total(earlier)--
	}
	if counted && earlier != journal.Done {
		s.result.Retried++
	}
	s.counted[n] = result
	*s.result.total(result)++
}

// total returns the counter of the cards with a result.
func (r *Result) total(result journal.Result) *int {
	switch result {
	case journal.Done:
		return &r.Done
	case journal.Incomplete:
		return &r.Incomplete
	}
	return &r.Failed
}
