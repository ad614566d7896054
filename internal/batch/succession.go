package batch

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/kvnr"
)

// Cards are replaced at the moment when their follow-up batch appears in its
// folder. Before that, their own batch gets an [Intent], which counts only once
// the follow-up batch is there. Afterwards the intent becomes a lasting note.
const (
	// replacedFile lists the cards of this batch that have successors.
	replacedFile = "replaced.json"
	intentFile   = "replacing.json"
	// followsFile lists the cards that those of this batch succeed.
	followsFile      = "follows.json"
	successionFormat = 2
)

// Reason says why a card was replaced.
type Reason string

// The reasons. A spoiled card is destroyed, and the others still exist.
const (
	Spoiled Reason = "spoiled"
	Lost    Reason = "lost"
	Expired Reason = "expired"
)

// A Replacement says that a card has a successor.
type Replacement struct {
	ICCSN         iccsn.ICCSN `json:"iccsn"`
	KVNR          kvnr.KVNR   `json:"kvnr"`
	Why           Reason      `json:"why"`
	Successor     iccsn.ICCSN `json:"successor"`
	SuccessorKVNR kvnr.KVNR   `json:"successor_kvnr"`
	// Batch is the successor's folder, as it was then seen from the replaced card's.
	Batch string    `json:"batch"`
	Time  time.Time `json:"time"`
}

// Tell names the card, the reason and the successor.
func (r Replacement) Tell() report.Message {
	return report.Msg("card %v was replaced as %s by %v in %s", r.ICCSN, report.Phrase(r.Why), r.Successor, filepath.Base(r.Batch))
}

// ReplacementHeader names the values of [Replacement.Cells].
func ReplacementHeader() []string {
	return []string{"iccsn", "kvnr", "why", "successor", "successor_kvnr"}
}

// Cells returns the replacement as a line of a table.
func (r Replacement) Cells() []string {
	return []string{r.ICCSN.String(), string(r.KVNR), string(r.Why), r.Successor.String(), string(r.SuccessorKVNR)}
}

type successionNote struct {
	Format int           `json:"format"`
	Cards  []Replacement `json:"cards"`
}

// An Intent is a replacement that is under way, or was cut off.
type Intent struct {
	successionNote
	// FollowUp is the folder of the follow-up batch, seen from this one, and ID is its identity.
	FollowUp string `json:"follow_up"`
	ID       string `json:"id"`
	// RevokeIn is the folder of the PKI that is to revoke the cards' certificates, or empty.
	RevokeIn string `json:"revoke_in,omitempty"`
}

// Replacements returns the cards of the batch that have been replaced. It needs no lock.
func (b *Batch) Replacements() (map[iccsn.ICCSN]Replacement, error) {
	// The intent goes only once the note is there, so it is read first.
	intent, intentErr := b.Unfinished()
	cards, err := b.noted(replacedFile)
	if intent != nil {
		cards = append(cards, intent.Cards...)
	}
	replaced := make(map[iccsn.ICCSN]Replacement, len(cards))
	for _, r := range cards {
		replaced[r.ICCSN] = r
	}
	return replaced, errors.Join(intentErr, err)
}

// Predecessors returns the replacements that made this batch. There are none unless it is a follow-up batch.
func (b *Batch) Predecessors() ([]Replacement, error) { return b.noted(followsFile) }

func (b *Batch) noted(name string) ([]Replacement, error) {
	var note successionNote
	err := readDocument(b.Path(name), successionFormat, &note)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return note.Cards, err
}

// Unfinished returns the intent whose follow-up batch has appeared, or nil.
func (b *Batch) Unfinished() (*Intent, error) {
	var intent Intent
	switch err := readDocument(b.Path(intentFile), successionFormat, &intent); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	}
	var followUp Manifest
	err := readDocument(b.followUpManifest(intent), Format, &followUp)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	}
	if followUp.ID != intent.ID {
		return nil, nil
	}
	return &intent, nil
}

// ReadsBeyond returns the file of another folder that [Batch.Unfinished] would read for
// the batch in dir, or "".
func ReadsBeyond(dir string) string {
	b := &Batch{Dir: dir}
	var intent Intent
	if readDocument(b.Path(intentFile), successionFormat, &intent) != nil {
		return ""
	}
	return b.followUpManifest(intent)
}

func (b *Batch) followUpManifest(intent Intent) string {
	return filepath.Join(b.Beyond(intent.FollowUp), ManifestFile)
}

// Intend notes in both batches that staged is about to replace cards of b. The caller holds b's lock.
func (b *Batch) Intend(staged *Batch, intent Intent) error {
	intent.Format, intent.ID = successionFormat, staged.ID
	if err := writeDocument(staged.Path(followsFile), successionFormat, intent.successionNote, durable.Public); err != nil {
		return err
	}
	return writeDocument(b.Path(intentFile), successionFormat, intent, durable.Public)
}

// Conclude notes an intent for good if its follow-up batch has appeared, and
// removes it. The caller holds the lock, and has done what else the intent asks for.
func (b *Batch) Conclude() error {
	intent, err := b.Unfinished()
	if err != nil || !b.Has(intentFile) {
		return err
	}
	if intent != nil {
		cards, err := b.noted(replacedFile)
		if err != nil {
			return err
		}
		for _, r := range intent.Cards {
			if !slices.ContainsFunc(cards, func(c Replacement) bool { return c.ICCSN == r.ICCSN }) {
				cards = append(cards, r)
			}
		}
		if err := writeDocument(b.Path(replacedFile), successionFormat, successionNote{successionFormat, cards}, durable.Public); err != nil {
			return err
		}
	}
	return durable.Remove(b.Path(intentFile))
}

// signOfSuccession returns an entry which shows that the batch has replaced cards or successors, or "".
func (b *Batch) signOfSuccession() string {
	if intent, err := b.Unfinished(); intent != nil || err != nil {
		return intentFile
	}
	for _, name := range []string{replacedFile, followsFile} {
		if b.Has(name) {
			return name
		}
	}
	return ""
}

// Beyond returns the path of what a note names as seen from the batch.
func (b *Batch) Beyond(noted string) string {
	path := filepath.FromSlash(noted)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(RealPath(b.Dir), path)
}
