package face

import (
	"crypto/sha256"
	"sync"
)

// The latest logo and template, since a template takes about a second to prepare
// and a caller may write a document for each card.
var logos, backgrounds memo

// A memo keeps the artwork that was prepared last.
type memo struct {
	mu      sync.Mutex
	key     memoKey
	objects images
	at      box
}

type memoKey struct {
	file  [sha256.Size]byte
	bleed float64
}

// addArtwork adds the picture that prepare makes of a file, or made of it the last time.
func (p *printer) addArtwork(m *memo, file []byte, prepare preparer) (*artwork, error) {
	key := memoKey{sha256.Sum256(file), p.Bleed}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.key != key {
		prepared, at, err := prepare(file, p.Bleed)
		if err != nil {
			return nil, err
		}
		var objects images
		if _, err := objects.add(prepared); err != nil {
			return nil, err
		}
		m.key, m.objects, m.at = key, objects, at
	}
	p.images = append(p.images, m.objects...)
	return &artwork{imageID(len(p.images) - 1), m.at}, nil
}
