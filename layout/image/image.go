// Package image reads and writes the two XML formats in which gematik publishes
// cards for its simulators: <card>, a whole object system with its keys, and
// <cardImage>, the contents of the files with their private keys.
package image

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// Image is an eGK as an image describes it.
type Image struct {
	// Card has those of the image's files that [layout.Files] knows. One whose
	// content cannot be decoded is Unreadable.
	Card layout.Card
	// Secrets are the passwords with their states, the PUK, the CAN, the AES keys,
	// the private keys and the trust anchor, as far as the image has them.
	Secrets layout.Secrets
	// Root is the CV certificate that stands for the trust anchor in a <cardImage>.
	Root []byte
	// KeyDerivation is what a <cardImage> gives in place of keys, such as G2_ATOS.
	KeyDerivation string
	// CommonName is the holder's name in a <cardImage>.
	CommonName string
	// CAN is the card access number in a <card>.
	CAN string
	// KeyFaults say which keys were left out because they are damaged, and where they stand.
	KeyFaults []error
	// States tell of the image's PIN states, counters and deactivated objects, apart
	// from the lock of DF.HCA. Writing an image takes these from Card and Secrets.
	States []State
}

// Findings lists all damage, each with the file or key and its place in the image.
func (img *Image) Findings() (findings []error) {
	for _, ef := range knownFiles() {
		if _, err := img.Card.Data(ef.Name); err != nil && !errors.Is(err, layout.ErrAbsent) {
			findings = append(findings, err)
		}
	}
	return append(findings, img.KeyFaults...)
}

// ErrNotEGK means that an image is sound, but of another type of card.
var ErrNotEGK = report.Errorf("not an eGK")

// maxSize is many times the size of gematik's images.
const maxSize = 8 << 20

// Read reads an image in either format. A damaged file or key is not an error, but
// one of the image's [Image.Findings]. The error for an HBA or another card
// names its type and wraps [ErrNotEGK].
func Read(r io.Reader) (Image, error) {
	_, root, err := parse(r)
	if err != nil {
		return Image{}, err
	}
	d, err := decode(root)
	if err != nil {
		return Image{}, err
	}
	return d.Image, nil
}

func parse(r io.Reader) (data []byte, root *xmldoc.Node, err error) {
	if data, err = io.ReadAll(io.LimitReader(r, maxSize+1)); err != nil {
		return nil, nil, err
	}
	if len(data) > maxSize {
		return nil, nil, report.Errorf("this is not a card image: it has more than %d bytes", maxSize)
	}
	if data, err = xmldoc.FromFile(data); err != nil {
		return nil, nil, err
	}
	if root, err = xmldoc.Parse(data); err != nil {
		return nil, nil, report.Errorf("this is not a card image: %w", err)
	}
	return data, root, nil
}

// decoder is an image that is being read.
type decoder struct {
	Image
	objects objects
}

func decode(root *xmldoc.Node) (*decoder, error) {
	d := &decoder{
		Image{Card: layout.Card{Files: map[layout.Name]layout.File{}}},
		objects{files: map[layout.Name]*xmldoc.Node{}, keys: map[kdf.Pair]*xmldoc.Node{}, privateKeys: map[layout.Name]*xmldoc.Node{}},
	}
	switch root.Name.Local {
	case "card":
		return d, d.readCard(root)
	case "cardImage":
		return d, d.readCardImage(root)
	}
	return nil, report.Errorf("this is not a card image: its root is <%s>, not <card> or <cardImage>", root.Name.Local)
}

func notEGK(cardType string) error {
	return report.Errorf("the image is of the card type %s, %w", cardType, ErrNotEGK)
}

// knownFiles are those of G2.1, and then those that only G2 has.
var knownFiles = sync.OnceValue(func() []layout.EF {
	onlyG2 := slices.DeleteFunc(slices.Clone(layout.Files(layout.G2)), func(ef layout.EF) bool {
		_, shared := layout.Lookup(layout.G21, ef.Name)
		return shared
	})
	return slices.Concat(layout.Files(layout.G21), onlyG2)
})

func knownFile(name layout.Name) (layout.EF, bool) {
	if ef, ok := layout.Lookup(layout.G21, name); ok {
		return ef, true
	}
	return layout.Lookup(layout.G2, name)
}

func knownKeys() []layout.PrivateKey { return layout.PrivateKeys(layout.G21) }

func fileFolder(name layout.Name) layout.Folder {
	ef, _ := knownFile(name)
	return ef.Folder
}

// privateKeyIn returns the key of a folder that matches.
func privateKeyIn(folder layout.Folder, matches func(layout.PrivateKey) bool) (layout.PrivateKey, bool) {
	for _, row := range knownKeys() {
		if fileFolder(row.Certificate) == folder && matches(row) {
			return row, true
		}
	}
	return layout.PrivateKey{}, false
}

// addPrivateKey stores the key that n describes, or the fault that reading it gave.
func (d *decoder) addPrivateKey(n *xmldoc.Node, row layout.PrivateKey, der []byte, fault error) {
	if fault != nil {
		d.KeyFaults = append(d.KeyFaults, n.Errorf("%s: %w", row.Name, fault))
		return
	}
	if d.Secrets.PrivateKeys == nil {
		d.Secrets.PrivateKeys = map[layout.Name][]byte{}
	}
	d.Secrets.PrivateKeys[row.Certificate] = der
}

// addFile stores the file that n describes, if the object system has its
// identifier, and returns its name or "".
func (d *decoder) addFile(n *xmldoc.Node, folder layout.Folder, fid string, read func(layout.EF) (layout.File, error)) layout.Name {
	for _, ef := range knownFiles() {
		if ef.Folder != folder || !isHex(fid, int(ef.FID)) {
			continue
		}
		file, err := read(ef)
		if _, ok := d.Card.Files[ef.Name]; ok {
			err = report.Errorf("the image has the file twice")
		}
		if err != nil {
			file = layout.UnreadableFile(n.Errorf("%w", err))
		}
		d.Card.Files[ef.Name], d.objects.files[ef.Name] = file, n
		return ef.Name
	}
	return ""
}

// writable returns the row of a file, or why no image can hold the file.
func writable(name layout.Name, file layout.File) (layout.EF, error) {
	ef, ok := knownFile(name)
	switch transparent := ef.Structure == layout.Transparent; {
	case !ok:
		return ef, report.Errorf("no card has a file %q", name)
	case file.Unreadable != "":
		return ef, report.Errorf("the content of %s is not known: %s", name, file.Cause())
	case transparent && len(file.Records) > 0 || !transparent && len(file.Data) > 0:
		return ef, report.Errorf("the content of %s does not have the file's structure", name)
	}
	return ef, nil
}

// isHex reports whether s is the number in hexadecimal.
func isHex(s string, number int) bool {
	n, err := strconv.ParseUint(s, 16, 16)
	return err == nil && int(n) == number
}
