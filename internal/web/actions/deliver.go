package actions

import (
	"context"
	"path"
	"time"

	"github.com/tkpers/tkpers/internal/app/deliver"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// sealing tells what handing a batch over means.
var sealing = report.Msg("This seals the batch: its numbers are taken for good, and no build replaces it. Its cards can still be written and replaced.")

func proposeDelivery(f *form) {
	f.proposeOutput(report.Msg("papers"), "")
	f.propose("papers", string(site.German))
}

func submitDelivery(f *form) (err error) {
	o := deliver.Options{
		Batch: f.Batch.Dir, DryRun: f.Checked("dry-run"), Date: time.Now(),
		Wording: site.Language(f.Value("papers")).Wording(), Within: f.folder.Dir(),
	}
	if o.Masters, err = f.masters(); err != nil {
		return err
	}
	if o.DryRun {
		return f.checkDelivery(o)
	}
	var name string
	if name, o.Dir, err = f.outputFolder(); err != nil {
		return err
	}
	if !f.Confirmed() {
		return f.ask(report.Msg("Deliver %s?", f.Name),
			report.Msg("The papers go into the folder %s.\n\n%v", name, sealing), report.Msg("Seal and write the papers"))
	}
	return f.start(report.Msg("Papers of %s", f.Name), func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		cards, err := runDelivery(ctx, o, ui)
		outcome := site.Outcome{Summary: report.Msg("The papers for %v are ready.", cards)}
		for _, file := range deliver.Files() {
			outcome.Files = append(outcome.Files, path.Join(name, file))
		}
		return outcome, err
	})
}

func (f *form) checkDelivery(o deliver.Options) error {
	f.PostForm.Del("dry-run")
	onward := site.Button{Label: report.Msg("On to the papers"), Address: f.again()}
	return f.start(report.Msg("Check of %s", f.Name), func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		cards, err := runDelivery(ctx, o, ui)
		if err != nil {
			return site.Outcome{}, err
		}
		return site.Outcome{Summary: report.Msg("A lab would find no fault in %v. Nothing was written.", cards), Next: []site.Button{onward}}, nil
	})
}

// runDelivery warns of what is missing, and counts the cards.
func runDelivery(ctx context.Context, o deliver.Options, ui report.UI) (report.Message, error) {
	step := ui.Start(report.Msg("checking the batch as a lab would"), report.UnknownTotal)
	defer step.End()
	result, err := deliver.Run(ctx, o, ui)
	if len(result.Missing) > 0 {
		ui.Warn(report.Msg("still missing:\n– %v", report.List("\n– ", result.Missing)))
	}
	if result.Replaced > 0 {
		ui.Notice(report.Msg("left out: %v", report.Counted(result.Replaced, "replaced card")))
	}
	return report.Counted(result.Cards, "card"), err
}
