package write

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/batch"
)

// noteMissingKeys tells the operator beforehand how many open cards a key list lacks.
func (s *Station) noteMissingKeys() {
	if s.Keys.List == nil {
		return
	}
	missing := 0
	for n := range s.open {
		if _, err := s.keys.Keys(n); err != nil {
			missing++
		}
	}
	if missing > 0 {
		s.Notice(fmt.Sprintf("warning: %s has no keys for %d of the %d open cards, which will be left untouched", s.Keys.List.Path, missing, len(s.open)))
	}
}

// keyAdvice says what to do about a card that refuses its keys.
func (s *Station) keyAdvice() string {
	if s.Keys.List != nil {
		return fmt.Sprintf("They are %v: ask the card's issuer for the right ones", s.keys.Tell())
	}
	return fmt.Sprintf("The batch derives them by %v: ask the card's issuer for theirs, and run 'tkpers build %s -o NEW --variant V', or give a list of them with --keys",
		s.keys.Tell(), s.batch.Path(batch.OrderFile))
}
