package pki

import (
	"sync"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// SignedNFD returns the files that hold an NFD once the test physician has signed it.
// The same document always gives the same bytes, so one that fits in a check fits in the build.
func (i *Issuer) SignedNFD(unsigned []byte) (map[layout.Name]layout.File, error) {
	physician := i.pki.Physician.Signing
	signed, err := xades.Sign(unsigned, physician.Raw, physician.Key, i.Time)
	if err != nil {
		return nil, report.Errorf("the NFD cannot be signed: %w", err)
	}
	files, err := nfdm.Build(nfdm.NFD, signed, i.Time)
	if err == nil {
		return files, nil
	}
	if excess := packedSize(signed, 0) - nfdFile.Size; excess > 0 {
		return nil, report.Msg("with the physician's signature, the packed document is too large for %s by %v: it has %d, and the file holds %d",
			nfdFile.Name, report.Counted(excess, "byte"), nfdFile.Size+excess, nfdFile.Size).Advise("shorten it")
	}
	return nil, report.Errorf("with the physician's signature, %w", err)
}

// CheckNFD says, without a PKI and without signing, whether an unsigned NFD will fit its file once
// it is signed. What it accepts fits with every PKI. It errs by about 120 bytes on the safe
// side; [Issuer.SignedNFD] is exact.
func CheckNFD(unsigned []byte) error {
	size, err := SignedSize(unsigned)
	if excess := size - nfdFile.Size; err == nil && excess > 0 {
		return report.Msg("with the physician's signature, the packed document is too large for %s by up to %v: the file holds %d",
			nfdFile.Name, report.Counted(excess, "byte"), nfdFile.Size).Advise("shorten it")
	}
	return err
}

// SignedSize returns a size that EF.NFD does not exceed once any PKI has signed the NFD.
func SignedSize(unsigned []byte) (int, error) {
	signed, err := standIn().Insert(unsigned)
	if err != nil {
		return 0, report.Errorf("the NFD cannot be signed: %w", err)
	}
	return packedSize(signed, scatter) + scatter, nil
}

var nfdFile, _ = layout.Lookup(layout.G21, layout.NFD) // as large on G2

// packedSize packs a document as for a file that is smaller than EF.NFD by reserve.
func packedSize(nfd []byte, reserve int) int { return len(gzipdoc.Pack(nfd, nfdFile.Size-reserve)) }

const (
	// scatter covers how much better or worse one random signature packs than another.
	scatter = 48
	// signingCertificateSize is that of the physician's certificate, rounded up. It is the same in
	// every PKI, since no existing CA takes the place of the pseudo-QES CA that issues it.
	signingCertificateSize = 1100
)

var standIn = sync.OnceValue(func() xades.StandIn {
	const issuer = "CN=TKP.QES-CA-R2048-9F3B71 TEST-ONLY,OU=Pseudo-QES-CA der Telematikinfrastruktur,O=tkpers NOT-VALID,C=DE"
	return xades.NewStandIn(signingCertificateSize, issuer)
})
