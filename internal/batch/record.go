package batch

import (
	"errors"
	"maps"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
)

// Identity is the part of a [Record] that says which card it is.
type Identity struct {
	ICCSN    iccsn.ICCSN `json:"iccsn"`
	KVNR     kvnr.KVNR   `json:"kvnr"`
	Category string      `json:"category"`
	// Virtual cards are neither printed nor written to a reader.
	Virtual bool `json:"virtual"`
}

// Record is one line of cards.jsonl.
type Record struct {
	Identity
	State
	Extras
}

// Extras are the parts of a [Record] that not every card has.
type Extras struct {
	// Update is the lock after the category's update, and the files that it
	// changes. It is nil for a card that has no update.
	Update *State `json:"update,omitempty"`
	// Certificates is nil unless the category demands something of them.
	Certificates *CertificateRule `json:"certificates,omitempty"`
	CAN          string           `json:"can,omitempty"`
	Photo        Photo            `json:"photo,omitempty"`
}

// Photo is a card's photo: an entry in [InputsDir], [AutoPhoto], or empty for
// none. One that was read from a batch cannot lead out of that folder.
type Photo string

// AutoPhoto asks for a placeholder.
const AutoPhoto Photo = "auto"

// UnmarshalText refuses a text that is not a [Photo].
func (p *Photo) UnmarshalText(text []byte) error {
	photo := Photo(text)
	name, isInput := strings.CutPrefix(string(photo), InputsDir+"/")
	if photo != "" && photo != AutoPhoto && (!isInput || !filepath.IsLocal(name) || strings.ContainsAny(name, `/\`)) {
		return report.Errorf("the photo %q is neither %s nor a file in %s", text, AutoPhoto, InputsDir)
	}
	*p = photo
	return nil
}

// ReadPhoto returns the file of a photo that is an entry. It follows no link out of the batch.
func (b *Batch) ReadPhoto(p Photo) ([]byte, error) {
	data, err := b.ReadPicture(string(p))
	if err != nil && !errors.Is(err, ErrDamaged) {
		return nil, report.Of(err).Advise("build it again")
	}
	return data, err
}

// After returns the whole state after the update.
func (r *Record) After() State {
	if r.Update == nil {
		return r.State
	}
	after := State{Locked: r.Update.Locked, Files: maps.Clone(r.Files)}
	maps.Copy(after.Files, r.Update.Files)
	return after
}

// State is a lock and transparent files, each up to its logical end.
type State struct {
	Locked bool                       `json:"hca_locked"`
	Files  map[layout.Name]layout.Hex `json:"files"`
}

// StateOf returns the lock of a card, and the bytes that it gave of its transparent files.
func StateOf(card layout.Card) State {
	s := State{Locked: card.Locked, Files: make(map[layout.Name]layout.Hex, len(card.Files))}
	for name, file := range card.Files {
		if file.Records == nil && (file.Unreadable == "" || file.Data != nil) {
			s.Files[name] = file.Data
		}
	}
	return s
}

// Card returns s as a card of the given generation.
func (s State) Card(g layout.Generation) layout.Card {
	card := layout.Card{Generation: g, Locked: s.Locked, Files: make(map[layout.Name]layout.File, len(s.Files))}
	for name, data := range s.Files {
		card.Files[name] = layout.File{Data: data}
	}
	return card
}
