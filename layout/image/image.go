// Package image reads the two XML formats in which gematik publishes cards for
// its simulators: <card>, a whole object system with its keys, and <cardImage>,
// the contents of the files alone.
package image

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/tkpers/tkpers/internal/xmldoc"
	"github.com/tkpers/tkpers/layout"
)

// Image is an eGK as an image describes it.
type Image struct {
	// Card has those of the image's files that [layout.Files] knows. One whose
	// content cannot be decoded is Unreadable.
	Card layout.Card
	// Secrets are PIN.CH, its PUK and the AES keys, as far as the image has them.
	Secrets layout.Secrets
	// KeyDerivation is what a <cardImage> gives in place of keys, such as G2_ATOS.
	KeyDerivation string
}

// ErrNotEGK means that an image is sound, but of another type of card.
var ErrNotEGK = errors.New("not an eGK")

// maxSize is many times the size of gematik's images.
const maxSize = 8 << 20

// Read reads an image in either format. The error for an HBA or another card
// names its type and wraps [ErrNotEGK].
func Read(r io.Reader) (Image, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxSize+1))
	if err != nil {
		return Image{}, err
	}
	if len(data) > maxSize {
		return Image{}, fmt.Errorf("this is no card image: it has more than %d bytes", maxSize)
	}
	root, err := xmldoc.Parse(data)
	if err != nil {
		return Image{}, fmt.Errorf("this is no card image: %w", err)
	}
	img := Image{Card: layout.Card{Files: map[layout.Name]layout.File{}}}
	switch root.Name.Local {
	case "card":
		err = img.readCard(root)
	case "cardImage":
		err = img.readCardImage(root)
	default:
		err = fmt.Errorf("this is no card image: its root is <%s>, not <card> or <cardImage>", root.Name.Local)
	}
	if err != nil {
		return Image{}, err
	}
	return img, nil
}

func notEGK(cardType string) error {
	return fmt.Errorf("the image is of the card type %s, %w", cardType, ErrNotEGK)
}

// addFile stores the file that n describes, if the object system has its identifier.
func (img *Image) addFile(n *xmldoc.Node, folder layout.Folder, fid string, read func(layout.EF) (layout.File, error)) error {
	for _, ef := range layout.Files(layout.G21) { // which has all files of G2
		if ef.Folder != folder || !isHex(fid, int(ef.FID)) {
			continue
		}
		if _, ok := img.Card.Files[ef.Name]; ok {
			return n.Errorf("the image has %s twice", ef.Name)
		}
		file, err := read(ef)
		if err != nil {
			file = layout.File{Unreadable: n.Errorf("%w", err).Error()}
		}
		img.Card.Files[ef.Name] = file
	}
	return nil
}

// isHex reports whether s is the number in hexadecimal.
func isHex(s string, number int) bool {
	n, err := strconv.ParseUint(s, 16, 16)
	return err == nil && int(n) == number
}
