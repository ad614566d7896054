// Package prescription manages the prescriptions of a generation 1 card
// (gemeGK_Fach 1.6.0, chapter 4): eight tickets, and a container that holds
// each one's prescription and its prescriber's certificate.
//
// It does no I/O. An operation changes nothing, but returns the writes that a
// card would get, in an order that is safe to interrupt; see [Write].
//
// The document names no cipher mode, so prescriptions are carried as raw bytes.
package prescription

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/g1"
)

// The number of slots, which count from 1 as records do, and the sizes of the files.
const (
	Slots         = 8
	TicketsSize   = Slots * ticketSize
	ContainerSize = 30000

	ticketSize = 165
)

// Files is the content of a card's two files.
type Files struct {
	Tickets   []byte // EF.eVerordnungTickets, its records in a row
	Container []byte // EF.eVerordnungsContainer
}

// New returns the files of a card without prescriptions.
func New() Files { return Files{make([]byte, TicketsSize), make([]byte, ContainerSize)} }

// A Prescription is what a slot holds.
type Prescription struct {
	Ticket g1.Ticket `json:"ticket"`
	// Data is the prescription as stored: compressed and encrypted by the caller.
	Data g1.Hex `json:"data"`
	// Certificate is the QES certificate and, directly after it, the attribute certificate.
	Certificate g1.Hex `json:"certificate"`
}

// record returns the ticket's bytes, if p can be stored.
func (p Prescription) record() ([]byte, error) {
	record, err := p.Ticket.MarshalBinary()
	switch {
	case err != nil:
		return nil, report.Errorf("the ticket: %w", err)
	case isFree(record):
		return nil, report.Msg("the ticket is all zeros, which marks a free slot").Advise("give it at least a date")
	case len(p.Data) == 0:
		return nil, report.Errorf("the prescription is empty")
	case len(p.Certificate) == 0:
		return nil, report.Errorf("the certificate is empty")
	}
	return record, nil
}

// An Entry is a stored prescription and its place.
type Entry struct {
	Slot          int   `json:"slot"`
	DataAt        Block `json:"data_at"`
	CertificateAt Block `json:"certificate_at"`
	Prescription
}

// List returns copies of the prescriptions, the lowest slot first.
func (f Files) List() ([]Entry, error) {
	s, err := f.space()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for i, p := range s {
		if !p.used() {
			continue
		}
		e := Entry{Slot: i + 1, DataAt: p.data, CertificateAt: p.certificate}
		if err := e.Ticket.UnmarshalBinary(f.record(e.Slot)); err != nil {
			return nil, report.Errorf("the ticket of slot %d: %w", e.Slot, err)
		}
		e.Data, e.Certificate = slices.Clone(p.data.in(f.Container)), slices.Clone(p.certificate.in(f.Container))
		entries = append(entries, e)
	}
	return entries, nil
}

// Room returns the free space, which includes the blocks of deleted prescriptions.
func (f Files) Room() (Room, error) {
	s, err := f.space()
	if err != nil {
		return Room{}, err
	}
	return s.room(), nil
}

// Delete returns the one write that erases a slot's ticket, and with it the key.
// The container stays as it is. A slot with a damaged pointer can be deleted too.
func (f Files) Delete(slot int) ([]Write, error) {
	if err := f.checkSizes(); err != nil {
		return nil, err
	}
	if slot < 1 || slot > Slots {
		return nil, report.Errorf("there is no slot %d: the slots are 1 to %d", slot, Slots)
	}
	if isFree(f.record(slot)) {
		return nil, report.Errorf("slot %d is free already", slot)
	}
	return []Write{{Command: EraseRecord, Record: slot}}, nil
}

func (f Files) record(slot int) []byte { return f.Tickets[(slot-1)*ticketSize : slot*ticketSize] }

func isFree(record []byte) bool { return len(bytes.TrimLeft(record, "\x00")) == 0 }

func (f Files) checkSizes() error {
	if len(f.Tickets) != TicketsSize {
		return report.Errorf("EF.eVerordnungTickets has %d bytes, not %d", len(f.Tickets), TicketsSize)
	}
	if len(f.Container) != ContainerSize {
		return report.Errorf("EF.eVerordnungsContainer has %d bytes, not %d", len(f.Container), ContainerSize)
	}
	return nil
}

// space reads the pointers of the slots that have a ticket, and checks that their blocks lie
// in the container and do not overlap. Only a whole certificate may be shared.
func (f Files) space() (s space, err error) {
	if err := f.checkSizes(); err != nil {
		return s, err
	}
	type use struct {
		Block
		slot        int
		certificate bool
	}
	describe := func(u use) report.Message {
		if u.certificate {
			return report.Msg("the certificate of slot %d (offsets %d to %d)", u.slot, u.Start, u.End)
		}
		return report.Msg("the prescription of slot %d (offsets %d to %d)", u.slot, u.Start, u.End)
	}
	const advice = "check that both files are of one card, or delete that slot"
	var seen []use
	for slot := 1; slot <= Slots; slot++ {
		if isFree(f.record(slot)) {
			continue
		}
		p := readPointer(f.Container, slot)
		for _, u := range []use{{p.data, slot, false}, {p.certificate, slot, true}} {
			if u.Start < firstBlock || u.End < u.Start || u.End >= ContainerSize {
				return s, report.Msg("%s is not a block within %d to %d", describe(u), firstBlock, ContainerSize-1).Advise(advice)
			}
			for _, other := range seen {
				shared := u.certificate && other.certificate && u.Block == other.Block
				if !shared && u.overlaps(other.Block) {
					return s, report.Msg("%s overlaps %s", describe(u), describe(other)).Advise(advice)
				}
			}
			seen = append(seen, u)
		}
		s[slot-1] = p
	}
	return s, nil
}
