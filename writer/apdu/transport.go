package apdu

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// A Transport carries commands to one card: a reader, or a card in software.
type Transport interface {
	// Transmit sends a command and returns the response with its status word.
	Transmit(command []byte) ([]byte, error)
}

// What a [Transport]'s errors wrap when the card has lost its state.
var (
	ErrRemoved = errors.New("the card was removed")
	ErrReset   = errors.New("another program reset the card")
)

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
		return Response{}, fmt.Errorf("%w: its answer has no status word", ErrRemoved)
	}
	end := len(b) - 2
	return Response{b[:end:end], Status(binary.BigEndian.Uint16(b[end:]))}, nil
}

// Exchange sends a command. A status word that refuses it is part of the
// response, and no error.
func Exchange(t Transport, c Command) (Response, error) {
	answer, err := t.Transmit(c.Bytes())
	if err != nil {
		return Response{}, err
	}
	return ParseResponse(answer)
}
