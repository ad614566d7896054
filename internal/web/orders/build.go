package orders

import (
	"context"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// targetOf returns the folder that is proposed for an order's batch.
func (p *part) targetOf(o *openOrder) build.Place {
	return p.places().Propose(o.Name, o.Query.Get(batchField))
}

func (p *part) places() build.Places {
	return build.Places{Within: p.site.Folder.Dir(), Path: p.site.Folder.Top}
}

// jobOn returns the running work on a batch, or nil.
func (p *part) jobOn(name string) *site.JobState {
	for _, job := range p.site.Jobs() {
		if state := job.State(); state.Running && state.Subject == name {
			return &state
		}
	}
	return nil
}

func (p *part) build(r *site.Request, o *openOrder) error {
	name, back := r.Value(batchField), o.Link("/order")
	replaces, err := p.places().Check(name)
	if err != nil && name != "" {
		return r.Redirect(back) // the order's page explains it, and proposes another folder
	}
	options, err := p.options(o, name)
	if err != nil {
		return r.Failed(back, err)
	}
	if replaces && !r.Confirmed() {
		if err := build.CheckRebuild(options); err != nil {
			return r.Failed(back, err)
		}
		return r.Confirm(rebuilding(name, options, back))
	}
	return r.Start(site.Task{
		Title: report.Msg("Building %s", o.Name), Subject: name, Back: back,
		Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) { return run(ctx, options, ui, name) },
	})
}

func rebuilding(name string, options build.Options, back string) site.Confirmation {
	text := []report.Message{
		report.Msg("The new batch takes the place of %s. No card has been written from that one, and it has not been handed over.", name),
		report.Msg("Fronts and papers that you have printed from it may no longer fit. The certificates of cards that are dropped are revoked."),
	}
	if old, err := batch.Peek(options.Dir); err == nil && old.MasterKeys != nil && options.Masters == nil {
		text = append(text, report.Msg("It was built with own master keys. The new batch gets the published ones."))
	}
	return site.Confirmation{
		Title: report.Msg("Build %s again?", name), Text: report.List("\n\n", text), Action: report.Msg("Replace the batch"), Final: true, Back: back,
	}
}

func run(ctx context.Context, options build.Options, ui report.UI, name string) (site.Outcome, error) {
	result, err := build.Run(ctx, options, ui)
	if err != nil {
		return site.Outcome{}, err
	}
	if len(result.Faults) > 0 {
		return site.Outcome{}, report.Msg("the order has %v, so nothing was written. The first: %w", report.Counted(len(result.Faults), "fault"), result.Faults[0].Tell())
	}
	for _, warning := range abridged(result.Warnings).Shown {
		if warning.Row == 0 { // the others stand at their cells on the order's page
			ui.Warn(warning.Tell())
		}
	}
	ui.Warn(result.Shortcomings...)
	summary := []report.Message{report.Msg("The batch is built: %v.", report.Counted(result.Cards, "card"))}
	if result.NewPKI {
		summary = append(summary, pki.Created(result.PKI))
	}
	if result.Revoked > 0 {
		summary = append(summary, report.Msg("Revoked, since the batch no longer has them: %v.", report.Counted(result.Revoked, "certificate")))
	}
	return site.Outcome{Summary: report.List("\n", summary), Goto: site.Link("/batch", "name", name)}, nil
}
