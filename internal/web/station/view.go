package station

import (
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// A view is the page at one moment. It has either a run or the form for one.
type view struct {
	Batch, Path string
	Rehearsal   bool
	Run         *runView
	Setup       *setupView
}

// At returns the address of one of the page's routes.
func (v view) At(route string) string { return site.Link(v.Path+route, "batch", v.Batch) }

type setupView struct {
	form
	// OwnMasters says that the batch was built with own master keys.
	OwnMasters bool
	// Failure is why the last run did not come to its first card.
	Failure report.Message
	// Elsewhere is the batch whose run has the readers, if any.
	Elsewhere string
	Found     []doctor.Reader
	// Faults are the doctor's, where no reader is found.
	Faults []report.Message
}

type runView struct {
	state
	Action journal.Action
	Scan   bool
	Tiles  []tile
	// Finished are the cards of the run that need no more work, of Total.
	Finished, Total int
}

type tile struct {
	write.Tile
	// Index and Sight are those of a virtual reader.
	Index int
	Sight sim.Sight
}

func (p *part) view(ctx context.Context, at place) view {
	v := view{Batch: at.name, Path: p.path, Rehearsal: p.rehearsal}
	p.mu.Lock()
	last, other := p.runs[at.key], p.inTheWay(at)
	f, sent := p.forms[at.key]
	p.mu.Unlock()

	var now state
	if last != nil {
		now = last.look()
	}
	if last != nil && (!now.Ended || len(now.Tiles) > 0) {
		v.Run = viewOfRun(last.options, now)
		return v
	}
	if !sent {
		f = p.firstForm(at)
	}
	v.Setup = &setupView{form: f, OwnMasters: at.MasterKeys != nil, Failure: now.Failure}
	switch {
	case other != nil && other != last:
		v.Setup.Elsewhere = other.batch
	case !p.rehearsal:
		v.Setup.Found, v.Setup.Faults = findReaders(ctx)
	}
	return v
}

func viewOfRun(o write.Options, now state) *runView {
	v := &runView{state: now, Action: o.Action, Scan: o.Scan, Finished: now.Totals.Done + now.Totals.Incomplete}
	v.Total = v.Finished + now.Totals.Remaining
	for i, t := range now.Tiles {
		shown := tile{Tile: t, Index: i}
		if o.Desk != nil {
			shown.Sight = o.Desk.Look(i)
		}
		// A run that has ended takes no card, and tells only what to do with its last ones.
		if !now.Ended || t.Step == write.TakeOut || t.Step == write.PutAside {
			v.Tiles = append(v.Tiles, shown)
		}
	}
	return v
}

// findReaders returns the readers, or else what the doctor says.
func findReaders(ctx context.Context) ([]doctor.Reader, []report.Message) {
	if found, err := doctor.Readers(); err == nil && len(found) > 0 {
		return found, nil
	}
	findings, _ := doctor.Run(ctx, doctor.Options{}, report.UI{}) // it fails only if the page has gone
	return nil, messages(findings, report.Fail)
}

// messages returns the findings that have one of the verdicts.
func messages(findings []doctor.Finding, verdicts ...report.Verdict) (all []report.Message) {
	for _, f := range findings {
		switch {
		case !slices.Contains(verdicts, f.Result):
		case f.Reader == "":
			all = append(all, f.Message)
		default:
			all = append(all, report.Msg("%s: %w", f.Reader, f.Message))
		}
	}
	return all
}
