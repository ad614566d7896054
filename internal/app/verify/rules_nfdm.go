package verify

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/writer"
)

var nfdmKinds = []nfdm.Kind{nfdm.NFD, nfdm.DPE}

func triedRole(s *subject) bool { return s.Role != nil }

// showsNFDM is true for a chip only with a role.
func showsNFDM(s *subject) bool { return s.uses(nfdm.NFD.File()) || s.uses(nfdm.DPE.File()) }

func showsNFD(s *subject) bool {
	_, err := nfdm.Parse(nfdm.NFD, s.Card)
	return err == nil
}

func checkNFDM(s *subject) Outcome {
	var faults, refused, sound []string
	for _, kind := range nfdmKinds {
		status, _ := layout.ParseStatus(s.Card.Files[kind.StatusFile()].Data) // Open is set also with an error
		switch _, err := nfdmValues(kind, s.Card); {
		case writer.Protected(s.Card.Files[kind.File()]):
			refused = append(refused, fmt.Sprintf("the role may not read the %v", kind))
		case status.Open:
			faults = append(faults, fmt.Sprintf("%s shows an open transaction", kind.StatusFile()))
		case err == nil:
			sound = append(sound, kind.String())
		case !errors.Is(err, nfdm.ErrEmpty) && !errors.Is(err, layout.ErrAbsent):
			faults = append(faults, err.Error())
		}
	}
	if sound == nil {
		sound = []string{"neither NFD nor DPE"}
	}
	return Fail.ifAny(faults, NotChecked.ifAny(refused, Pass.because("the card holds %s", strings.Join(sound, " and "))))
}

func checkNFDSignature(s *subject) Outcome {
	xml, _ := nfdm.Parse(nfdm.NFD, s.Card) // as showsNFD has
	signature, err := xades.Verify(xml)
	switch {
	case errors.Is(err, xades.ErrUnsigned):
		return Note.because("%v", err)
	case errors.Is(err, xades.ErrCannotCheck):
		return NotChecked.because("%v", err)
	case err != nil:
		return Fail.because("%v", err)
	}
	signer, err := cert.Parse(signature.Certificate)
	if err != nil {
		return Fail.because("the signer's certificate: %v", err)
	}
	signed := fmt.Sprintf("signed by %q", signer.Subject.CommonName())
	ca := s.Trust.issuerOf(signer)
	if ca == nil {
		signed += ", whose CA is not at hand"
	} else if err := signer.CheckSignatureFrom(ca); err != nil {
		return Fail.because("%s, and in that certificate %v", signed, err)
	}
	if !signature.Time.IsZero() && !signer.Covers(signature.Time) {
		return Note.because("%s; the signing time is not within that certificate, which is %s", signed, signer.Days())
	}
	return Pass.because("%s", signed)
}
