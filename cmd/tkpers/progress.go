package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tkpers/tkpers/internal/report"
)

// patience is how long work may take before it gets a bar.
const patience = 300 * time.Millisecond

// A display shows one step of work at a time as a bar.
type display struct {
	out     io.Writer
	wording *report.Wording
	since   time.Time
}

// progressOn returns a display on w, or nil if w is not a terminal.
func progressOn(w io.Writer, wording *report.Wording) report.Progress {
	if f, ok := w.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) {
		return nil
	}
	return &display{out: w, wording: wording, since: time.Now()}
}

// A step gets its bar once the work has taken a while.
type step struct {
	display     *display
	label       string
	mu          sync.Mutex
	done, total int
	bar         *progressbar.ProgressBar
}

func (d *display) Start(label report.Message, total int) report.Step {
	return &step{display: d, label: d.wording.Text(label), total: total}
}

// Add counts finished pieces of work.
func (s *step) Add(n int) {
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
func (s *step) End() {
	if s.bar != nil {
		_ = s.bar.Clear() // as above
	}
}
