package doctor

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// shortAPDU is the longest command of a reader without extended length.
const shortAPDU = 261

// Advice that a front end words in its own way.
const (
	InsertEGK     = "insert an eGK; a blank card needs a script"
	UseScript     = "personalise it with a script"
	LimitCommands = "limit commands to %d bytes, or use another reader"
)

// selfExplaining are the errors that have their own advice.
var selfExplaining = []error{pcsc.ErrSharing, pcsc.ErrMute}

// examineSlot takes a card that is not an eGK for a fault only in a reader that the user has named.
func (o Options) examineSlot(ctx context.Context, ui report.UI, slot *reader.Slot) []Finding {
	if len(o.Readers) > 0 || slot.Waiting() || slot.Foreign(ctx) == nil {
		return o.examineCard(ctx, ui, slot.Name())
	}
	if !reader.Slotless(slot.Name()) && slot.Glance(ctx, checkHBA) == nil {
		return foundHBA()
	}
	return []Finding{{Check: card, Result: report.Note, Message: report.Msg("the card is not an eGK, and is left alone")}}
}

func checkHBA(t apdu.Transport) error {
	_, err := writer.OpenHBA(t)
	return err
}

func foundHBA() []Finding {
	return []Finding{{Check: card, Result: report.Pass, Message: report.Msg("an HBA, for %s", option.HBA)}}
}

func (o Options) examineCard(ctx context.Context, ui report.UI, name string) (findings []Finding) {
	can := reader.CANs{Given: o.CAN, Ask: func() (string, error) { return reader.AskCAN(ctx, ui, name) }}
	err := reader.Source{Reader: name, CAN: can}.Use(ctx, ui, func(from reader.Opened) (err error) {
		findings, err = identify(from.Transport, from.Options.CAN)
		return err
	})
	switch {
	case findings != nil: // they hold even if the card was lost afterwards
		return findings
	case errors.Is(err, pcsc.ErrNoCard):
		return []Finding{explain(card, report.Note, pcsc.ErrNoCard)}
	case errors.As(err, new(pcsc.Error)):
		return []Finding{explain(card, report.Fail, err)}
	}
	for _, fault := range selfExplaining {
		if errors.Is(err, fault) {
			return []Finding{explain(card, report.Fail, fault)}
		}
	}
	return []Finding{explain(card, report.Fail, report.Of(err).Advise(InsertEGK))}
}

func identify(t apdu.Transport, can writer.CANSource) ([]Finding, error) {
	session, err := writer.Options{MaxAPDU: shortAPDU}.Inspect(t)
	if errors.Is(err, writer.ErrNotEGK) && checkHBA(t) == nil {
		return foundHBA(), nil
	}
	if errors.Is(err, writer.ErrContactless) {
		return identifyContactless(t, can)
	}
	if err != nil {
		return nil, err
	}
	if session.ICCSN() == (iccsn.ICCSN{}) {
		return []Finding{describe(session)}, nil
	}
	length, err := tryExtended(t, layout.GDO)
	if err != nil {
		return nil, err
	}
	return []Finding{describe(session), length}, nil
}

// identifyContactless tries the reader on a file that needs no CAN.
func identifyContactless(t apdu.Transport, can writer.CANSource) ([]Finding, error) {
	f := Finding{Check: card, Result: report.Note}
	switch session, err := (writer.Options{CAN: can}).Inspect(t); {
	case err == nil:
		f = describe(session)
		f.Message = report.Msg("contactless: %w", f.Message)
	case errors.Is(err, writer.ErrNoCAN):
		f.Message = report.Msg("a contactless eGK, which tells its ICCSN only after PACE").Advise("give %v to try that too", option.CAN)
	case errors.Is(err, apdu.ErrReset): // the card is started again
		return nil, err
	default:
		return []Finding{explain(card, report.Fail, err)}, nil
	}
	length, err := tryExtended(t, layout.ATR)
	if err != nil {
		return nil, err
	}
	if length.Result != report.Pass {
		length.Message = length.Message.WithoutAdvice().Advise("use the contact slot, or another reader: without contacts a card may insist on extended length")
	}
	return []Finding{f, length}, nil
}

func describe(session *writer.Session) Finding {
	f := Finding{Check: card, Result: report.Note}
	switch n := session.ICCSN(); {
	case n == iccsn.ICCSN{}:
		f.Message = report.Msg("an eGK without an ICCSN").Advise(UseScript)
	case session.Generation().Old():
		f.Message = report.Msg("eGK %v, generation %v", n, session.Generation()).Advise("use a card of generation 2 to write; this one can only be read")
	case !n.IsTest():
		f.Message = report.Msg("eGK %v, which is not a test card", n).Advise("use a test card to write; this one can only be read")
	default:
		f.Result, f.Message = report.Pass, report.Msg("test eGK %v, generation %v", n, session.Generation())
	}
	return f
}

// tryExtended reads a file of the MF with an extended Le, and then sends a long command,
// since some drivers refuse nothing else. The MF must be selected.
func tryExtended(t apdu.Transport, name layout.Name) (Finding, error) {
	file, _ := layout.Lookup(layout.G21, name)
	r, err := apdu.Exchange(t, apdu.ReadBinary(file.SFI, 0, apdu.WildcardShort+1))
	if err == nil {
		if r.Status != apdu.OK && r.Status != apdu.EndOfFileWarning {
			return noExtended(r.Status), nil //nolint:nilerr // the refusal is the finding
		}
		_, err = apdu.Exchange(t, apdu.Select(make([]byte, shortAPDU))) // no folder has such a name, so any answer will do
	}
	switch {
	case errors.Is(err, apdu.ErrReset), errors.Is(err, apdu.ErrRemoved):
		return Finding{}, err
	case err != nil:
		// A driver that refuses the command may reset the card, but a dead reader takes no short command either.
		if _, short := apdu.Exchange(t, apdu.ReadBinary(file.SFI, 0, 1)); short != nil && !errors.Is(short, apdu.ErrReset) {
			return Finding{}, short
		}
		return noExtended(report.Of(err).WithoutAdvice()), nil
	}
	return Finding{Check: extended, Result: report.Pass, Message: report.Msg("reader and card take an extended command")}, nil
}

func noExtended(cause error) Finding {
	return Finding{Check: extended, Result: report.Note, Message: report.Msg("an extended command fails: %v", cause).Advise(LimitCommands, shortAPDU)}
}
