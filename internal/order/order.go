// Package order reads the spreadsheet that asks for cards: its columns and
// settings, the faults in them, and the numbers for the rows that state none.
//
// An order is streamed, never held. Once it is open, [Order.Read],
// [Order.Check] and [Order.Record] may run on many rows at once.
package order

import (
	"errors"
	"hash/maphash"
	"iter"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// The sheets of a workbook.
const (
	cardsSheet    = table.CardsSheet
	settingsSheet = "Einstellungen"
)

// ErrChanged means that two readings of an order differ.
var ErrChanged = table.ErrChanged

// Order is an open order.
type Order struct {
	// Settings are those of the flags and the workbook, with their defaults.
	Settings batch.Settings
	// Issuer is nil for cards without certificates. Set it between readings.
	Issuer *pki.Issuer

	book  *sheet.Book
	path  string
	sheet string

	table *table.Table
	// header has an entry for each position: nil where no column is known.
	header   []*Column
	named    []bool
	position map[*Column]int

	flags Flags
	given map[*Setting]given
	// folders are those whose files a cell may name. The first is the order's.
	folders []string
	// can is the setting: six digits, auto, or empty.
	can    string
	photos photos

	// size is the file's at the start; digest is the hash of the cells, once a
	// reading is complete.
	size     int64
	seed     maphash.Seed
	digest   uint64
	complete bool
}

// Open reads an order's settings and header, and adds their faults to found.
// The error is for a file that cannot be read at all.
func Open(path string, flags Flags, found *Findings) (*Order, error) {
	book, err := sheet.Open(path, flags.Reading())
	if err != nil {
		return nil, err
	}
	return open(book, path, flags, found)
}

// OpenValues is [Open] for an order in memory.
func OpenValues(values *Values, flags Flags, found *Findings) (*Order, error) {
	var err error
	if flags.Stdin, err = values.workbook(); err != nil {
		return nil, err
	}
	book, err := sheet.Open("-", flags.Reading())
	if err != nil {
		return nil, err
	}
	return open(book, filepath.Join(values.Folder, "-"), flags, found)
}

func open(book *sheet.Book, path string, flags Flags, found *Findings) (*Order, error) {
	o := &Order{book: book, path: path, size: fileSize(path), seed: maphash.MakeSeed()}
	o.photos.examined = map[string]func() (picture.DPI, error){}
	if assumed := book.Assumed(); assumed != "" {
		found.Warn(Fault{Kind: Assumed, Cause: assumed})
	}
	if err := errors.Join(o.readSettings(flags, found), o.readHeader(found)); err != nil {
		return nil, errors.Join(err, book.Close())
	}
	return o, nil
}

// Close closes the file.
func (o *Order) Close() error { return o.book.Close() }

func findSheet(book *sheet.Book, name string) (string, bool) {
	for _, s := range book.Sheets() {
		if fold(s) == fold(name) {
			return s, true
		}
	}
	return "", false
}

// Lines yields the cells of each card. If they are not those of the first
// complete reading, it ends with [ErrChanged].
func (o *Order) Lines() iter.Seq2[sheet.Row, error] {
	return func(yield func(sheet.Row, error) bool) {
		if len(o.position) == 0 {
			return
		}
		var hash maphash.Hash
		hash.SetSeed(o.seed)
		for line, err := range o.table.Rows() {
			if err != nil {
				yield(line, err)
				return
			}
			hashLine(&hash, line)
			if !yield(line, nil) {
				return
			}
		}
		if o.complete && (hash.Sum64() != o.digest || fileSize(o.path) != o.size) {
			yield(sheet.Row{}, ErrChanged)
			return
		}
		o.digest, o.complete = hash.Sum64(), true
	}
}

// fileSize shows rows that were appended, which an open book does not see. It
// is zero for what is no plain file, such as standard input.
func fileSize(path string) int64 {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	return info.Size()
}

func hashLine(hash *maphash.Hash, line sheet.Row) {
	maphash.WriteComparable(hash, line.Number)
	for _, cell := range line.Cells {
		_ = hash.WriteByte(byte(cell.Kind)) // a hash never fails
		_, _ = hash.WriteString(cell.Text)
	}
}
