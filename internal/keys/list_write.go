package keys

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// chunkCards is how many cards are gathered for one write.
const chunkCards = 512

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

// Write derives and prints the cards' keys as it goes, with one chunk under way on each core.
func Write(ctx context.Context, w io.Writer, style Style, deriver *kdf.Deriver, cards []iccsn.ICCSN) error {
	frame := style.frame()
	if _, err := io.WriteString(w, frame.head); err != nil {
		return err
	}
	// Chunk i is made in lane i modulo their number, once that lane's last one is written.
	chunks := slices.Collect(slices.Chunk(cards, chunkCards))
	lanes := make([]chan []byte, min(len(chunks), runtime.GOMAXPROCS(0)+1))
	start := func(i int, buffer []byte) {
		go func() { lanes[i%len(lanes)] <- frame.appendCards(buffer[:0], deriver, chunks[i], i == 0) }()
	}
	for i := range lanes {
		lanes[i] = make(chan []byte, 1)
		start(i, nil)
	}
	for i := range chunks {
		text := <-lanes[i%len(lanes)]
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
		if next := i + len(lanes); next < len(chunks) {
			start(next, text)
		}
	}
	_, err := io.WriteString(w, frame.tail)
	return err
}

func (f frame) appendCards(dst []byte, deriver *kdf.Deriver, cards []iccsn.ICCSN, first bool) []byte {
	var keys kdf.Keys
	for i, card := range cards {
		if i > 0 || !first {
			dst = append(dst, f.between...)
		}
		keys = deriver.Derive(card)
		dst = f.appendCard(dst, card, &keys)
	}
	return dst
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
