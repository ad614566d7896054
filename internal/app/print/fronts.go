// Package print prints the fronts of a batch's cards. It takes each person
// from the card's own files, so that print and chip cannot disagree.
package print

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/vsd"
)

// cardsPerFile bounds the memory that printing takes, and a print job's size.
const cardsPerFile = 1000

// A Job is a run of printing.
type Job struct {
	Batch *batch.Batch
	// Options are those of [Flags.Options]. Their time is always the batch's.
	Options face.Options
	// Cards picks some of the batch's cards. Without any, all physical ones are printed.
	Cards []iccsn.ICCSN
	// CAN is printed on the cards that have none. A card that has another is an error.
	CAN string
	// Output is the PDF's path. If it is empty, the PDF goes into the batch.
	Output string
	UI     report.UI
}

// Result says what was printed.
type Result struct {
	Cards int
	Files []string
	// Shortened has a warning for each shortened name, and Coarse one for each
	// photo with too few pixels.
	Shortened, Coarse []string
	// Unrecorded counts the cards that show the job's CAN, and have none in the batch.
	Unrecorded int
}

// Write prints the cards in the batch's order; past 1,000 cards, to numbered
// files. It replaces the files of an earlier run once all of its own are
// written. Without a physical card it writes none.
func (j *Job) Write(ctx context.Context) (Result, error) {
	out, err := j.newSeries()
	if err != nil {
		return Result{}, err
	}
	defer out.discard()
	records, count, err := j.records()
	if err != nil {
		return Result{}, err
	}
	step := j.UI.Start(report.Msg("printing"), count)
	defer step.End()
	var result Result
	var pending part
	flush := func() error {
		defer func() { pending = part{} }()
		return out.add(func(w io.Writer) error { return j.render(ctx, w, &pending, &result) })
	}
	for record, err := range records {
		if err != nil {
			return Result{}, err
		}
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		if step.Add(1); record.Virtual {
			continue
		}
		if err := j.add(&pending, &record, &result); err != nil {
			return Result{}, err
		}
		if len(pending.fronts) == cardsPerFile {
			if err := flush(); err != nil {
				return Result{}, err
			}
		}
	}
	if len(pending.fronts) > 0 {
		if err := flush(); err != nil {
			return Result{}, err
		}
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	result.Files, err = out.commit()
	return result, err
}

// Page returns the front of one card as a PDF, and the warnings about that card.
func (j *Job) Page(r *batch.Record) (pdf []byte, warnings []string, err error) {
	var one part
	var result Result
	if err := j.add(&one, r, &result); err != nil {
		return nil, nil, err
	}
	var out bytes.Buffer
	err = j.render(context.Background(), &out, &one, &result)
	return out.Bytes(), append(result.Shortened, result.Coarse...), err
}

// records returns the job's cards and their number. Of a whole batch, some may be virtual.
func (j *Job) records() (iter.Seq2[batch.Record, error], int, error) {
	if len(j.Cards) == 0 {
		return j.Batch.Records(), j.Batch.Count, nil
	}
	index, err := j.Batch.Index()
	if err != nil {
		return nil, 0, err
	}
	picked := map[iccsn.ICCSN]bool{}
	for _, n := range j.Cards {
		r, err := index.Record(n)
		if err != nil {
			return nil, 0, err
		}
		if r.Virtual {
			return nil, 0, report.Errorf("card %v is virtual, and has no front: leave it out", n)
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

// A part is the fronts of one file, and the photo that each is still to get.
type part struct {
	fronts []face.Front
	photos []batch.Photo
}

func (j *Job) add(p *part, r *batch.Record, result *Result) error {
	g := j.Batch.Settings.Generation
	d, err := vsd.Parse(r.Card(g))
	if err != nil {
		return report.Errorf("card %v in %s cannot be printed: %w", r.ICCSN, batch.CardsFile, err)
	}
	front := face.Front{
		Titel: d.Titel, Vorname: d.Vorname,
		Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname,
		Insurer: d.KostentraegerName, IK: d.IK, KVNR: d.KVNR,
		CAN: r.CAN, ICCSN: r.ICCSN, Generation: g,
		Placeholder: r.Photo == batch.AutoPhoto, Category: r.Category,
	}
	switch {
	case j.CAN == "" || j.CAN == r.CAN:
	case r.CAN == "":
		front.CAN = j.CAN
		result.Unrecorded++
	default:
		return report.Errorf("card %v has the CAN %s in the batch, so its front cannot show %s: leave --can out, or give it to build", r.ICCSN, r.CAN, j.CAN)
	}
	if lines, shortened := front.NameLines(); shortened {
		result.Shortened = append(result.Shortened, fmt.Sprintf(
			"card %v: the name is shortened to %q on the front, which has two lines of %d characters; the chip holds it in full",
			front.ICCSN, cardname.Lines(lines), cardname.Width))
	}
	p.fronts, p.photos = append(p.fronts, front), append(p.photos, r.Photo)
	result.Cards++
	return nil
}

func (j *Job) render(ctx context.Context, w io.Writer, p *part, result *Result) error {
	if err := p.loadPhotos(ctx, j.Batch, result); err != nil {
		return err
	}
	options := j.Options
	options.Time = j.Batch.Settings.Time
	return face.Write(w, p.fronts, options)
}
