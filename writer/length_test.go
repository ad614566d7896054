package writer_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

const notTransacted, genFailure = pcsc.Error(0x80100016), pcsc.Error(0x1F)

// faultyReader fails on the commands of extended length that it is told to.
type faultyReader struct {
	card apdu.Transport
	// fault is the error for such a command. Without one, the reader answers 6700.
	fault error
	// bySize fails only on a command of more than 261 bytes, as the CCID driver does.
	bySize bool
	// arrives lets the card run the command first.
	arrives bool
	// spares is the number of such commands that get through before.
	spares int
	// then is the error for every command after the failure.
	then error

	failures int
	// changes counts the commands that could change the card, and late the extended ones after the failure.
	changes, late int
}

func (r *faultyReader) Transmit(command []byte) ([]byte, error) {
	if r.failures > 0 && r.then != nil {
		return nil, r.then
	}
	c := must(apdu.ParseCommand(command))
	if slices.Contains([]byte{apdu.InsUpdateBinary, apdu.SetLogicalEOF(0, 0).INS, apdu.Activate().INS, apdu.Deactivate().INS}, c.INS) {
		r.changes++
		if c.Extended() {
			r.late += r.failures
		}
	}
	affected := c.Extended() && (!r.bySize || len(command) > 261)
	if affected {
		r.spares--
	}
	if !affected || r.spares >= 0 {
		return r.card.Transmit(command)
	}
	r.failures++
	if r.arrives {
		must(r.card.Transmit(command))
	}
	if r.fault == nil {
		return apdu.Response{Status: apdu.WrongLength}.Bytes(), nil
	}
	return nil, r.fault
}

var shortReaders = map[string]faultyReader{
	"80100016":           {fault: notTransacted},
	"a Win32 code":       {fault: genFailure},
	"the answer is lost": {fault: notTransacted, arrives: true},
}

func TestAShortReaderReadsAllThatNeedsNoChannel(t *testing.T) {
	for name, reader := range shortReaders {
		t.Run(name, func(t *testing.T) {
			reader.card = chip(oldContent(false))
			s := must(writer.Open(&reader))
			must(s.Authenticate(kdf.VSD, &keys))
			got, err := s.ReadFiles(layout.PD, layout.VD, layout.StatusVD)
			if err != nil || !sameFiles(got, oldContent(false), layout.PD, layout.VD, layout.StatusVD) {
				t.Errorf("got other files than the card's, and %v", err)
			}
			if _, err := s.ReadFiles(layout.GVD); !errors.Is(err, writer.ErrShortReader) || writer.Lost(err) {
				t.Errorf("EF.GVD: got %v, want ErrShortReader in a session that goes on", err)
			}
			if err := s.SetLock(true, &keys); err != nil {
				t.Errorf("lock: %v", err)
			}
			if reader.failures != 1 {
				t.Errorf("got %d failed commands, want 1", reader.failures)
			}
		})
	}
}

func TestAShortReaderLeavesACardUntouched(t *testing.T) {
	readers := map[string]faultyReader{"6700": {}, "the driver resets the card": {fault: genFailure, then: apdu.ErrReset}}
	for name, reader := range shortReaders {
		readers[name] = reader
	}
	for name, reader := range readers {
		for _, locked := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", locked ", locked), func(t *testing.T) {
				reader := reader
				reader.card = chip(oldContent(locked))
				_, err := write(&reader, writer.Job{Target: newContent(false), Before: func(layout.Card) error {
					return errors.New("a backup was made without EF.GVD")
				}})
				if !errors.Is(err, writer.ErrShortReader) || !strings.HasSuffix(err.Error(), "261") || strings.Contains(err.Error(), "again") {
					t.Errorf("got %v, want ErrShortReader with the limit as its only advice", err)
				}
				if reader.changes != 0 {
					t.Errorf("got %d changing commands, want none", reader.changes)
				}
			})
		}
	}
}

func TestAWriteGoesOnInShortPiecesIfOnlyLongCommandsFail(t *testing.T) {
	for name, reader := range shortReaders {
		t.Run(name, func(t *testing.T) {
			card, target := chip(oldContent(true)), newContent(false)
			reader.card, reader.bySize = card, true
			result, err := write(&reader, writer.Job{Target: target})
			if err != nil || len(result.Unverified) > 0 || reader.failures != 1 {
				t.Errorf("got %v, %v unverified and %d failed commands, want all verified after 1", err, result.Unverified, reader.failures)
			}
			expect(t, card, target)
		})
	}
}

func TestNoLongChangeFollowsAFailureOfExtendedLength(t *testing.T) {
	for _, arrives := range []bool{false, true} {
		for spares := 0; ; spares++ {
			card := chip(oldContent(true))
			reader := &faultyReader{card: card, fault: genFailure, arrives: arrives, spares: spares}
			job := writer.Job{Target: newContent(false)}
			_, err := write(reader, job)
			if reader.failures == 0 {
				break
			}
			// Only the last read-back, of the status, needs no channel.
			if err == nil {
				expect(t, card, job.Target)
			} else if !errors.Is(err, writer.ErrShortReader) || !strings.HasSuffix(err.Error(), "261") {
				t.Errorf("after %d commands: got %v, want ErrShortReader with the limit", spares, err)
			}
			if reader.late > 0 {
				t.Errorf("after %d commands: got %d long changes after the failure, want none", spares, reader.late)
			}
			card.Reset()
			must(write(card, job))
			expect(t, card, job.Target)
		}
	}
}

func TestAPulledCardOrDeadReaderIsNotTakenForAShortReader(t *testing.T) {
	for _, then := range []error{apdu.ErrRemoved, pcsc.Error(0x80100017), notTransacted} {
		_, err := writer.Read(&faultyReader{card: chip(oldContent(false)), fault: notTransacted, then: then})
		if !errors.Is(err, then) || !writer.Lost(err) || errors.Is(err, writer.ErrShortReader) {
			t.Errorf("got %v, want a session that is lost by %v", err, then)
		}
		if got, want := strings.HasSuffix(err.Error(), "261"), errors.Is(then, apdu.ErrNotCarried); got != want {
			t.Errorf("got %v, want the limit named only if the reader may hang", err)
		}
	}
}
