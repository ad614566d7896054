// Package progress shows how far long work has come: on a terminal, and nowhere else.
package progress

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Unknown is the total of work whose size is not known yet.
const Unknown = -1

// patience is how long work may take before it gets a bar.
const patience = 300 * time.Millisecond

// A Display shows one step of work at a time. A nil Display shows nothing.
type Display struct {
	out   io.Writer
	since time.Time
}

// On returns a display on w, or nil if w is no terminal.
func On(w io.Writer) *Display {
	if f, ok := w.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) {
		return nil
	}
	return &Display{out: w, since: time.Now()}
}

// A Step is one stretch of work. It is safe for concurrent use.
type Step struct {
	display     *Display
	label       string
	mu          sync.Mutex
	done, total int
	bar         *progressbar.ProgressBar
}

// Start begins a step. Defer [Step.End].
func (d *Display) Start(label string, total int) *Step {
	return &Step{display: d, label: label, total: total}
}

// Add counts finished pieces of work.
func (s *Step) Add(n int) {
	if s.display == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done += n
	if s.bar == nil && time.Since(s.display.since) > patience {
		s.bar = progressbar.NewOptions(s.total,
			progressbar.OptionSetWriter(s.display.out), progressbar.OptionSetDescription(s.label),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(24), progressbar.OptionClearOnFinish(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if s.bar != nil {
		_ = s.bar.Set(s.done) // a bar that cannot be drawn must not stop the work
	}
}

// End takes the bar off the screen.
func (s *Step) End() {
	if s.bar != nil {
		_ = s.bar.Clear() // as above
	}
}
