package channel

import (
	"io"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/pace"
)

// OpenPACE opens a channel with the card access number, on either interface
// (gemSpec_COS 15.4.2). It takes five short commands, ends any channel that was
// open, and leaves the card's selection as it is. Cards do not count wrong numbers.
// Only a card that refuses the short form gets the steps with extended length.
//
// If the card refuses, the error wraps its [apdu.Status], and also [ErrNoCAN] or
// [ErrWrongCAN] where that is the cause.
func OpenPACE(t apdu.Transport, can string, random io.Reader) (*Channel, error) {
	session, err := pace.Host{Password: pace.FromCAN(can), Random: random}.Run(t)
	if err != nil {
		return nil, report.Errorf("PACE: %w", err)
	}
	return &Channel{transport: t, session: session}, nil
}

// What the errors of [OpenPACE] wrap when the number is at fault.
var (
	ErrNoCAN    = pace.ErrNoKey
	ErrWrongCAN = pace.ErrPassword
)

// UseShortForm secures short commands that expect data without extended length,
// for a reader that has none. An answer then holds at most 223 bytes. A card
// may refuse this form (gemSpec_COS N031.700), which breaks the channel.
func (c *Channel) UseShortForm() { c.short = true }
