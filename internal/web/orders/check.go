package orders

import (
	"context"
	"path"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// state is what a check has found in an order.
type state struct {
	Order *openOrder
	// Checking holds until the first check has ended. While Job builds the order, none is made.
	Checking bool
	Job      *site.JobState
	// Err is why the order cannot be checked.
	Err              error
	Saved            time.Time
	Cards            int
	Faults, Warnings findings
	Target           build.Place
}

// findings are the faults or the warnings of an order, cut down to what a person can read.
type findings struct {
	Shown []report.Fault
	Total int
}

// shownFindings is the most rows in a table.
const shownFindings = 200

func abridged(all []report.Fault) findings {
	first, _ := order.Abridge(all)
	first = slices.Clone(first[:min(len(first), shownFindings)])
	for i := range first {
		first[i].Value = report.Conceal(first[i].Value)
	}
	return findings{first, len(all)}
}

func (p *part) check(ctx context.Context, o *openOrder) state {
	s := state{Order: o, Target: p.targetOf(o)}
	info := p.stat(o.Name)
	if info == nil {
		s.Err = gone(o.Name)
		return s
	}
	s.Saved = info.ModTime()
	options, err := p.options(o, s.Target.Name)
	if err != nil {
		s.Err = err
		return s
	}
	result, err := build.Check(ctx, options, report.UI{})
	s.Err, s.Cards, s.Faults, s.Warnings = err, result.Cards, abridged(result.Faults), abridged(result.Warnings)
	return s
}

// A stamp changes when a file is saved, or when a folder gains or loses an entry.
type stamp struct{ size, modified int64 }

// stamps returns those of the order and of the places where the files that it names are likely to be.
func (p *part) stamps(o *openOrder) []stamp {
	names := []string{o.Name, path.Dir(o.Name), ".", o.Query.Get(profilesField)}
	stamps := make([]stamp, len(names))
	for i, name := range names {
		if info := p.stat(name); info != nil {
			stamps[i] = stamp{info.Size(), info.ModTime().UnixNano()}
		}
	}
	return stamps
}
