package apdu

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// A Transport carries commands to one card: a reader, or a card in software.
type Transport interface {
	// Transmit sends a command and returns the response with its status word.
	Transmit(command []byte) ([]byte, error)
}

// What a [Transport]'s errors wrap when the card has lost its state.
var (
	ErrRemoved = report.Errorf("the card was removed")
	ErrReset   = report.Errorf("another program reset the card")
)

// ErrNotCarried is what a [Transport]'s error wraps when the reader has failed on
// one exchange, as one without extended length does. The card may have run the
// command, and the next exchange may work.
var ErrNotCarried = report.Errorf("the exchange with the card failed")

// Response is a response APDU.
type Response struct {
	Data   []byte
	Status Status
}

// Bytes returns the data followed by the status word.
func (r Response) Bytes() []byte {
	return binary.BigEndian.AppendUint16(slices.Clone(r.Data), uint16(r.Status))
}

// ParseResponse splits off the status word. Data points into b.
func ParseResponse(b []byte) (Response, error) {
	if len(b) < 2 {
		// Readers report a card pulled in mid-command as a success with too few bytes.
		return Response{}, report.Errorf("%w: its answer has no status word", ErrRemoved)
	}
	end := len(b) - 2
	return Response{b[:end:end], Status(binary.BigEndian.Uint16(b[end:]))}, nil
}

// The first bytes of the status words by which a card asks for another command.
const (
	moreData = 0x61 // 61xx: GET RESPONSE fetches xx more bytes
	wrongLe  = 0x6C // 6Cxx: the command was not run, and needs Le = xx
)

// mostParts is how often GET RESPONSE is sent for one command. That fetches the
// longest response in parts of 256 bytes, and ends an endless one within seconds.
const mostParts = WildcardExtended / WildcardShort

// Exchange sends a command and returns its whole response: it follows 61xx with
// GET RESPONSE, and repeats the command with the length of a 6Cxx. A status word
// that refuses the command is part of the response, and not an error.
func Exchange(t Transport, c Command) (Response, error) {
	whole, err := exchangeWithLe(t, c)
	for parts := 1; err == nil && whole.Status>>8 == moreData; parts++ {
		var part Response
		part, err = exchangeWithLe(t, Command{CLA: plainClass(c.CLA), INS: InsGetResponse, Ne: whole.Status.length()})
		whole = Response{append(whole.Data, part.Data...), part.Status}
		if len(whole.Data) > WildcardExtended || (len(part.Data) == 0 || parts == mostParts) && part.Status>>8 == moreData {
			err = report.Errorf("the card's answer does not end: it still says %04X after %d bytes", uint16(part.Status), len(whole.Data))
		}
	}
	if err != nil {
		return Response{}, err
	}
	return whole, nil
}

// exchangeWithLe repeats a secured command as it is, since no MAC covers the outer Le.
func exchangeWithLe(t Transport, c Command) (Response, error) {
	r, err := exchangeOnce(t, c)
	if err != nil || r.Status>>8 != wrongLe || len(r.Data) > 0 {
		return r, err
	}
	c.Ne = r.Status.length()
	return exchangeOnce(t, c)
}

func exchangeOnce(t Transport, c Command) (Response, error) {
	answer, err := t.Transmit(c.Bytes())
	if err != nil {
		return Response{}, err
	}
	return ParseResponse(answer)
}

// length returns the xx of 61xx or 6Cxx.
func (s Status) length() int { return cmp.Or(int(s&0xFF), WildcardShort) }

// plainClass keeps a class byte's logical channel, and drops secure messaging and chaining.
func plainClass(cla byte) byte {
	if cla&0x40 != 0 { // channels 4 to 19
		return cla & 0x4F
	}
	return cla & 0x03
}
