package script

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A part of a line gives some of a command's bytes.
type part func(*filling) ([]byte, error)

// filling is what the parts of one command draw on.
type filling struct {
	card *Card
	// The piece that the command carries, if its line has pieces.
	piece  []byte
	offset int
	last   bool
}

func literal(data []byte) part { return func(*filling) ([]byte, error) { return data, nil } }

func currentPiece(f *filling) ([]byte, error) { return f.piece, nil }

// positions are the placeholders that say which piece a command carries.
var positions = map[string]part{
	"offset":  func(f *filling) ([]byte, error) { return word(f.offset), nil },
	"chain":   chained(0),
	"chain80": chained(apdu.ClaProprietary),
}

// chained gives a class byte, with the bit of command chaining on all pieces but the last.
func chained(class byte) part {
	const more = 0x10
	return func(f *filling) ([]byte, error) {
		if f.last {
			return []byte{class}, nil
		}
		return []byte{class | more}, nil
	}
}

func word(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

// A lengthCoding is the word before the bracket: len, len2 or ber.
type lengthCoding string

// measured gives the length of some parts, and then the parts.
func measured(coding lengthCoding, content []part) part {
	return func(f *filling) ([]byte, error) {
		data, err := f.join(content)
		switch n := len(data); {
		case err != nil:
			return nil, err
		case n > math.MaxUint16 || n > math.MaxUint8 && coding == "len":
			return nil, report.Msg("%d bytes are too many for %s()", n, coding).Advise("send them in pieces, as in {EF.PD by 200}")
		case coding == "len":
			return append([]byte{byte(n)}, data...), nil
		case coding == "len2":
			return append(word(n), data...), nil
		}
		const anyTag = 0x04
		return tlv.Encode(anyTag, data)[1:], nil
	}
}

func (f *filling) join(parts []part) (joined []byte, err error) {
	for _, part := range parts {
		data, err := part(f)
		if err != nil {
			return nil, err
		}
		joined = append(joined, data...)
	}
	return joined, nil
}

// Fill returns the commands for a card, none of them longer than limit unless
// that is 0. Its error names the lines that cannot be filled in.
func (s *Script) Fill(card *Card, limit int) (*Program, error) {
	p := &Program{script: s}
	var faults []error
	for _, step := range s.steps {
		commands, err := step.fill(card, limit)
		if err != nil {
			faults = append(faults, s.errorAt(step.line, report.Errorf("for card %v, %w", card.ICCSN, err)))
		}
		p.Commands = append(p.Commands, commands...)
	}
	if len(faults) > 0 {
		return nil, join(faults)
	}
	if len(p.Commands) == 0 {
		return nil, report.Errorf("%s has no command for card %v, since none of its conditions holds", s.path, card.ICCSN)
	}
	return p, nil
}

func (s *step) fill(card *Card, limit int) (commands []Command, err error) {
	for _, need := range s.needs {
		if data, err := need.of(card); len(data) == 0 {
			return nil, err
		}
	}
	f, pieces := filling{card: card}, [][]byte{nil}
	if s.pieces != nil {
		whole, err := s.pieces.fill(&f)
		if err != nil {
			return nil, err
		}
		pieces = slices.Collect(slices.Chunk(whole, s.pieceSize))
	}
	for i, piece := range pieces {
		f.piece, f.offset, f.last = piece, i*s.pieceSize, i == len(pieces)-1
		data, err := f.join(s.parts)
		if err == nil {
			err = checkCommand(data, limit)
		}
		if err != nil {
			return nil, err
		}
		commands = append(commands, Command{Line: s.line, Bytes: data, expect: s.expect})
	}
	return commands, nil
}

func checkCommand(data []byte, limit int) error {
	if _, err := apdu.ParseCommand(data); err != nil {
		return report.Msg("the %d bytes are not a command", len(data)).Advise("give a header of 4 bytes, the data in len(...), and then Le")
	}
	if limit > 0 && len(data) > limit {
		return report.Msg("the command has %d bytes, and the limit is %d", len(data), limit).Advise("send smaller pieces")
	}
	return nil
}
