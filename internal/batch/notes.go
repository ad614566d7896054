package batch

import (
	"encoding/json"
	"errors"
	"io"
	"os"
)

// The results of the journal's notes. Unlike its other entries, they do not show that a card was made.
const (
	NoteOfRun        = "run"
	NoteOfTurnedAway = "turned-away"
)

// holdsOnlyNotes reports whether an entry is a journal that surely has nothing but notes.
func (b *Batch) holdsOnlyNotes(name string) bool {
	if name != JournalFile {
		return false
	}
	f, err := os.Open(b.Path(name))
	if err != nil {
		return false
	}
	defer f.Close()
	lines := json.NewDecoder(f)
	for notes := 0; ; notes++ {
		var entry struct{ Result string }
		if err := lines.Decode(&entry); err != nil {
			return notes > 0 && errors.Is(err, io.EOF)
		}
		if entry.Result != NoteOfRun && entry.Result != NoteOfTurnedAway {
			return false
		}
	}
}
