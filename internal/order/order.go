// Package order reads the spreadsheet that asks for cards: its columns and
// settings, the faults in them, and the numbers for the rows that state none.
//
// An order is streamed, never held. Each step takes the result of the one before:
//
//   - An [Order] is the open table with its settings. It yields lines.
//   - A [Checker] reads a line into a [Row], and finds the faults of that row.
//   - [Stated] collects the numbers that rows state, and allocates the others as [Numbers].
//   - A [Maker] turns a line and its numbers into a card.
//   - A [List] writes the delivery list.
package order

import (
	"errors"
	"hash/maphash"
	"iter"
	"os"
	"path/filepath"
	"sync"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// The sheets of a workbook.
const (
	// CardsSheet is the sheet of cards in the workbooks that are written.
	CardsSheet    = table.CardsSheet
	settingsSheet = "Einstellungen"
)

// ErrChanged means that two readings of an order differ.
var ErrChanged = table.ErrChanged

// Order is an open order.
type Order struct {
	// Folders give the files that its cells name.
	Folders Folders

	rows   rowReader
	table  *table.Table
	strays strays
	path   string
	close  func() error
	// only is nil unless the order was narrowed to these lines.
	only []sheet.Row

	// size is that of the file when it was opened.
	size int64
	// digest is the hash of the cells, once a reading is complete.
	digest   uint64
	seed     maphash.Seed
	complete bool
}

// Open reads an order's settings and header, and adds their faults to found.
// The error is for a file that cannot be read at all.
func Open(path string, options Options, found *Findings) (*Order, error) {
	if err := options.Confine(path); err != nil {
		return nil, report.Errorf("%s: %w", path, err)
	}
	return open(path, filepath.Dir(path), options, found)
}

// open takes the files that cells name from folder.
func open(path, folder string, options Options, found *Findings) (*Order, error) {
	if options.Profiles != "" {
		if err := options.Confine(options.Profiles); err != nil {
			return nil, report.Errorf("%s: %w", options.Profiles, err)
		}
	}
	folders, err := options.folders(folder)
	if err != nil {
		return nil, err
	}
	book, err := sheet.Open(path, options.Reading())
	if err != nil {
		return nil, err
	}
	if assumed := book.Warning(); !assumed.IsZero() {
		found.Warn(report.Fault{Kind: Assumed, Cause: assumed})
	}
	terms, termsErr := readTerms(book, options, folders, found)
	cards, cardsErr := findCards(book)
	profiles, profilesErr := readProfiles(book, options, found)
	if err := errors.Join(termsErr, cardsErr, profilesErr); err != nil {
		return nil, errors.Join(err, book.Close())
	}
	checkHeader(cards, found)
	header := headerOf(cards)
	strays, err := findStrays(cards, header, found)
	if err != nil {
		return nil, errors.Join(err, book.Close())
	}
	return &Order{
		Folders: folders, rows: rowReader{header, terms, &sources{profiles: profiles, folders: folders}}, table: cards, strays: strays,
		path: path, close: sync.OnceValue(book.Close), size: fileSize(path), seed: maphash.MakeSeed(),
	}, nil
}

// Settings returns those of the options and the workbook, with their defaults.
func (o *Order) Settings() batch.Settings { return o.rows.Settings }

// HasPhotos reports whether the order has the column Foto.
func (o *Order) HasPhotos() bool { return o.rows.has(photoColumn) }

// Review adds the faults of merged cells and the warnings of hidden rows and unused
// profiles. They show only in a complete reading, so it makes one if there has been none.
func (o *Order) Review(found *Findings) error {
	if !o.complete {
		if err := o.table.Scan(); err != nil {
			return err
		}
	}
	found.Add(ofKind(Merged, o.table.MergedCells())...)
	found.Warn(ofKind(Hidden, o.table.HiddenRows())...)
	if o.only == nil {
		found.Warn(o.rows.sources.unused()...)
	}
	return nil
}

// Close closes the file. It may be called more than once.
func (o *Order) Close() error { return o.close() }

func findSheet(book *sheet.Book, name string) (string, bool) {
	for _, s := range book.Sheets() {
		if table.Fold(s) == table.Fold(name) {
			return s, true
		}
	}
	return "", false
}

// Lines yields the cells of each card. If they are not those of the first
// complete reading, it ends with [ErrChanged].
func (o *Order) Lines() iter.Seq2[sheet.Row, error] {
	if o.only != nil {
		return o.narrowed
	}
	return func(yield func(sheet.Row, error) bool) {
		if o.table.Known() == 0 {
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
// is zero for anything but a plain file, such as standard input.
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
