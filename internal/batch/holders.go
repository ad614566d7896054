package batch

import (
	"bytes"
	"cmp"
	"html"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Holder is a card with the full name of its person.
type Holder struct {
	Identity
	Name string
}

// holdersAtOnce is how many cards a core takes at a time.
const holdersAtOnce = 256

// A holderChunk is some cards, each with the text that has its name.
type holderChunk struct {
	holders []Holder
	texts   [][]byte
	err     error
}

// Holders checks every line, and returns the cards in the sequence of the order's rows.
func (b *Batch) Holders() ([]Holder, error) { return b.holders(func(line) error { return nil }) }

// IndexAndHolders gives the results of [Batch.Index] and [Batch.Holders] from one reading.
func (b *Batch) IndexAndHolders() (*Index, []Holder, error) {
	x := b.newIndex()
	holders, err := b.holders(x.add)
	return x, holders, err
}

func (b *Batch) holders(visit func(line) error) ([]Holder, error) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	var chunks []*holderChunk
	chunk := new(holderChunk)
	start := func(full *holderChunk) {
		chunks = append(chunks, full)
		group.Go(func() error {
			full.err = b.name(full)
			return full.err
		})
	}
	err := b.scan(func(l line) error {
		if b.checksums != nil {
			l.text = digitsOf(l.text, layout.PD)
		}
		chunk.holders = append(chunk.holders, Holder{Identity: l.Identity})
		chunk.texts = append(chunk.texts, bytes.Clone(l.text))
		if len(chunk.holders) == holdersAtOnce {
			start(chunk)
			chunk = new(holderChunk)
		}
		return visit(l)
	})
	start(chunk)
	err = cmp.Or(err, group.Wait())
	var holders []Holder
	for _, chunk := range chunks {
		if chunk.err != nil { // the first in the file, whichever core was faster
			return nil, chunk.err
		}
		holders = append(holders, chunk.holders...)
	}
	return holders, err
}

func (b *Batch) name(chunk *holderChunk) (err error) {
	name := b.nameInPD
	if b.checksums == nil {
		name = b.nameInRecord
	}
	for i := range chunk.holders {
		h := &chunk.holders[i]
		if h.Name, err = name(h.ICCSN, chunk.texts[i]); err != nil {
			return err
		}
	}
	chunk.texts = nil
	return nil
}

func (b *Batch) nameInRecord(n iccsn.ICCSN, text []byte) (string, error) {
	r, err := b.decode(n, text)
	if err != nil {
		return "", err
	}
	person, err := vsd.Parse(r.Card(b.Settings.Generation))
	return person.FullName(), err
}

// nameInPD needs no XML parser, since a checksum has shown that the document is as a build writes it.
func (b *Batch) nameInPD(n iccsn.ICCSN, digits []byte) (string, error) {
	var file layout.Hex
	if err := file.UnmarshalText(digits); err != nil {
		return "", b.damagedAt(n, err)
	}
	xml, err := gzipdoc.Unpack(file)
	if err != nil {
		return "", b.damagedAt(n, err)
	}
	value := func(tag string) string { return html.UnescapeString(latin9.Decode(between(xml, tag, '<'))) }
	return cardname.Name{
		Titel: value("<Titel>"), Vorname: value("<Vorname>"), Namenszusatz: value("<Namenszusatz>"),
		Vorsatzwort: value("<Vorsatzwort>"), Nachname: value("<Nachname>"),
	}.String(), nil
}
