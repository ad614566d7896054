package pki

import (
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// SignedNFD returns the files that hold an NFD once the test physician has signed it.
func (i *Issuer) SignedNFD(unsigned []byte) (map[layout.Name]layout.File, error) {
	physician := i.pki.Physician.Signing
	signed, err := xades.Sign(unsigned, physician.Raw, physician.Key, i.Time)
	if err != nil {
		return nil, report.Errorf("the NFD cannot be signed: %w", err)
	}
	files, err := nfdm.Build(nfdm.NFD, signed, i.Time)
	if err != nil {
		return nil, report.Errorf("with the physician's signature, %w", err)
	}
	return files, nil
}
