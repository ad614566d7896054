package print

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/vsd"
)

// cardsPerFile bounds the memory that printing takes, and a print job's size.
const cardsPerFile = 1000

// A job is a run of printing.
type job struct {
	Options
	batch  *batch.Batch
	design face.Options
	// fronts are those of the next file, and photos what each is still to get.
	fronts []face.Front
	photos []batch.Photo
	// coarse has the photos that result warns of.
	coarse []batch.Photo
	// replaced has the cards that are not printed any more.
	replaced map[iccsn.ICCSN]batch.Replacement
	result   Result
}

// write prints the cards in the batch's order; past 1,000 cards, to numbered
// files. It replaces the files of an earlier run once all of its own are
// written. Without a physical card it writes none.
func (j *job) write(ctx context.Context, ui report.UI) error {
	out, err := j.newSeries()
	if err != nil {
		return err
	}
	defer out.discard()
	records, count, err := j.records()
	if err != nil {
		return err
	}
	step := ui.Start(report.Msg("printing"), count)
	defer step.End()
	render := func(w io.Writer) error { return j.render(ctx, w) }
	for record, err := range records {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		step.Add(1)
		if record.Virtual {
			continue
		}
		if replacement, ok := j.replaced[record.ICCSN]; ok {
			j.result.Replaced = append(j.result.Replaced, WarnOfReplaced(replacement))
			continue
		}
		if err := j.add(&record); err != nil {
			return err
		}
		if len(j.fronts) == cardsPerFile {
			if err := out.add(render); err != nil {
				return err
			}
		}
	}
	if j.Output == "" && len(j.Cards) > 0 && count == 1 {
		return j.reprintOne(ctx, out)
	}
	if len(j.fronts) > 0 {
		err = out.add(render)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	j.result.Files, err = out.commit()
	return err
}

// reprintOne writes the one front that was added to a file that is named after
// its card, and to the file that all reprints share. Neither is copied from the
// disk, where another process may replace it at any time.
func (j *job) reprintOne(ctx context.Context, shared *series) (err error) {
	own := &series{path: j.batch.Path(batch.ReprintOf(j.fronts[0].ICCSN))}
	if err := checkReplaceable(own.path); err != nil {
		return err
	}
	defer own.discard()
	var pdf bytes.Buffer
	if err := j.render(ctx, &pdf); err != nil {
		return err
	}
	write := func(w io.Writer) error {
		_, err := w.Write(pdf.Bytes())
		return err
	}
	if err := cmp.Or(own.add(write), shared.add(write), ctx.Err()); err != nil {
		return err
	}
	if _, err := own.commit(); err != nil {
		return err
	}
	j.result.OwnFile = own.path
	j.result.Files, err = shared.commit()
	return err
}

// records returns the job's cards and their number. Of a whole batch, some may be virtual.
func (j *job) records() (iter.Seq2[batch.Record, error], int, error) {
	if len(j.Cards) == 0 {
		return j.batch.Records(), j.batch.Count, nil
	}
	index, err := j.batch.Index()
	if err != nil {
		return nil, 0, err
	}
	picked := map[iccsn.ICCSN]bool{}
	named, err := index.ResolveAll(j.Cards)
	if err != nil {
		return nil, 0, err
	}
	for _, n := range named {
		r, err := index.Record(n)
		if err != nil {
			return nil, 0, err
		}
		if r.Virtual {
			return nil, 0, report.Msg("card %v is virtual, and has no front", n).Advise("leave it out")
		}
		if replacement, ok := j.replaced[n]; ok {
			return nil, 0, RefuseReplaced(replacement)
		}
		picked[n] = true
	}
	return func(yield func(batch.Record, error) bool) {
		for _, card := range index.Cards {
			if picked[card.ICCSN] && !yield(index.Record(card.ICCSN)) {
				return
			}
		}
	}, len(picked), nil
}

// add puts a card's front into the next file.
func (j *job) add(r *batch.Record) error {
	g := j.batch.Settings.Generation
	d, err := vsd.Parse(r.Card(g))
	if err != nil {
		return report.Errorf("card %v in %s cannot be printed: %w", r.ICCSN, batch.CardsFile, err)
	}
	front := frontOf(r.ICCSN, g, &d)
	front.CAN, front.Placeholder, front.Category = r.CAN, r.Photo == batch.AutoPhoto, r.Category
	switch {
	case j.CAN == "" || j.CAN == r.CAN:
	case r.CAN == "":
		front.CAN = j.CAN
		j.result.Unrecorded++
	default:
		return report.Msg("card %v has the CAN %s in the batch, so its front cannot show %s", r.ICCSN, r.CAN, j.CAN).
			Advise("leave %v out, or give it to build", option.CAN)
	}
	if lines, shortened := front.NameLines(); shortened {
		j.result.Shortened = append(j.result.Shortened, report.Msg(
			"card %v: the name is shortened to %q on the front, which has two lines of %d characters; the chip holds it in full",
			front.ICCSN, cardname.Lines(lines), cardname.Width))
	}
	j.fronts, j.photos = append(j.fronts, front), append(j.photos, r.Photo)
	j.result.Cards++
	return nil
}

// frontOf returns as much of a front as the chip tells.
func frontOf(n iccsn.ICCSN, g layout.Generation, d *vsd.Data) face.Front {
	return face.Front{
		Titel: d.Titel, Vorname: d.Vorname,
		Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname,
		Insurer: d.KostentraegerName, IK: d.IK, KVNR: d.KVNR,
		ICCSN: n, Generation: g,
	}
}

// render writes the fronts that were added, and forgets them.
func (j *job) render(ctx context.Context, w io.Writer) error {
	if err := j.loadPhotos(ctx); err != nil {
		return err
	}
	fronts, design := j.fronts, j.design
	j.fronts, j.photos = nil, nil
	design.Time = j.batch.Settings.Time
	return face.Write(w, fronts, design)
}
