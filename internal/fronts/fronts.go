// Package fronts prints the fronts of a batch's cards. It takes each person
// from the card's own files, so that print and chip cannot disagree.
package fronts

import (
	"bytes"
	"context"
	"fmt"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/cardname"
	"github.com/tkpers/tkpers/internal/durable"
	"github.com/tkpers/tkpers/internal/progress"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
	"github.com/tkpers/tkpers/layout/vsd"
)

// pagesPerFile bounds the memory that printing takes, and a print job's size.
const pagesPerFile = 1000

// Write prints the physical cards, in the batch's order, to fronts.pdf in the
// batch's folder; past 1,000 cards to fronts-0001.pdf and so on. Without a
// physical card it writes no file. It returns one warning for each name that
// had to be shortened.
func Write(ctx context.Context, b *batch.Batch, display *progress.Display) (warnings []string, err error) {
	out := series{batch: b}
	step := display.Start("printing", b.Count)
	defer step.End()
	for record, err := range b.Records() {
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if step.Add(1); record.Virtual {
			continue
		}
		front, err := frontOf(&record, b.Settings.Generation)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, warningsOf(&front)...)
		if err := out.add(front); err != nil {
			return nil, err
		}
	}
	return warnings, out.close()
}

// Page returns the front of one card as a PDF of one page, and the warnings
// that [Write] gives for it.
func Page(b *batch.Batch, r *batch.Record) (pdf []byte, warnings []string, err error) {
	front, err := frontOf(r, b.Settings.Generation)
	if err != nil {
		return nil, nil, err
	}
	pdf, err = render(b, front)
	return pdf, warningsOf(&front), err
}

func render(b *batch.Batch, fronts ...face.Front) ([]byte, error) {
	var pdf bytes.Buffer
	err := face.Write(&pdf, fronts, face.Options{Time: b.Settings.Time})
	return pdf.Bytes(), err
}

func warningsOf(front *face.Front) []string {
	lines, shortened := front.NameLines()
	if !shortened {
		return nil
	}
	return []string{fmt.Sprintf("card %v: the name is shortened to %q on the front, which has two lines of %d characters; the chip holds it in full",
		front.ICCSN, cardname.Lines(lines), cardname.Width)}
}

func frontOf(r *batch.Record, g layout.Generation) (face.Front, error) {
	d, err := vsd.Parse(r.Card(g))
	if err != nil {
		return face.Front{}, fmt.Errorf("card %v in %s cannot be printed: %w", r.ICCSN, batch.CardsFile, err)
	}
	return face.Front{
		Titel: d.Titel, Vorname: d.Vorname,
		Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname,
		Insurer: d.KostentraegerName, IK: d.IK, KVNR: d.KVNR,
		CAN: r.CAN, ICCSN: r.ICCSN, Generation: g,
	}, nil
}

// A series spreads fronts over files. It holds a full file back until one more
// front arrives, since only then is it known that the files need numbers.
type series struct {
	batch   *batch.Batch
	pending []face.Front
	written int
}

func (s *series) add(front face.Front) error {
	if len(s.pending) == pagesPerFile {
		if err := s.writeNumbered(); err != nil {
			return err
		}
	}
	s.pending = append(s.pending, front)
	return nil
}

func (s *series) close() error {
	switch {
	case s.written > 0:
		return s.writeNumbered()
	case len(s.pending) > 0:
		return s.write("fronts.pdf")
	}
	return nil
}

func (s *series) writeNumbered() error {
	s.written++
	return s.write(fmt.Sprintf("fronts-%04d.pdf", s.written))
}

func (s *series) write(name string) error {
	pdf, err := render(s.batch, s.pending...)
	if err != nil {
		return err
	}
	s.pending = s.pending[:0]
	return durable.WriteFile(s.batch.Path(name), pdf, durable.Public)
}
