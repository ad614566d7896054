package verify

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
)

var rightPUK = pass("the PUK is %s", layout.TestPUK)

// consents are the answers that allow a try, in either language.
var consents = []string{"yes", "y", "ja", "j"}

// askForPUK returns a function that asks whether a card's PUK may be tried.
func askForPUK(ctx context.Context, ui report.UI) func(iccsn.ICCSN) (bool, error) {
	return func(n iccsn.ICCSN) (bool, error) {
		prompt := report.Msg("A try of the PUK costs the card %v one of its ten uses for good, even if the PUK is right; then it also restores the PIN's tries. Type yes to try it:", n)
		line, err := ui.Ask(ctx, report.Question{Prompt: prompt, About: option.PUK})
		if errors.Is(err, io.EOF) || errors.Is(err, report.ErrNobodyToAsk) {
			return false, nil
		}
		return slices.Contains(consents, strings.ToLower(line)), err
	}
}

// tryPUK presents the test PUK if the user agrees. No card is started again after that, since it has changed.
func (p *probe) tryPUK(session *writer.Session) (Outcome, error) {
	switch {
	case p.MayTryPUK == nil:
		return Outcome{}, nil
	case !session.ICCSN().IsTest():
		return notATestCard, nil
	case session.Generation().Old():
		return tooOld(session.Generation()), nil
	}
	if agreed, err := p.MayTryPUK(session.ICCSN()); err != nil || !agreed {
		return notChecked("the PUK was not tried, since the question was not answered with yes"), err
	}
	switch err := session.CheckPUK(layout.TestPUK); {
	case err == nil:
		return pass("%s; the try has cost one of its uses", rightPUK.Detail), nil
	case writer.Lost(err):
		return Outcome{}, report.Errorf("%w; the PUK may have lost a use", err)
	case errors.Is(err, writer.ErrWrongPUK), errors.Is(err, writer.ErrPUKSpent):
		return fail("%s: %v", layout.TestPUK, err), nil
	default:
		return notChecked("%v", err), nil
	}
}

func imagePUK(img *image.Image) Outcome {
	switch puk, left := img.Secrets.PUK, img.Secrets.Passwords.PUKUsesLeft(); {
	case left <= 0:
		return fail("%v", writer.ErrPUKSpent)
	case puk == "":
		return notChecked("the image has no PUK")
	case puk != layout.TestPUK:
		return fail("the image's PUK is not %s", layout.TestPUK)
	case left < layout.PUKUses:
		return note("%s (uses left: %d)", rightPUK.Detail, left)
	}
	return rightPUK
}
