package write

import (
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
	if _, err := apdu.Exchange(t, apdu.Select(layout.MF.AID())); err != nil {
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
	case slices.Contains(blankAnswers, r.Status):
		err = errBlank
	case r.Status == apdu.SecurityStatusNotSatisfied:
		err = writer.ErrContactless
	default:
		err = report.Errorf("the card may have an ICCSN: reading %s gives %w", layout.GDO, r.Status)
	}
	return iccsn.ICCSN{}, err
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
