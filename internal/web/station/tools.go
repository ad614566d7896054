package station

import (
	"context"
	"path"
	"time"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// checkReaders has the doctor look at each reader and its card.
func checkReaders(r *site.Request, at place) error {
	release, err := r.Site.Readers.Take(site.Use{Title: report.Msg("Check the readers"), Readers: []string{""}})
	if err != nil {
		return r.Failed(at.address, err)
	}
	defer release()
	findings, err := doctor.Run(r.Context(), doctor.Options{CAN: r.Value("can")}, report.UI{})
	if err != nil {
		return r.Failed(at.address, err)
	}
	var verdict report.Message
	if !doctor.Failed(findings) {
		verdict = report.Msg("The check of the readers has found no fault.")
	}
	return r.Done(at.address, verdict, messages(findings, report.Fail, report.Note)...)
}

func reprint(r *site.Request, at place) error {
	card, err := batch.ParseCardName(r.Value("card"))
	if err != nil {
		return r.Failed(at.address, err)
	}
	folder := r.Site.Folder
	return r.Start(site.Task{
		Title: report.Msg("Reprint of card %s", card), Back: at.address,
		Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
			printed, err := print.Run(ctx, print.Options{Batch: at.Dir, Cards: []batch.CardName{card}}, ui)
			if err != nil {
				return site.Outcome{}, err
			}
			name, err := folder.Name(printed.OwnFile)
			return site.Outcome{Summary: report.Msg("The front is ready to be printed."), Files: []string{name}}, err
		},
	})
}

func reportShift(r *site.Request, at place) error {
	file := "shift-" + time.Now().Format("2006-01-02-150405") + ".pdf"
	options := status.Options{Batch: at.Dir, Report: at.Path(file), Language: r.Wording()}
	return r.Start(site.Task{
		Title: report.Msg("Shift report of %s", at.name), Back: at.address,
		Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
			_, err := status.Run(ctx, options, ui)
			return site.Outcome{Summary: report.Msg("The shift report is ready."), Files: []string{path.Join(at.name, file)}}, err
		},
	})
}
