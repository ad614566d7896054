package keys

import (
	"errors"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout/image"
)

// Named is what a <cardImage> says in place of keys.
type Named struct {
	Card iccsn.ICCSN
	// Derivation is the image's own word, such as G2_ATOS.
	Derivation string
	Variant    kdf.Variant
}

func (c *Contents) readImage(r io.Reader) error {
	img, err := image.Read(r)
	if err == nil {
		err = errors.Join(img.KeyFaults...)
	}
	if err != nil {
		return report.Errorf("%s: %w", c.File, err)
	}
	card, err := img.Card.ICCSN()
	if err != nil {
		return report.Errorf("%s: %w", c.File, err)
	}
	for _, name := range kdf.Names() {
		if key := img.Secrets.Keys.Get(name); key != nil {
			c.keep(Entry{Card: card, Name: name, Digits: Digits(key)})
		}
	}
	switch {
	case c.Count > 0:
	case img.KeyDerivation != "":
		variant, err := img.Variant()
		if err != nil {
			return report.Errorf("%s: %w", c.File, err)
		}
		c.Named = &Named{card, img.KeyDerivation, variant}
	default:
		return report.Errorf("%s: the image holds no AES key and names no derivation", c.File)
	}
	return nil
}
