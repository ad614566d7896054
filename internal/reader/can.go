package reader

import (
	"context"
	"errors"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
)

// CANs are the places where the CAN of a contactless card may be found, before
// the card has told its ICCSN. The first that has one counts, and each may be left out.
type CANs struct {
	// Given is the user's, for all cards.
	Given string
	// Shared returns the CAN that all cards of a batch have, or "".
	Shared func() (string, error)
	// Printed returns the number that was read off the card, and the CAN of its record, which may be "".
	Printed func() (iccsn.ICCSN, string, error)
	// Ask puts a question such as that of [AskCAN].
	Ask func() (string, error)
}

// Check refuses a given CAN of the wrong form.
func (c CANs) Check() error {
	if err := writer.CAN(c.Given).Check(); c.Given != "" && err != nil {
		return report.Usagef("%v: %w", option.CAN, err)
	}
	return nil
}

// AskCAN asks for the CAN of the card in a reader, whose name may be empty. It returns "" if nobody answers.
func AskCAN(ctx context.Context, ui report.UI, reader string) (string, error) {
	prompt := report.Msg("The card is contactless. Enter its CAN, the six digits on its front:")
	if reader != "" {
		prompt = report.Msg("The card in %s is contactless. Enter its CAN, the six digits on its front:", reader)
	}
	line, err := ui.AskLine(ctx, report.Question{Prompt: prompt, About: option.CAN})
	if errors.Is(err, io.EOF) || errors.Is(err, report.ErrNobodyToAsk) {
		return "", nil
	}
	return line, err
}

// A CardCAN is the [writer.CANSource] of one card. It looks only once, so a card
// that is started again after a reset gets neither a second CAN nor a second question.
type CardCAN struct {
	CANs

	sought bool
	digits string
	err    error
	// wrong says what it means if the card refuses the CAN. It is zero for one that a person has chosen.
	wrong report.Message
}

// CAN returns the card's CAN. The error for one that cannot be found wraps [writer.ErrContactless].
func (c *CardCAN) CAN() (string, error) {
	if !c.sought {
		c.sought = true
		c.digits, c.err = c.seek()
	}
	return c.digits, c.err
}

func (c *CardCAN) seek() (can string, err error) {
	if c.Given != "" {
		return c.Given, nil
	}
	refused := report.Of(writer.ErrWrongCAN).WithoutAdvice()
	if c.Shared != nil {
		if can, err = c.Shared(); err != nil || can != "" {
			c.wrong = report.Msg("%v: the card does not have the one that the batch's cards share", refused).
				Advise("check that it belongs to the batch, or give the CAN on its front as %v", option.CAN)
			return can, err
		}
	}
	if c.Printed != nil {
		var n iccsn.ICCSN
		if n, can, err = c.Printed(); err != nil || can != "" {
			c.wrong = report.Msg("%v: the chip does not have that of the card %v", refused, n).
				Advise("check the printed number; if it is right, print and chip do not belong together")
			return can, err
		}
	}
	if c.Ask != nil {
		can, err = c.Ask()
	}
	switch {
	case err != nil:
		return "", err
	case can == "":
		return "", writer.ErrNoCAN
	case writer.CAN(can).Check() != nil:
		return "", canError{report.Msg("%v, so none was sent to the card", writer.ErrCANFormat).Advise("enter them with nothing between them"), writer.ErrNoCAN}
	}
	return can, nil
}

// Explain adds to the error of a wrong CAN where that came from. It returns any other error as it is.
func (c *CardCAN) Explain(err error) error {
	if errors.Is(err, writer.ErrWrongCAN) && !c.wrong.IsZero() {
		return canError{c.wrong, err}
	}
	return err
}

// A canError has other words than its cause.
type canError struct {
	report.Message
	cause error
}

func (e canError) Unwrap() error { return e.cause }
