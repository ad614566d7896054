package verify

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

var nfdmKinds = []nfdm.Kind{nfdm.NFD, nfdm.DPE}

func triedRole(s *subject) bool { return s.Role.known() }

// showsNFDM is true for a chip only with a role.
func showsNFDM(s *subject) bool { return s.uses(nfdm.NFD.File()) || s.uses(nfdm.DPE.File()) }

func showsNFD(s *subject) bool {
	_, err := nfdm.Parse(nfdm.NFD, s.Card)
	return err == nil
}

func holdsNFDM(s *subject) bool {
	return slices.ContainsFunc(nfdmKinds, func(kind nfdm.Kind) bool {
		xml, _ := nfdm.Parse(kind, s.Card)
		return len(xml) > 0
	})
}

func checkNFDMSchemas(s *subject) Outcome {
	var faults []report.Message
	var checked []layout.Name
	for _, kind := range nfdmKinds {
		xml, _ := nfdm.Parse(kind, s.Card) // checkNFDM reports a damaged file
		if len(xml) == 0 {
			continue
		}
		checked = append(checked, kind.File())
		for _, fault := range nfdm.Check(kind, xml) {
			faults = append(faults, report.Msg("%v: %w", kind, fault))
		}
	}
	return ifAny(report.Fail, faults, passFor(checked, "elements and values"))
}

func checkNFDM(s *subject) Outcome {
	var faults, open []report.Message
	var sound []nfdm.Kind
	for _, kind := range nfdmKinds {
		status, _ := layout.ParseStatus(s.Card.Files[kind.StatusFile()].Data) // Open is set also with an error
		switch info, err := inspectNFDM(kind, s.Card); {
		case writer.Protected(s.Card.Files[kind.File()]):
			open = append(open, report.Msg("the role may not read the %v", kind))
		case errors.Is(s.Card.Files[kind.File()].Err, apdu.FileDeactivated):
			unread := report.Msg("the %v was not read, since %v", kind, s.Card.Files[kind.File()].Err)
			if s.Card.Locked && !s.Opened { // the rule for the lock judges that
				open = append(open, unread)
			} else {
				faults = append(faults, unread)
			}
		case status.Open:
			faults = append(faults, report.Msg("%s shows an open transaction", kind.StatusFile()))
		case err == nil && s.Data.KVNR == "":
			open = append(open, report.Msg("the %v names the KVNR %s, and that of the VSD is not known", kind, info.KVNR))
		case err == nil && info.KVNR != s.Data.KVNR:
			faults = append(faults, report.Msg("the %v names the KVNR %s, and the VSD have %s", kind, info.KVNR, s.Data.KVNR))
		case err == nil:
			sound = append(sound, kind)
		case !errors.Is(err, nfdm.ErrEmpty) && !errors.Is(err, layout.ErrAbsent):
			faults = append(faults, report.Of(err))
		}
	}
	held := pass("the card holds neither NFD nor DPE")
	switch len(sound) {
	case 1:
		held = pass("the card holds %v", sound[0])
	case 2:
		held = pass("the card holds NFD and DPE")
	}
	return ifAny(report.Fail, faults, ifAny(report.NotChecked, open, held))
}

func inspectNFDM(kind nfdm.Kind, card layout.Card) (nfdm.Info, error) {
	xml, err := nfdm.Parse(kind, card)
	if err != nil {
		return nfdm.Info{}, err
	}
	info, err := nfdm.Inspect(kind, xml)
	if err = cmp.Or(err, xmldoc.CheckEncoding(xml)); err != nil {
		return info, report.Errorf("%s: %w", kind.File(), err)
	}
	return info, nil
}

func checkNFDSignature(s *subject) Outcome {
	xml, _ := nfdm.Parse(nfdm.NFD, s.Card) // showsNFD has checked the error
	signature, err := xades.Verify(xml)
	switch {
	case errors.Is(err, xades.ErrUnsigned):
		return note("%v", err)
	case errors.Is(err, xades.ErrCannotCheck):
		return notChecked("%v", err)
	case err != nil:
		return fail("%v", err)
	}
	signer, err := cert.Parse(signature.Certificate)
	if err != nil {
		return fail("the signer's certificate: %v", err)
	}
	signed := report.Msg("signed by %q", signer.Subject.CommonName())
	ca := s.Trust.issuerOf(signer)
	if ca == nil {
		signed = report.Msg("%s, whose CA is not at hand", signed)
	} else if err := signer.CheckSignatureFrom(ca); err != nil {
		return fail("%s, and in that certificate %v", signed, err)
	}
	if !signature.Time.IsZero() && !signer.Covers(signature.Time) {
		return note("%s; the signing time is not within that certificate, which is %s", signed, signer.Describe())
	}
	return pass("%s", signed)
}
