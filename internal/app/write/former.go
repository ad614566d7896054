package write

import (
	"context"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Summary gives way to [Result].
type Summary = Result

// A Rehearsal gives way to [Run] with Virtual, and [Event.Virtual].
type Rehearsal struct {
	Ejected func(*virtual.Card)
	options Options
}

// Open gives way to [Run].
func Open(dir string, o Options) (*Rehearsal, error) {
	o.Batch = dir
	return &Rehearsal{options: o}, nil
}

// Close does nothing.
func (*Rehearsal) Close() {}

// Feeder returns r.
func (r *Rehearsal) Feeder() *Rehearsal { return r }

// Serve calls [Run].
func (r *Rehearsal) Serve(ctx context.Context, _ *Rehearsal) (Result, error) {
	return Run(ctx, r.options, report.UI{OnEvent: func(e report.Event) {
		r.options.Report(e.(Event))
		r.Ejected(e.(Event).Virtual)
	}})
}
