package doctor

import (
	"context"
	"errors"
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// shortAPDU is the --max-apdu of a reader without extended length.
const shortAPDU = 261

// faults are the errors that say what to do in their own words.
var faults = []error{pcsc.ErrSharing, pcsc.ErrMute, writer.ErrContactless}

func examineCard(ctx context.Context, place string) (findings []Finding) {
	err := reader.With(ctx, place, func(t apdu.Transport) (err error) {
		findings, err = identify(t)
		return err
	})
	switch {
	case findings != nil: // they stand, whatever became of the card afterwards
		return findings
	case errors.Is(err, pcsc.ErrNoCard):
		return []Finding{explain(card, Note, pcsc.ErrNoCard)}
	case errors.As(err, new(pcsc.Error)):
		return []Finding{explain(card, Fail, err)}
	}
	for _, fault := range faults {
		if errors.Is(err, fault) {
			return []Finding{explain(card, Fail, fault)}
		}
	}
	return []Finding{{Check: card, Result: Fail, Detail: err.Error(), Fix: "insert an eGK; a blank card needs write --script"}}
}

func identify(t apdu.Transport) ([]Finding, error) {
	session, err := writer.Options{MaxAPDU: shortAPDU}.Inspect(t)
	if errors.Is(err, writer.ErrNotEGK) {
		if _, notHBA := writer.OpenHBA(t); notHBA == nil {
			return []Finding{{Check: card, Result: Pass, Detail: "an HBA, for --hba"}}, nil
		}
	}
	if err != nil {
		return nil, err
	}
	f := Finding{Check: card, Result: Note}
	switch n := session.ICCSN(); {
	case n == iccsn.ICCSN{}:
		f.Detail, f.Fix = "an eGK without an ICCSN", "personalise it with write --script"
		return []Finding{f}, nil
	case session.Generation().Old():
		f.Detail, f.Fix = fmt.Sprintf("eGK %v, generation %v", n, session.Generation()), "use a card of generation 2 to write; this one can only be read"
	case !n.IsTest():
		f.Detail, f.Fix = fmt.Sprintf("eGK %v, which is no test card", n), "use a test card to write; this one can only be read"
	default:
		f.Result, f.Detail = Pass, fmt.Sprintf("test eGK %v, generation %v", n, session.Generation())
	}
	length, err := tryExtended(t)
	if err != nil {
		return nil, err
	}
	return []Finding{f, length}, nil
}

// tryExtended reads EF.GDO with an extended Le. The MF must be selected.
func tryExtended(t apdu.Transport) (Finding, error) {
	gdo, _ := layout.Lookup(layout.G21, layout.GDO)
	r, err := apdu.Exchange(t, apdu.ReadBinary(gdo.SFI, 0, apdu.WildcardShort+1))
	switch {
	case errors.Is(err, apdu.ErrReset), errors.Is(err, apdu.ErrRemoved):
		return Finding{}, err
	case err != nil: // the reader's driver refuses the command
		return noExtended(err), nil
	case r.Status != apdu.OK && r.Status != apdu.EndOfFileWarning:
		return noExtended(r.Status), nil //nolint:nilerr // the refusal is the finding
	}
	return Finding{Check: extended, Result: Pass, Detail: "reader and card take an extended command"}, nil
}

func noExtended(cause error) Finding {
	return Finding{
		Check: extended, Result: Note, Detail: fmt.Sprintf("an extended command ends with %v", cause),
		Fix: fmt.Sprintf("give --max-apdu %d, or use another reader", shortAPDU),
	}
}
