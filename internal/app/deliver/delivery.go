package deliver

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A delivery is what the papers say of a batch.
type delivery struct {
	Options
	batch   *batch.Batch
	deriver *kdf.Deriver
	logo    []byte
	// cards are those that are delivered, in the sequence of the order's rows.
	cards []*card
	// replaced are the cards that are left out, and predecessors those that a follow-up batch replaces.
	replaced     map[iccsn.ICCSN]batch.Replacement
	predecessors []batch.Replacement

	// set is the one that the cards come nearest to, and lacking are its categories
	// that have no card. Both are empty for a follow-up batch, and without categories.
	set     string
	lacking []string
}

// A card is what the papers say of one card.
type card struct {
	batch.Identity
	can    string
	locked bool
	person vsd.Data
	// category may be nil.
	category *catalog.Category
	changes  []Change
	// aut is the AUT certificate, if the batch has one.
	aut []byte
}

func read(ctx context.Context, o Options) (d *delivery, err error) {
	d = &delivery{Options: o}
	if d.batch, err = batch.Open(o.Batch); err != nil {
		return nil, err
	}
	b := d.batch
	if err := b.CheckIssuable(); err != nil {
		return nil, err
	}
	if d.deriver, err = deriverOf(b, o.Masters); err != nil {
		return nil, err
	}
	if b.Print.Logo != "" {
		if d.logo, err = b.ReadPicture(b.Print.Logo); err != nil {
			return nil, err
		}
	}
	if d.replaced, err = b.Replacements(); err != nil {
		return nil, err
	}
	if d.predecessors, err = b.Predecessors(); err != nil {
		return nil, err
	}
	for record, err := range b.Records() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if _, replaced := d.replaced[record.ICCSN]; replaced {
			continue
		}
		c, err := newCard(b, &record)
		if err != nil {
			return nil, err
		}
		d.cards = append(d.cards, c)
	}
	if len(d.cards) == 0 {
		return nil, report.Msg("every card of %s has been replaced", b.Dir).Advise("deliver the follow-up batch")
	}
	return d, nil
}

// deriverOf demands the batch's master keys, since no list of its cards' keys has those of the examples.
func deriverOf(b *batch.Batch, masters *keys.Masters) (*kdf.Deriver, error) {
	if b.MasterKeys != nil && masters == nil {
		return nil, report.Msg("%s was built with own master keys, which the key declaration needs", b.Dir).Advise("give them with %s", option.MasterKeys)
	}
	if err := b.CheckKeys(keys.Options{Masters: masters}); err != nil {
		return nil, err
	}
	return masters.Deriver(b.Settings.Variant)
}

func newCard(b *batch.Batch, r *batch.Record) (*card, error) {
	if err := b.CheckRecord(r); err != nil {
		return nil, err
	}
	person, err := vsd.Parse(r.Card(b.Settings.Generation))
	if err != nil {
		return nil, err
	}
	c := &card{Identity: r.Identity, can: r.CAN, locked: r.Locked, person: person, aut: r.Files[layout.AUTR2048]}
	c.category, _ = catalog.Lookup(r.Category)
	if r.Update != nil {
		after, err := vsd.Parse(r.After().Card(b.Settings.Generation))
		if err != nil {
			return nil, err
		}
		c.changes = Changes(&person, &after, catalog.Lock{Before: r.Locked, After: r.Update.Locked})
	}
	return c, nil
}

func (d *delivery) year() int { return d.batch.Settings.Time.Year() }

func (d *delivery) name() string { return filepath.Base(batch.RealPath(d.batch.Dir)) }

func (d *delivery) physical() []*card {
	return slices.DeleteFunc(slices.Clone(d.cards), func(c *card) bool { return c.Virtual })
}

func (d *delivery) certified() bool {
	return !slices.ContainsFunc(d.cards, func(c *card) bool { return len(c.aut) == 0 })
}

// issuers returns the name and the IK of each insurer, once.
func (d *delivery) issuers() report.Message {
	var all []report.Message
	seen := map[[2]string]bool{}
	for _, c := range d.cards {
		name, ik := c.person.Get(vsd.KostentraegerName), c.person.Get(vsd.IK)
		if !seen[[2]string{name, ik}] {
			seen[[2]string{name, ik}] = true
			all = append(all, report.Msg("%s, IK %s", paper.Plain(name), ik))
		}
	}
	return report.List("\n", all)
}

// document returns a paper with the letterhead.
func (d *delivery) document(title report.Message, body ...paper.Block) paper.Document {
	return paper.Document{
		Title: title, Reference: paper.Plain(d.name()), Date: d.Date, Body: body,
		Sender: cmp.Or(strings.Join(d.batch.Sender, "\n"), d.batch.Settings.IssuerName), Logo: d.logo,
	}
}

// letter is a document with the recipient's address.
func (d *delivery) letter(title report.Message, body ...paper.Block) paper.Document {
	letter := d.document(title, body...)
	letter.Recipient = strings.Join(d.batch.Recipient, "\n")
	return letter
}
