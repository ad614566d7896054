package lab

import (
	"bytes"
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/layout"
)

// surveyed is a card with the picture of its front.
type surveyed struct {
	verify.Surveyed
	// NoFront says why there is no picture.
	NoFront error
	front   []byte
}

// Worded returns the card's data in a language.
func (s *surveyed) Worded(language site.Language) read.Card { return s.Data.In(language.Wording()) }

func (p *part) startCard(f *form) error {
	o := verify.SurveyOptions{Options: f.trials(), Force: f.Checked("force")}
	var object, pin string
	if f.Value("from") == fromReader {
		o.Source, pin = f.reader(), f.Value("pin")
		o.AskPIN = pin != ""
	} else {
		object = f.file()
		o.Source.Image = f.existing(object)
	}
	f.note(o.Check())
	if f.err != nil {
		return f.err
	}
	return p.launch(f, report.Msg("Examining a card"), object, func(ctx context.Context, r *run, ui report.UI) error {
		ui.OnQuestion = func(ctx context.Context, q report.Question) (string, error) {
			if q.Secret {
				return pin, nil
			}
			return r.askCAN(ctx, q)
		}
		found, err := verify.Survey(ctx, o, ui)
		if err != nil {
			return err
		}
		card := &surveyed{Surveyed: found}
		card.front, card.NoFront = drawFront(found.Data)
		r.update(func(s *runState) {
			s.Card = card
			if !found.Data.Forerunner {
				s.Paper = &card.Paper
			}
		})
		return nil
	})
}

func drawFront(card read.Card) ([]byte, error) {
	if slices.Contains(card.Unread, layout.PD) {
		return nil, report.Errorf("the front is not shown, since the insured person's data were not read")
	}
	var picture bytes.Buffer
	if err := print.PictureOfRead(&picture, card.ICCSN, card.Generation, card.VSD); err != nil {
		return nil, err
	}
	return picture.Bytes(), nil
}

func showFront(r *site.Request, shown *run) error {
	card := shown.now().Card
	if card == nil || card.front == nil {
		return site.ErrNotFound
	}
	r.Writer.Header().Set("Content-Type", print.PictureType)
	_, _ = r.Writer.Write(card.front) // a browser that has gone needs no answer
	return nil
}
