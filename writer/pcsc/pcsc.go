// Package pcsc reaches cards through the system's PC/SC service on Linux, macOS
// and Windows. It loads the system's library at run time and needs no cgo.
package pcsc

import (
	"bytes"
	"context"
	"errors"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A Context is a connection to the PC/SC service. It and its cards serve one
// goroutine at a time: open a Context for each reader that works in parallel.
type Context struct {
	lib    *library
	handle handle
}

// Reader is the state of a reader at one moment.
type Reader struct {
	Name    string
	Present bool   // a card is in the reader
	Mute    bool   // the card does not answer to reset
	InUse   bool   // a program is connected to the card
	ATR     []byte // nil without a card
	// Events counts insertions and removals, so it tells a card from the next
	// one with the same ATR. It stays 0 where the service does not count.
	Events uint16
}

// Open connects to the service. Its error wraps [ErrNoLibrary] or
// [ErrNoService] where one of them is missing.
func Open() (*Context, error) {
	lib, err := systemLibrary()
	if err != nil {
		return nil, err
	}
	c := &Context{lib: lib}
	if err := check(lib.establishContext(scopeSystem, 0, 0, &c.handle)); err != nil {
		return nil, err
	}
	return c, nil
}

// Close ends the connection. Close the cards first.
func (c *Context) Close() error { return check(c.lib.releaseContext(c.handle)) }

// Readers returns at least one reader, or an error. Where there is none, the
// error wraps [ErrNoReader].
func (c *Context) Readers() ([]Reader, error) {
	names, err := c.names()
	if err != nil {
		return nil, err
	}
	var readers []Reader
	for _, name := range names {
		reader, err := c.Reader(name)
		if errors.Is(err, ErrNoReader) {
			continue // unplugged since it was listed
		} else if err != nil {
			return nil, err
		}
		readers = append(readers, reader)
	}
	if len(readers) == 0 {
		return nil, noReaders
	}
	return readers, nil
}

// Reader returns the state of the named reader.
func (c *Context) Reader(name string) (Reader, error) {
	state, err := c.state(name)
	if err != nil {
		return Reader{}, err
	}
	return state.describe(name), nil
}

// Wait returns the state of the reader last.Name as soon as it differs from
// last, which may be at once. When ctx ends first, it returns ctx's error.
func (c *Context) Wait(ctx context.Context, last Reader) (Reader, error) {
	// SCardCancel is lost when it comes just before the call that it should end,
	// so the wait goes in short turns. A change ends a turn at once.
	const turnMilliseconds = 200
	for ctx.Err() == nil {
		state, err := c.state(last.Name)
		if err != nil {
			return Reader{}, err
		}
		if now := state.describe(last.Name); !now.equal(last) {
			return now, nil
		}
		state.current = state.event &^ stateChanged
		code := c.lib.getStatusChange(c.handle, turnMilliseconds, state, 1)
		if code != success && code != timeout {
			return Reader{}, readerError(last.Name, code)
		}
		// Where the service does not count, the next look may find another card and no trace of the swap.
		if code == success && last.Present && state.event&(statePresent|stateUnknown) == 0 {
			return state.describe(last.Name), nil
		}
	}
	return Reader{}, ctx.Err()
}

func (c *Context) names() ([]string, error) {
	// Room for 128 names of the longest kind. Asking for the size first would race
	// with a reader that is being plugged in.
	list := make([]char, 128*128)
	size := dword(len(list))
	if err := check(c.lib.listReaders(c.handle, nil, &list[0], &size)); err != nil {
		return nil, err
	}
	return strings.FieldsFunc(decodeText(list[:size]), func(r rune) bool { return r == 0 }), nil
}

func (c *Context) state(name string) (*readerState, error) {
	state := &readerState{reader: cString(name), current: stateUnaware}
	code := c.lib.getStatusChange(c.handle, 0, state, 1)
	if state.event&stateUnknown != 0 {
		code = unknownReader
	}
	if code != success && code != timeout {
		return nil, readerError(name, code)
	}
	return state, nil
}

func (s *readerState) describe(name string) Reader {
	r := Reader{
		Name:    name,
		Present: s.event&statePresent != 0,
		Mute:    s.event&stateMute != 0,
		InUse:   s.event&(stateInUse|stateExclusive) != 0,
		Events:  uint16(s.event >> 16),
	}
	if r.Present {
		r.ATR = bytes.Clone(s.atr[:min(s.atrSize, maxATRSize)])
	}
	return r
}

func (r Reader) equal(o Reader) bool {
	return r.Present == o.Present && r.Mute == o.Mute && r.InUse == o.InUse &&
		r.Events == o.Events && bytes.Equal(r.ATR, o.ATR)
}

func readerError(name string, code Error) error { return report.Errorf("reader %q: %w", name, code) }
