package lab

import (
	"context"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
)

// keptMismatches is how many wrong keys a run explains one by one.
const keptMismatches = 10_000

// checkedKeys is the verdict on a key list. It holds no key.
type checkedKeys struct {
	Wrong      int
	Mismatches []check.Finding
	// Unread names the parts of the list that could not be checked, or is nil.
	Unread error
}

func (p *part) startKeys(f *form) error {
	o := cardkeys.CheckOptions{Keys: f.cardKeys()}
	object := f.file()
	o.File = f.table(f.existing(object))
	if f.err != nil {
		return f.err
	}
	return p.launch(f, report.Msg("Checking a key list"), object, func(ctx context.Context, r *run, ui report.UI) error {
		o.File.Warn = ui.OnWarning
		checked, err := cardkeys.Check(ctx, o, ui)
		if err != nil {
			return err
		}
		defer checked.Close()
		kept := &checkedKeys{Wrong: checked.Wrong, Unread: checked.Unread}
		for finding, err := range checked.Mismatches() {
			if err != nil {
				return err
			}
			kept.Mismatches = append(kept.Mismatches, finding)
			if len(kept.Mismatches) == keptMismatches {
				break
			}
		}
		paper, err := checked.Paper()
		if err == nil {
			r.update(func(s *runState) { s.Keys, s.Paper = kept, &paper })
		}
		return err
	})
}
