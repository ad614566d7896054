package write

import (
	"cmp"
	"fmt"
	"strings"
)

// afterCard runs the user's program for an event. The card's reader waits for it, and the others go on.
func (s *Station) afterCard(e Event) {
	if s.AfterCard == nil {
		return
	}
	variables := []string{"TKPERS_MODE=" + s.mode()}
	for i, cell := range e.Cells() {
		variables = append(variables, "TKPERS_"+strings.ToUpper(EventHeader[i])+"="+cell)
	}
	err := s.AfterCard.Run(variables...)
	if err == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summary.AfterCardFailed++
	s.Notice(fmt.Sprintf("warning: --after-card failed for the card %s: %v. The card's result stands", cmp.Or(e.number(), "in "+e.Reader), err))
}

// mode lets a program tell a rehearsal from a run that changes real cards.
func (s *Station) mode() string {
	switch {
	case s.Virtual:
		return "virtual"
	case s.DryRun:
		return "dry-run"
	}
	return "real"
}
