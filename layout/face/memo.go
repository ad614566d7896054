package face

import (
	"crypto/sha256"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/picture"
)

// The latest logo and template, since a template takes about a second to prepare
// and a caller may write a document for each card.
var (
	logos, backgrounds             memo[images]
	screenLogos, screenBackgrounds memo[picture.Picture]
)

// A memo keeps the artwork that was prepared last, in the form that a canvas needs.
type memo[Form any] struct {
	mu   sync.Mutex
	key  memoKey
	form Form
	at   box
}

type memoKey struct {
	file  [sha256.Size]byte
	bleed float64
}

// get returns what prepare and then convert make of a file, or made of it the last time.
func (m *memo[Form]) get(file []byte, bleed float64, prepare preparer, convert func(picture.Picture) (Form, error)) (form Form, at box, err error) {
	key := memoKey{sha256.Sum256(file), bleed}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.key == key {
		return m.form, m.at, nil
	}
	prepared, at, err := prepare(file, bleed)
	if err == nil {
		form, err = convert(prepared)
	}
	if err == nil {
		m.key, m.form, m.at = key, form, at
	}
	return form, at, err
}
