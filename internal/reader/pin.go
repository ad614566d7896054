package reader

import (
	"context"
	"errors"
	"io"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// EnterPIN is the advice for a question about a PIN that got no answer.
const EnterPIN = "enter it when you are asked"

// AskPIN asks for a PIN. An answer that cannot be a PIN is an error, which does not quote it.
func AskPIN(ctx context.Context, ui report.UI, prompt report.Message) (string, error) {
	pin, err := ui.Ask(ctx, report.Question{Prompt: prompt, Secret: true})
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return "", report.Errorf("read the PIN: %w", err)
	case pin == "":
		return "", report.Msg("no PIN was given").Advise(EnterPIN)
	}
	if _, err := apdu.PINBlock(pin); err != nil {
		return "", report.Errorf("%w: nothing was sent to the card", err)
	}
	return pin, nil
}
