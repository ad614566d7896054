package reader

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// glanceLimit is how long a glance waits for another program that holds the card.
const glanceLimit = 3 * time.Second

// slotless are parts of the names of readers that have their card built in.
var slotless = []string{"windows hello", "microsoft uicc", "microsoft virtual smart card", "yubikey", "nitrokey"}

// Slotless reports whether a reader's name shows that no card can be put into it.
// Its own need not be asked, and may be mute or held by another program for good.
func Slotless(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(slotless, func(part string) bool { return strings.Contains(name, part) })
}

// Glance calls look with the card that is in the reader now. The card may be
// another program's, so look must only read, and the card is not reset afterwards.
func (s *Slot) Glance(ctx context.Context, look func(apdu.Transport) error) error {
	limited, cancel := context.WithTimeout(ctx, glanceLimit)
	defer cancel()
	card, err := s.connect(limited)
	if err != nil {
		return err
	}
	card.interrupt = limited.Done()
	err = talk(card, false, look)
	if card.gone == nil {
		card.leave()
	}
	return err
}

// Foreign returns why the reader's card is not an eGK, as an error that wraps
// [writer.ErrNotEGK]. The card gets nothing but SELECT. Unless the reader is [Slotless],
// the result is nil if it is empty or its card cannot be asked, since that may be an eGK.
func (s *Slot) Foreign(ctx context.Context) error {
	if Slotless(s.Name()) {
		return writer.ErrNotEGK
	}
	if !s.state.Present {
		return nil
	}
	err := s.Glance(ctx, func(card apdu.Transport) error {
		r, err := apdu.Exchange(card, apdu.Select(layout.MF.AID()))
		if err == nil && r.Status != apdu.OK {
			_, err = writer.Inspect(card) // which tells what else it is
		}
		return err
	})
	if errors.Is(err, writer.ErrNotEGK) {
		return err
	}
	return nil
}

// isForerunner reports whether [Slot.Foreign] has found a health card from before the eGK.
func isForerunner(foreign error) bool {
	return errors.Is(foreign, writer.ErrKVK) || errors.Is(foreign, writer.ErrG0)
}

// passOverForeign passes over the reader's card if that is not an eGK.
func (s *Slot) passOverForeign(ctx context.Context) {
	if s.Foreign(ctx) != nil {
		s.passOver()
	}
}

// passOver keeps the reader's card from having a turn. The next one has its
// turn, whatever it is, unless the reader is [Slotless] and so shows the same card again.
func (s *Slot) passOver() {
	s.served, s.foreign, s.shunned = true, true, Slotless(s.Name())
	if s.state.Present {
		s.ui.Notice(report.Msg("The card in %s is not an eGK, and is left alone.", s.Name()))
	}
}
