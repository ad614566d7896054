package lab

import (
	"context"
	"errors"
	"strconv"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

func (p *part) startSet(f *form) error {
	o := verify.SetOptions{Options: f.trials(), Set: f.Value("set"), Year: f.year()}
	o.List = f.table(f.path("list"))
	var object string
	switch f.Value("from") {
	case fromReader:
		o.Source = f.reader()
	case fromUpload:
		f.save("upload")
		object = f.uploads
		o.Source.Image = f.existing(object)
	default:
		object = f.Value("name")
		o.Source.Image = f.existing(object)
	}
	f.note(o.Check())
	if _, err := f.Upload("list-upload"); !errors.Is(err, site.ErrNoUpload) {
		o.List.Path = f.existing(f.save("list-upload"))
	}
	if f.err != nil {
		return f.err
	}
	return p.launch(f, report.Msg("Taking in a set"), object, func(ctx context.Context, r *run, ui report.UI) error {
		step := ui.Start(report.Msg("Reading the cards"), report.UnknownTotal)
		defer step.End()
		ui.OnQuestion = r.askCAN
		counted := 0
		o.Watch = func(now verify.Intake) {
			r.update(func(s *runState) { s.Intake = now })
			step.Add(now.Read - counted) // this also wakes the page
			counted = now.Read
		}
		judged, err := verify.Set(ctx, o, ui)
		if judged != nil {
			paper := judged.Paper(ui.Wording)
			r.update(func(s *runState) { s.Set, s.Paper = judged, &paper })
		}
		return err
	})
}

// year returns 0 for an empty field.
func (f *form) year() int {
	text := f.Value("year")
	year, err := strconv.Atoi(text)
	if text != "" && (err != nil || year < 1000 || year > 9999) {
		f.note(report.Msg("%q is not a year", text).Advise("enter four digits, or leave the field empty"))
	}
	return year
}
