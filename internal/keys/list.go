package keys

import (
	"context"
	"encoding/hex"
	"errors"
	"iter"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
)

// An Entry is one key as a list states it.
type Entry struct {
	Card iccsn.ICCSN
	Name kdf.Name
	// Digits is the value in upper case, without spaces. It need not be a key.
	Digits string
	// Sheet is empty outside a workbook, and Row is zero in an image.
	Sheet string
	Row   int
}

// Value returns the key, or says why the digits are not one.
func (e Entry) Value() ([]byte, error) {
	for i, r := range []rune(e.Digits) {
		if !strings.ContainsRune(hexDigits, r) {
			return nil, report.Errorf("character %d, %q, is not a hexadecimal digit", i+1, r)
		}
	}
	if want := 2 * e.Name.Pair().Size(); len(e.Digits) != want {
		return nil, report.Errorf("the value has %d digits, not %d", len(e.Digits), want)
	}
	return hex.DecodeString(e.Digits)
}

// Digits returns a key as an [Entry] has it.
func Digits(key []byte) string { return string(appendUpperHex(make([]byte, 0, 64), key)) }

const hexDigits = "0123456789ABCDEF"

// Contents is what a key list or a card image states, right or wrong.
// A long list is not held in memory, but read again for each use.
type Contents struct {
	// File is what messages call the file.
	File report.Message
	// Count is the number of entries.
	Count int
	// Named is set for an image that names a derivation and holds no keys.
	Named *Named

	kept   []Entry     // the first entries, or all of a short list
	book   *sheet.Book // nil for an image
	tables []*table.Table
	faults []error
	wrong  int
}

// maxKept is how many entries are held in memory.
const maxKept = 100_000

func (c *Contents) keep(e Entry) {
	c.Count++
	if c.Count <= maxKept {
		c.kept = append(c.kept, e)
	}
}

// Entries returns the keys in the order of the file. An error ends the sequence.
func (c *Contents) Entries(ctx context.Context) iter.Seq2[Entry, error] {
	if c.Count == len(c.kept) {
		return report.Each(c.kept)
	}
	return func(yield func(Entry, error) bool) {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		count, wanted := 0, true
		again := reading{Contents: &Contents{File: c.File, book: c.book, tables: c.tables}, take: func(e Entry) {
			count++
			if wanted = wanted && yield(e, nil); !wanted {
				stop()
			}
		}}
		err := again.readSheets(ctx, table.Source{})
		if err == nil && (count != c.Count || again.wrong > c.wrong) {
			err = table.ErrChanged
		}
		if err != nil && wanted {
			yield(Entry{}, err)
		}
	}
}

// Close releases the file.
func (c *Contents) Close() error {
	if c.book == nil {
		return nil
	}
	return c.book.Close()
}

// shownFaults is how many of a list's faults are named.
const shownFaults = 50

func (c *Contents) fault(f report.Fault) {
	c.wrong++
	if c.wrong <= shownFaults {
		c.faults = append(c.faults, c.inFile(f))
	}
}

func (c *Contents) inFile(f report.Fault) error { return report.Errorf("%s, %w", c.File, f) }

// Faults names the places that could not be read, and so are missing from the entries.
func (c *Contents) Faults() error {
	err := errors.Join(c.faults...)
	if c.wrong > shownFaults {
		return errors.Join(err, report.Errorf("%d of %d faults are shown", shownFaults, c.wrong))
	}
	return err
}

// A List gives the keys of the cards in a file.
type List struct {
	// Path is that of the file.
	Path  string
	cards map[iccsn.ICCSN]*kdf.Keys
}

// Load reads keys that are to be used, from a file that [Read] takes. It refuses
// the file if a value is not a key, or if a key has two values. An image that names
// its variant gives the keys that follow from the published master keys.
func Load(ctx context.Context, source table.Source) (*List, error) {
	c, err := Read(ctx, source)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	if c.Named != nil {
		keys := kdf.New(c.Named.Variant).Derive(c.Named.Card)
		return &List{source.Path, map[iccsn.ICCSN]*kdf.Keys{c.Named.Card: &keys}}, nil
	}
	l := &List{source.Path, map[iccsn.ICCSN]*kdf.Keys{}}
	for e, err := range c.Entries(ctx) {
		if err != nil {
			return nil, err
		}
		if err := l.add(e); err != nil {
			c.fault(report.Fault{Sheet: e.Sheet, Row: e.Row, Column: report.Phrase(e.Name.String()), Cause: report.Of(err)})
		}
	}
	if err := c.Faults(); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *List) add(e Entry) error {
	value, err := e.Value()
	if err != nil {
		return err
	}
	keys := l.cards[e.Card]
	if keys == nil {
		keys = new(kdf.Keys)
		l.cards[e.Card] = keys
	}
	if earlier := keys.Get(e.Name); earlier != nil && string(earlier) != string(value) {
		return report.Msg("an earlier row has another value for %v", e.Card).Advise("remove the wrong one")
	}
	return keys.Set(e.Name, value)
}

// Keys returns those of a card's keys that the list has. The error wraps [ErrNotListed].
func (l *List) Keys(card iccsn.ICCSN) (kdf.Keys, error) {
	if keys := l.cards[card]; keys != nil {
		return *keys, nil
	}
	return kdf.Keys{}, report.Errorf("card %v is %w %v", card, ErrNotListed, l)
}

// Tell names the list's file.
func (l *List) Tell() report.Message { return report.Msg("the keys in %s", l.Path) }
