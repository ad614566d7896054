package write

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

var errBlank = report.Errorf("the card reports no ICCSN")

// blankAnswers are those of a chip whose EF.GDO is absent or not yet written.
var blankAnswers = []apdu.Status{
	apdu.OK, apdu.EndOfFileWarning, apdu.OffsetTooBig, apdu.FileNotFound, apdu.NoCurrentEF,
	apdu.CommandNotAllowed, apdu.ConditionsNotSatisfied, apdu.UnsupportedFunction, apdu.WrongParameters,
	apdu.InstructionNotSupported, apdu.ClassNotSupported,
}

// reportedICCSN reads EF.GDO. It fails with errBlank only if the card surely has no number.
func reportedICCSN(t apdu.Transport) (iccsn.ICCSN, error) {
	// A blank chip may have no MF, so the answer says nothing.
	root, err := apdu.Exchange(t, apdu.Select(layout.MF.AID()))
	if err != nil {
		return iccsn.ICCSN{}, err
	}
	r, err := readGDO(t)
	switch {
	case err != nil:
	case !unwritten(r.Data):
		n, err := layout.ParseGDO(r.Data)
		if err != nil {
			return iccsn.ICCSN{}, report.Errorf("the card has a serial number that is not an eGK's: %w", err)
		}
		return n, nil
	case slices.Contains(blankAnswers, r.Status) && root.Status == apdu.OK:
		err = errBlank
	case slices.Contains(blankAnswers, r.Status):
		err = cmp.Or(checkNoToken(t), errBlank)
	case r.Status == apdu.SecurityStatusNotSatisfied:
		err = writer.ErrContactless
	default:
		err = report.Errorf("the card may have an ICCSN: reading %s gives %w", layout.GDO, r.Status)
	}
	return iccsn.ICCSN{}, err
}

// tokenApplications are those by which somebody logs in. Their cards have no EF.GDO either.
var tokenApplications = []struct{ name, aid string }{
	{"GIDS", "\xA0\x00\x00\x03\x97\x42\x54\x46\x59"}, // Windows Hello and Microsoft's virtual smart card
	{"PIV", "\xA0\x00\x00\x03\x08\x00\x00\x10\x00"},  // NIST SP 800-73-4, part 1, 2.2
	{"FIDO", "\xA0\x00\x00\x06\x47\x2F\x00\x01"},
	{"OpenPGP", "\xD2\x76\x00\x01\x24\x01"},
}

// checkNoToken refuses a card that has one of the tokenApplications.
func checkNoToken(t apdu.Transport) error {
	for _, application := range tokenApplications {
		r, err := apdu.Exchange(t, apdu.Command{INS: apdu.InsSelect, P1: 0x04, Data: []byte(application.aid), Ne: apdu.WildcardShort})
		if err != nil {
			return err
		}
		if r.Status == apdu.OK {
			return report.Msg("the card is not blank: it has a %s application, as one for logging in does", application.name).Advise("choose the reader that holds the blank card")
		}
	}
	return nil
}

// readGDO reads on after a short answer, since the first bytes of an ICCSN's file look unwritten.
func readGDO(t apdu.Transport) (apdu.Response, error) {
	gdo, _ := layout.Lookup(layout.G21, layout.GDO)
	r, err := apdu.Exchange(t, apdu.ReadBinary(gdo.SFI, 0, apdu.WildcardShort))
	for err == nil && r.Status == apdu.OK && len(r.Data) < layout.StatedSize(gdo.Name, r.Data) && len(r.Data) < gdo.Size {
		var rest apdu.Response
		rest, err = apdu.Exchange(t, apdu.ReadBinary(gdo.SFI, len(r.Data), apdu.WildcardShort))
		if len(rest.Data) == 0 {
			break
		}
		r = apdu.Response{Data: append(r.Data, rest.Data...), Status: rest.Status}
	}
	return r, err
}

// unwritten reports whether an EF.GDO has only 00 and FF, apart from its tag and length.
func unwritten(gdo []byte) bool {
	empty := layout.BuildGDO(iccsn.ICCSN{})
	for i, b := range gdo {
		if b != 0x00 && b != 0xFF && (i >= len(empty) || b != empty[i]) {
			return false
		}
	}
	return true
}
