package browse

import (
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/deliver"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Card is all that a batch knows of a card, without keys and PINs.
type Card struct {
	status.Card
	Virtual bool
	// Locked is true if DF.HCA is locked before the update.
	Locked bool
	// TestCase is the name of the category, or zero.
	TestCase report.Message
	// Values are the elements of the VSD that the card has before its update.
	Values  []Value
	Changes []deliver.Change
	// Entries are the NFD and the DPE.
	Entries      []read.Entry
	Certificates []Certificate
	// CertificateRule is what the category demands of the certificates, or zero.
	CertificateRule report.Message
	History         []status.Event
	// Reservations are what the state alone does not tell.
	Reservations []report.Message
	// Successor and Predecessor are nil unless the card was replaced, or replaces another.
	Successor, Predecessor *batch.Replacement
	// Previous and Next are its neighbours in the batch. Each is nil at an end.
	Previous, Next *iccsn.ICCSN
}

// A Value is an element of the VSD as the card stores it.
type Value struct {
	Element vsd.Element
	Text    string
	// Meaning is what the schema says of a code, or empty.
	Meaning string
}

// A Certificate is an X.509 or CV certificate of a card.
type Certificate struct {
	File                layout.Name
	Holder, Issuer      string
	NotBefore, NotAfter time.Time
}

// Card returns one card. The error for an unknown one wraps [batch.ErrNotInBatch].
func (b *Batch) Card(n iccsn.ICCSN) (*Card, error) {
	r, err := b.record(n)
	if err != nil {
		return nil, err
	}
	progress, err := b.progress()
	if err != nil {
		return nil, err
	}
	g := b.Settings.Generation
	chip, updated := r.Card(g), r.After().Card(g)
	before, err := vsd.Parse(chip)
	if err != nil {
		return nil, err
	}
	after, err := vsd.Parse(updated)
	if err != nil {
		return nil, err
	}
	c := &Card{
		Card:    progress.of(batch.Holder{Identity: r.Identity, Name: before.FullName()}),
		Virtual: r.Virtual, Locked: r.Locked, Values: values(&before), Entries: read.EntriesOf(chip),
		Changes: deliver.Changes(&before, &after, catalog.Lock{Before: chip.Locked, After: updated.Locked}),
	}
	if category, ok := catalog.Lookup(r.Category); ok {
		c.TestCase = category.Name()
	}
	if r.Certificates != nil {
		c.CertificateRule = r.Certificates.Tell()
	}
	if c.Certificates, err = certificates(chip); err != nil {
		return nil, err
	}
	if c.History, err = status.History(b.Batch, n); err != nil {
		return nil, err
	}
	c.Reservations = progress.journal.Card(n).Reservations()
	if replacement, ok := progress.replaced[n]; ok {
		c.Successor = &replacement
	}
	return c, b.addRelatives(c)
}

func (b *Batch) addRelatives(c *Card) error {
	index, _, err := b.cards(false)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(index.Cards, func(e batch.Entry) bool { return e.ICCSN == c.ICCSN })
	if at > 0 {
		c.Previous = new(index.Cards[at-1].ICCSN)
	}
	if at+1 < len(index.Cards) {
		c.Next = new(index.Cards[at+1].ICCSN)
	}
	predecessors, err := b.Predecessors()
	if i := slices.IndexFunc(predecessors, func(r batch.Replacement) bool { return r.Successor == c.ICCSN }); i >= 0 {
		c.Predecessor = &predecessors[i]
	}
	return err
}

func values(d *vsd.Data) (all []Value) {
	for _, e := range vsd.Elements() {
		v := Value{Element: e, Text: d.Get(e)}
		if v.Text == "" {
			continue
		}
		for _, code := range e.Codes() {
			if code.Value == v.Text {
				v.Meaning = code.Meaning
			}
		}
		all = append(all, v)
	}
	return all
}

func certificates(card layout.Card) (all []Certificate, err error) {
	for _, key := range layout.PrivateKeys(card.Generation) {
		file, ok := card.Files[key.Certificate]
		if !ok {
			continue
		}
		c, err := parseCertificate(key.Certificate, file.Data)
		if err != nil {
			return nil, report.Errorf("%s: %w", key.Certificate, err)
		}
		all = append(all, c)
	}
	return all, nil
}

func parseCertificate(name layout.Name, file []byte) (Certificate, error) {
	if name == layout.CVCard {
		c, err := cvc.Parse(file)
		if err != nil {
			return Certificate{}, err
		}
		return Certificate{name, c.Name.String(), c.Issuer.String(), c.NotBefore, c.NotAfter}, nil
	}
	c, err := cert.Parse(file)
	if err != nil {
		return Certificate{}, err
	}
	return Certificate{name, c.Subject.CommonName(), c.Issuer.CommonName(), c.NotBefore, c.NotAfter}, nil
}
