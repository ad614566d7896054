package channel

import (
	"sort"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// ErrBroken means that the channel has ended, and that nothing is known of
// what the card did with the command. Only [Open] gives a new one.
var ErrBroken = report.Errorf("the trusted channel is broken")

// maxData is what an extended length field can count.
const maxData = 65535

// Channel is an open trusted channel. It is an [apdu.Transport] for plain
// commands and responses, and is not safe for concurrent use.
//
// The card ends the channel at the first command that does not pass through it.
type Channel struct {
	transport apdu.Transport
	session   *sm.Session // nil once the channel is broken
	short     bool
}

// An Observer is a transport that is shown the plain form of what a [Channel]
// sends through it, as for a log. It sees no key.
type Observer interface {
	// Securing comes before the secured command is transmitted.
	Securing(apdu.Command)
	// Verified comes after an answer whose MAC is right.
	Verified(apdu.Response)
}

// Transmit secures a plain command, with its data enciphered, and returns the
// plain response, whose status is the one under the MAC.
//
// An answer that has no MAC or a wrong one is an error that wraps [ErrBroken];
// if it is a bare status other than success, the error wraps that
// [apdu.Status] too. After that, or an error of the transport, nothing more is
// sent.
func (c *Channel) Transmit(command []byte) ([]byte, error) {
	if c.session == nil {
		return nil, ErrBroken
	}
	plain, err := sm.ParseCommand(command)
	if err != nil {
		return nil, err
	}
	if sm.CommandSize(len(plain.Data)) > maxData {
		return nil, report.Errorf("%d bytes of data do not fit a secured command", len(plain.Data))
	}
	plain.Enciphered, plain.Short = true, c.short && len(plain.Le) == 1
	observer, observed := c.transport.(Observer)
	if observed {
		observer.Securing(plain.Command)
	}
	response, err := c.exchange(plain)
	if err != nil {
		c.session = nil
		return nil, err
	}
	if observed {
		observer.Verified(response)
	}
	return response.Bytes(), nil
}

func (c *Channel) exchange(plain sm.Command) (apdu.Response, error) {
	secured, err := apdu.Exchange(c.transport, c.session.WrapCommand(plain))
	if err != nil {
		return apdu.Response{}, err
	}
	if len(secured.Data) == 0 && secured.Status != apdu.OK {
		return apdu.Response{}, report.Errorf("%w: the card answered with a bare %w", ErrBroken, secured.Status)
	}
	response, err := c.session.UnwrapResponse(secured.Data)
	if err != nil {
		return apdu.Response{}, report.Errorf("%w: in the card's answer, %w", ErrBroken, err)
	}
	return response, nil
}

// MaxCommandData returns the most data that a command without Le can carry if
// its whole secured form may have limit bytes. It is 0 if none fit.
func MaxCommandData(limit int) int {
	return sort.Search(maxData, func(n int) bool { return sm.CommandSize(n+1) > min(limit, maxData) })
}

// MaxResponseData returns the most data to ask for if the whole secured
// response may have limit bytes, enciphered or not. It is 0 if none fit.
func MaxResponseData(limit int) int {
	return sort.Search(maxData, func(n int) bool { return sm.ResponseSize(n+1, true) > min(limit, maxData) })
}
