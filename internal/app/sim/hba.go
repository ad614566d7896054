package sim

import (
	"io"
	"os"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer/virtual"
)

// makeHBA returns the card of a PKI's test physician, with the PIN of a test card.
func makeHBA(dir string) (virtual.Chip, error) {
	p, err := pki.Open(dir)
	if err != nil {
		return nil, err
	}
	physician := p.Physician
	key, err := cert.MarshalKey(physician.Role.PrivateKey)
	if err != nil {
		return nil, err
	}
	return virtual.NewHBA(virtual.HBAContent{CA: physician.RoleCA.Raw, Role: physician.Role.Raw, Key: key, PIN: layout.TestPIN})
}

// hbaInFile returns the HBA or SMC-B of the options' image.
func (o Options) hbaInFile(ui report.UI) (virtual.Chip, error) {
	file, err := os.Open(o.Image)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	card, err := hbaOfImage(file, o.Image, ui)
	return card.Chip, err
}

// hbaOfImage returns the HBA or SMC-B in an image, which messages call name.
func hbaOfImage(r io.Reader, name string, ui report.UI) (Piece, error) {
	img, err := image.ReadHBA(r)
	if err != nil {
		return Piece{}, report.Errorf("%s: %w", name, err)
	}
	chip, err := virtual.NewHBA(virtual.HBAContent{
		CA: img.CA, Role: img.Role, Key: img.Key, PIN: img.PIN, TransportPIN: img.TransportPIN, SMCB: img.SMCB,
	})
	if err != nil {
		return Piece{}, report.Errorf("%s: %w", name, err)
	}
	kind := "HBA"
	if img.SMCB {
		kind = "SMC-B"
	}
	ui.Warn(report.Msg("%s: the image is of an %s, not of an eGK. The card only proves its role; its applications, other keys and counters are not served", name, kind))
	return Piece{Chip: chip, ICCSN: chip.ICCSN(), SMCB: img.SMCB}, nil
}
