package verify

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/writer/apdu"
)

// SetOptions say which delivery is verified. Its cards are the images in the
// folder Source.Image, or else they come one by one into the source's reader.
type SetOptions struct {
	Options
	// Set is ru, tu or provider.
	Set string
	// Year is that in which the set was made. With 0, the cards must tell.
	Year int
	// Count is how many cards are read. With 0, reading ends when the set is complete.
	Count int
	// Stack, if set, gives the cards in place of a reader. Source.Transport is a stack of one card.
	Stack reader.Stack
	// List, if it has a path, is the issuer's delivery list.
	List table.Source
	// Watch, if set, is told how far the delivery is: before the first card, and after each.
	Watch func(Intake)
}

// Check refuses options that do not go together.
func (o SetOptions) Check() error {
	if _, err := catalog.Set(o.Set, false); err != nil {
		return report.Usagef("%s: %w", option.Set, err)
	}
	switch {
	case o.Batch != "":
		return report.Usagef("a set is judged without a batch: give %s or %s", option.Set, option.Batch)
	case o.PUK:
		return report.Usagef("each try costs a PUK one of its ten uses, so it is checked on one card only: give %s or %s", option.Set, option.PUK)
	case o.Source.CTAPI != "":
		return report.Usagef("a set is not read through a CT-API terminal: give %s or %s", option.Set, option.CTAPI)
	case o.Unlock && o.Source.Image == "" && !o.asksForKeys():
		return report.Usagef("%s needs the cards' keys: give %s or %s", option.Unlock, option.Variant, option.Keys)
	case o.Count < 0:
		return report.Usagef("%s must be at least 1", option.Count)
	case o.Count > 0 && o.Source.Image != "":
		return report.Usagef("a folder is always read whole: give %s or %s", option.Count, option.Image)
	}
	return o.Options.Check()
}

// Set judges a delivery. The end of ctx ends a stack, and is not an error. If the
// report is not nil, it is true of the cards that were read, even beside an error.
func Set(ctx context.Context, o SetOptions, ui report.UI) (*Report, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	d, err := newDelivery(o.Set)
	if err != nil {
		return nil, err
	}
	if o.List.Path != "" {
		if d.list, err = readList(o.List, ui); err != nil {
			return nil, err
		}
	}
	p, err := o.newProbe(ctx, ui)
	if err != nil {
		return nil, err
	}
	defer p.Role.Close()
	d.givenYear, d.physical, o.Source.HBA = o.Year, o.Source.Image == "", p.Role.Reader
	d.watch = o.Watch
	d.show(report.Message{})

	switch {
	case o.Source.Image != "":
		if err := d.readFolder(ctx, o.Source.Image, p); err != nil {
			return nil, err
		}
	case o.Source.Transport != nil:
		err = d.readChip(ctx, 1, p, o.Source, ui, func(work func(apdu.Transport) error) error { return work(o.Source.Transport) })
	case o.Stack != nil:
		err = d.readStacks(ctx, o, p, ui, nil, o.Stack)
	default:
		ui = ui.Serialised() // each reader tells of itself
		pool, errOpen := o.Source.OpenPool(ctx, ui)
		if errOpen != nil {
			return nil, errOpen
		}
		defer pool.Close()
		err = d.readStacks(ctx, o, p, ui, pool.Join, pool.Stacks()...)
	}
	r := d.judge()
	r.paper = o.paper(p, r)
	if o.Report.Path != "" {
		err = errors.Join(err, o.Report.Write(r.Paper(ui.Wording)))
	}
	return r, err
}

// readFolder adds the images in a folder and below it: the files that end in
// .xml. A lock hides nothing in them.
func (d *delivery) readFolder(ctx context.Context, dir string, p *probe) error {
	if info, err := os.Stat(dir); err != nil {
		return err
	} else if !info.IsDir() {
		return report.Msg("%s is a file, and a set is a folder of images", dir).Advise("name that folder")
	}
	p.Unlock = true
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !strings.EqualFold(filepath.Ext(name), ".xml") {
			return err
		}
		d.readImage(dir, name, p)
		return ctx.Err()
	})
	if err == nil && len(d.cards)+len(d.unread) == 0 {
		return report.Errorf("%s has no card image, which is a file that ends in .xml", dir)
	}
	return err
}

// readImage adds an image, or notes why it could not be read.
func (d *delivery) readImage(dir, name string, p *probe) {
	img, err := reader.ReadImage(filepath.Join(dir, name))
	if err != nil {
		d.unread = append(d.unread, report.Of(err))
		d.show(report.Of(err))
		return
	}
	source, e := report.Msg("%s", name), p.complete(p.image(&img))
	if d.watch == nil { // nobody needs a verdict before the last image is in
		d.add(source, e)
		return
	}
	d.show(d.addAndTell(source, e))
}

// readStacks reads one card at a time, from the stacks and those that join. The user is sent to the first.
func (d *delivery) readStacks(ctx context.Context, o SetOptions, p *probe, ui report.UI, join func(context.Context) reader.Stack, stacks ...reader.Stack) error {
	ui.Notice(report.Msg(FeedCards, stacks[0].Name()))
	var oneCard sync.Mutex
	n := 0
	// A card may start again after a reset, since the probe remembers its PIN and its lock.
	return reader.Loop{Count: o.Count, Idempotent: true, Join: join, Serve: func(turn *reader.Turn) error {
		oneCard.Lock()
		defer oneCard.Unlock()
		n++
		err := d.readChip(turn.Loop, n, p, o.Source, ui, turn.Talk)
		if o.Count == 0 && d.lacking() == 0 {
			turn.EndLoop()
		}
		return err
	}}.Run(ctx, stacks...)
}

// readChip adds the nth card of a stack, or notes why it could not be read. An error ends the run.
func (d *delivery) readChip(ctx context.Context, n int, p *probe, from reader.Source, ui report.UI, talk func(func(apdu.Transport) error) error) error {
	var e evidence
	dialogue := from.Options
	dialogue.CAN = from.CardCAN(ctx, ui)
	err := talk(func(t apdu.Transport) (err error) {
		e, err = p.examine(reader.Opened{Transport: t, Options: dialogue})
		return err
	})
	if p.unlocked != nil { // a restart may have hidden this behind another error, or behind another card
		err, d.leftUnlocked = p.unlocked, true
		p.unlocked = nil
	} else if p.Role.Err() != nil {
		return p.Role.Err()
	}
	if errors.Is(err, context.Canceled) { // the stack has ended during the question for a CAN
		return nil
	}
	source := report.Msg("card %d", n)
	if err != nil {
		failure := report.Msg("%s: %w", source, err)
		d.unread = append(d.unread, failure)
		ui.Notice(failure)
		d.show(failure)
		return p.Role.Err()
	}
	added := d.addAndTell(source, e)
	ui.Notice(report.Msg("%s; %d to go", added, d.lacking()))
	d.show(added)
	return nil
}
