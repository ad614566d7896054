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

// A notation is one way to write a list.
type notation struct {
	head, between, tail string
	appendCard          func(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte
}

func notationOf(format report.Format) notation {
	switch format {
	case report.CSV:
		return notation{head: CSVHeader(), appendCard: AppendCSV}
	case report.JSON:
		return notation{head: "[", between: ",", tail: "\n]\n", appendCard: appendJSON}
	default:
		return notation{head: fmt.Sprintf(tableRow, iccsnField, "key", "value"), appendCard: appendTable}
	}
}

// Write derives and prints the cards' keys as it goes. A table has one key a
// line, CSV is keys.csv, and JSON is an array with the fields of keys.csv.
func Write(ctx context.Context, w io.Writer, format report.Format, deriver *kdf.Deriver, cards []iccsn.ICCSN) error {
	notation := notationOf(format)
	chunk := []byte(notation.head)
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
			chunk = append(chunk, notation.between...)
		}
		keys = deriver.Derive(card)
		chunk = notation.appendCard(chunk, card, &keys)
	}
	_, err := w.Write(append(chunk, notation.tail...))
	return err
}

// tableRow is as wide as an ICCSN and a key's name.
const tableRow = "%-20s  %-17s  %s\n"

func appendTable(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	for _, name := range kdf.Names() {
		dst = fmt.Appendf(dst, tableRow, n, name, appendUpperHex(nil, keys.Get(name)))
	}
	return dst
}

func appendJSON(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	dst = fmt.Appendf(dst, "\n  {\n    %q: %q", iccsnField, n)
	for _, name := range kdf.Names() {
		dst = fmt.Appendf(dst, ",\n    %q: \"%X\"", name, keys.Get(name))
	}
	return append(dst, "\n  }"...)
}
