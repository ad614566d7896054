// Package journal keeps the log of what happened to a batch's cards: one line
// of JSON an event, appended and synced. A [Card] sums up the entries of one ICCSN.
package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// Format is the version of the lines that this program writes. A batch without an identity keeps getting version 1, except for notes.
const Format = 2

// Action is what was asked for a card.
type Action string

// The actions.
const (
	Write   Action = "write"
	Restore Action = "restore"
	Update  Action = "update"
	Revert  Action = "revert"
)

// Past returns the word for a card on which the action is done.
func (a Action) Past() report.Phrase {
	if a == Write {
		return "written"
	}
	return report.Phrase(strings.TrimSuffix(string(a), "e") + "ed")
}

// Result is how far an action came.
type Result string

// The results. A card whose last entry is Started is unfinished.
const (
	Started    Result = "started"    // the card is about to be changed
	Done       Result = "done"       // it was read back, and holds all that it should
	Incomplete Result = "incomplete" // it was read back, and lacks what Reason names
	Failed     Result = "failed"

	Reserved Result = "reserved" // a blank card is about to get the ICCSN, or may have got it
	Released Result = "released" // the operator says that no card has the ICCSN
	Seen     Result = "seen"     // a card reported the ICCSN, and was not changed

	// Notes change the state of no card, and do not seal the batch. They are always of version 2.
	RunBegan   Result = batch.NoteOfRun
	TurnedAway Result = batch.NoteOfTurnedAway // the run did not take a card, and left it untouched
	// CardsReplaced is noted only in a batch of format 1; see [NoteReplacement].
	CardsReplaced Result = "replaced"
)

// Entry is one line.
type Entry struct {
	Format int `json:"format"`
	// Batch is the identity of the batch, which version 1 lacks.
	Batch string    `json:"batch,omitempty"`
	Time  time.Time `json:"time"`
	// ICCSN may be zero in a note. It is never that of a real card.
	ICCSN  iccsn.ICCSN `json:"iccsn,omitzero"`
	Action Action      `json:"action"`
	Result Result      `json:"result"`
	Reader string      `json:"reader,omitempty"`
	Reason string      `json:"reason,omitempty"`
	// Code is the reason for programs. Older entries lack it.
	Code Code `json:"code,omitempty"`
	// Printed is the card of the batch whose number was scanned from a card that was turned away.
	Printed iccsn.ICCSN `json:"printed,omitzero"`
	Run
	// Skipped is true if files were not written, so that a run with a role may yet finish the card.
	Skipped bool `json:"skipped,omitempty"`
	// NotReadBack are the files that were written, and that the reader could not read.
	NotReadBack []layout.Name `json:"not_read_back,omitempty"`
	// OtherData is true if the card was finished before, and came back with data that are not its record's.
	OtherData bool `json:"other_data,omitempty"`
}

// Journal is a journal file and what it says about each card. It is safe
// for concurrent use. The file comes into being with its first entry.
type Journal struct {
	path  string
	batch string // its identity, if it has one

	mu      sync.Mutex
	run     Run
	cards   map[iccsn.ICCSN]Card
	whole   int64 // the length of the file without a torn last line
	unended bool  // the last entry lacks its line ending
}

// Open reads the journal of the batch with an identity. It may not exist yet. A
// last line that is torn is ignored, and the next entry replaces it.
func Open(path, batchID string) (*Journal, error) { return read(path, batchID, func(Entry) {}) }

func read(path, batchID string, visit func(Entry)) (*Journal, error) {
	j := &Journal{path: path, batch: batchID, cards: map[iccsn.ICCSN]Card{}}
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return j, nil
	}
	if err != nil {
		return nil, err
	}
	defer f.Close()
	lines := bufio.NewReader(f)
	for number := 1; ; number++ {
		line, err := lines.ReadBytes('\n')
		if err == nil {
			_, err = lines.Peek(1)
		}
		last := errors.Is(err, io.EOF)
		text := bytes.TrimPrefix(line, []byte("\uFEFF")) // an editor may have added it
		if last && torn(text) {
			return j, nil
		}
		if err == nil || last {
			err = j.replay(text, visit)
		}
		if err != nil {
			return nil, report.Errorf("%s, line %d: %w", path, number, err)
		}
		j.whole, j.unended = j.whole+int64(len(line)), !ended(line)
		if last {
			return j, nil
		}
	}
}

// torn reports whether a last line is what a crash leaves: the start of an
// entry, or zero bytes where a power cut kept a sector from the disk. An entry
// that lacks only its line ending counts, since an editor may have dropped that.
func torn(line []byte) bool {
	return bytes.IndexByte(line, 0) >= 0 || !ended(line) && !json.Valid(line)
}

func ended(line []byte) bool { return bytes.HasSuffix(line, []byte{'\n'}) }

func (j *Journal) replay(line []byte, visit func(Entry)) error {
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	var head struct{ Format int }
	_ = json.Unmarshal(line, &head) // a line without a format is refused below
	if err := report.CheckFormat(filepath.Base(j.path), head.Format, Format); err != nil {
		return err
	}
	var e Entry
	if err := json.Unmarshal(line, &e); err != nil || e.Format < 1 || e.ICCSN == (iccsn.ICCSN{}) && !e.isNote() {
		return report.Msg("it is not a journal entry").Advise("mend or remove that line")
	}
	if e.Batch != j.batch && !e.isNote() { // notes outlast a rebuild
		return report.Msg("the entry belongs to another batch").Advise(ownJournal)
	}
	visit(e)
	j.apply(e)
	return nil
}

func (j *Journal) apply(e Entry) {
	if !e.isNote() {
		j.cards[e.ICCSN] = j.cards[e.ICCSN].after(e)
	}
}

// Card returns what the journal says about a card.
func (j *Journal) Card(n iccsn.ICCSN) Card {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.cards[n]
}

// Append stamps an entry and returns when it is on the disk. The caller must
// keep other processes from appending.
func (j *Journal) Append(e Entry) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.append(e)
}

func (j *Journal) append(e Entry) error {
	e = e.anonymous()
	e.Format, e.Batch, e.Time, e.Run = Format, j.batch, now(), j.run
	if j.batch == "" && !e.isNote() {
		e.Format = 1
	}
	line, err := json.Marshal(e)
	if err != nil {
		return err
	}
	line = append(line, '\n')
	if j.unended {
		line = append([]byte{'\n'}, line...)
	}

	f, err := os.OpenFile(j.path, os.O_WRONLY|os.O_CREATE, durable.Public)
	if err != nil {
		return err
	}
	if err = f.Truncate(j.whole); err == nil {
		_, err = f.WriteAt(line, j.whole)
	}
	err = errors.Join(err, f.Sync(), f.Close())
	if err == nil && j.whole == 0 {
		err = durable.SyncDir(filepath.Dir(j.path))
	}
	if err != nil {
		return err
	}
	j.whole, j.unended = j.whole+int64(len(line)), false
	j.apply(e)
	return nil
}
