package verify

import (
	"cmp"
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

const canRule = "can"

// A wantedCAN is the CAN that a card should have. The zero value is none.
type wantedCAN struct {
	given, recorded string
}

func (p *probe) wantedCAN(n iccsn.ICCSN) wantedCAN {
	want := wantedCAN{given: p.CAN}
	if p.index != nil {
		record, _ := p.index.Record(n) // judgeCard deals with a record that is missing or damaged
		want.recorded = record.CAN
	}
	return want
}

func (w wantedCAN) digits() string { return cmp.Or(w.given, w.recorded) }

// judge says what it means that a card has the wanted CAN, or has another.
func (w wantedCAN) judge(has bool) Outcome {
	switch {
	case !has && w.given != "":
		return fail("the CAN is wrong: the card does not have the one that was given")
	case !has:
		return fail("the CAN is wrong: the card does not have that of its record in the batch")
	case w.given == "":
		return pass("the card has the CAN of its record in the batch")
	case w.recorded != "" && w.recorded != w.given:
		return note("the card has the CAN that was given, and its record in the batch has another")
	}
	return pass("the card has the CAN that was given")
}

// tryCAN tries one CAN, if there is any. Only a lost card is an error.
func (p *probe) tryCAN(session *writer.Session) (Outcome, error) {
	want := p.wantedCAN(session.ICCSN())
	switch {
	case want.digits() == "" && session.Contactless():
		return pass("the card has the CAN with which it was opened"), nil
	case want.digits() == "":
		return Outcome{}, nil
	case session.Generation().Old():
		return tooOld(session.Generation()), nil
	}
	switch err := session.CheckCAN(want.digits()); {
	case err == nil, errors.Is(err, writer.ErrWrongCAN):
		return want.judge(err == nil), nil
	case writer.Lost(err):
		return Outcome{}, err
	case errors.Is(err, writer.ErrNoPACE):
		return notChecked("the card has no SK.CAN"), nil
	case errors.As(err, new(apdu.Status)): // a card without PACE may refuse in any way
		return notChecked("%v", err), nil
	default:
		return fail("%v", err), nil
	}
}

func (p *probe) imageCAN(img *image.Image, n iccsn.ICCSN) Outcome {
	switch want := p.wantedCAN(n); {
	case want.digits() == "":
		return Outcome{}
	case img.Secrets.CAN == "":
		return notChecked("the image has no SK.CAN")
	default:
		return want.judge(img.Secrets.CAN == want.digits())
	}
}

// judgeClosed gives the findings on a contactless card that has refused its CAN, and so has told nothing.
func judgeClosed(refusal error) (found Findings) {
	for _, r := range cardRules {
		switch {
		case r.name == canRule:
			found = append(found, Finding{r.name, r.requirement, because(report.Fail, report.Of(refusal))})
		case r.applies == nil:
			found = append(found, Finding{r.name, r.requirement, notChecked("a contactless card opens only with its CAN")})
		}
	}
	return found
}
