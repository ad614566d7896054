package verify

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

var rightPIN = pass("PIN.CH is %s", layout.TestPIN)

// tryPIN asks a card once at most, even if its answer gets lost. Only a lost card is an error.
func (p *probe) tryPIN(session *writer.Session) (Outcome, error) {
	n := session.ICCSN()
	switch {
	case !p.PIN:
		return Outcome{}, nil
	case !n.IsTest():
		return notATestCard, nil
	case p.pins[n].known():
		return p.pins[n], nil
	case p.pins == nil:
		p.pins = map[iccsn.ICCSN]Outcome{}
	}
	err := session.VerifyPIN(layout.PINCH, layout.TestPIN)
	if session.SwitchedOff(layout.PINCH) {
		err = errSwitchedOff
	}
	p.pins[n] = chipPIN(err)
	if writer.Lost(err) {
		return p.pins[n], err
	}
	return p.pins[n], nil
}

var errSwitchedOff = report.Errorf("the PIN is switched off")

// chipPIN judges the result of presenting the test PIN. VERIFY answers 6985 for a transport PIN.
func chipPIN(err error) Outcome {
	if err == nil {
		return rightPIN
	}
	for _, fault := range []error{writer.ErrWrongPIN, writer.ErrPINBlocked, writer.ErrTransportPIN, errSwitchedOff, apdu.Blocked, apdu.ConditionsNotSatisfied} {
		if errors.Is(err, fault) {
			return fail("%s: %v", layout.TestPIN, err)
		}
	}
	return notChecked("%v", err)
}

func imagePIN(img *image.Image) Outcome {
	var faults, counters []report.Message
	for _, state := range img.States {
		switch {
		case state.Object != "PIN.CH":
		case state.Unusable:
			faults = append(faults, state.Tell())
		default:
			counters = append(counters, state.Tell())
		}
	}
	switch pin := img.Secrets.PIN; {
	case faults != nil:
		return because(report.Fail, report.List("; ", append(faults, counters...)))
	case pin == "":
		return notChecked("the image has no PIN")
	case pin != layout.TestPIN:
		return fail("the image's PIN.CH is not %s", layout.TestPIN)
	case counters != nil:
		return note("%s; %s", rightPIN.Detail, report.List("; ", counters))
	}
	return rightPIN
}
