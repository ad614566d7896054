package keylist

import (
	"context"
	"fmt"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// chunkSize is how much output is gathered for one write.
const chunkSize = 64 << 10

// Style says how a list is written.
type Style struct {
	// Format gives one key a line in a table, keys.csv in CSV, and an array with
	// the fields of keys.csv in JSON.
	Format report.Format
	// CheckValues puts each key's check value in its place.
	CheckValues bool
	// Declaration puts the notation of gemSpec_TK_FD in place of a table.
	Declaration bool
}

// A frame is what stands around the cards of a list, and how each is written.
type frame struct {
	head, between, tail string
	appendCard          func(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte
}

func (s Style) frame() frame {
	switch {
	case s.Format == report.CSV:
		return frame{head: CSVHeader(), appendCard: s.appendCSV}
	case s.Format == report.JSON:
		return frame{head: "[", between: ",", tail: "\n]\n", appendCard: s.appendJSON}
	case s.Declaration:
		return frame{appendCard: s.appendDeclaration}
	case s.CheckValues:
		return frame{head: fmt.Sprintf(tableRow, iccsnField, "key", "kcv"), appendCard: s.appendTable}
	}
	return frame{head: fmt.Sprintf(tableRow, iccsnField, "key", "value"), appendCard: s.appendTable}
}

// Write derives and prints the cards' keys as it goes.
func Write(ctx context.Context, w io.Writer, style Style, deriver *kdf.Deriver, cards []iccsn.ICCSN) error {
	frame := style.frame()
	chunk := []byte(frame.head)
	var keys kdf.Keys
	for i, card := range cards {
		if len(chunk) >= chunkSize {
			if err := ctx.Err(); err != nil {
				return err
			}
			if _, err := w.Write(chunk); err != nil {
				return err
			}
			chunk = chunk[:0]
		}
		if i > 0 {
			chunk = append(chunk, frame.between...)
		}
		keys = deriver.Derive(card)
		chunk = frame.appendCard(chunk, card, &keys)
	}
	_, err := w.Write(append(chunk, frame.tail...))
	return err
}

func (s Style) appendValue(dst []byte, keys *kdf.Keys, name kdf.Name) []byte {
	if !s.CheckValues {
		return appendUpperHex(dst, keys.Get(name))
	}
	value, _ := keys.CheckValue(name) // a deriver gives every key
	return appendUpperHex(dst, value[:])
}

func (s Style) appendDeclaration(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	dst = fmt.Appendf(dst, "\n%s = %v\n", iccsnField, n)
	for _, name := range kdf.Names() {
		dst = fmt.Appendf(dst, "%v = %s\n", name, s.appendValue(nil, keys, name))
	}
	return dst
}

// tableRow is as wide as an ICCSN and a key's name.
const tableRow = "%-20s  %-17s  %s\n"

func (s Style) appendTable(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	for _, name := range kdf.Names() {
		dst = fmt.Appendf(dst, tableRow, n, name, s.appendValue(nil, keys, name))
	}
	return dst
}

func (s Style) appendJSON(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	dst = fmt.Appendf(dst, "\n  {\n    %q: %q", iccsnField, n)
	for _, name := range kdf.Names() {
		dst = fmt.Appendf(dst, ",\n    %q: %q", name, s.appendValue(nil, keys, name))
	}
	return append(dst, "\n  }"...)
}
