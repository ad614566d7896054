package reader

import (
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// OpenPool returns the source's PC/SC reader for a [Loop]. Without a name it
// takes the only one that has a card, or else the only empty one. A reader whose
// card is passed over does not count for that, and is in the pool for its next card.
func (s Source) OpenPool(ctx context.Context, ui report.UI) (*Pool, error) {
	slots, err := s.openSlots(ui)
	if err != nil {
		return nil, err
	}
	p := newPool(ui, slots, s.Reader != "", s.HBA)
	if p.named {
		return p, nil
	}
	chosen := passOverOthers(ctx, slots.where(func(slot *Slot) bool { return slot.state.Present || Slotless(slot.Name()) }))
	if len(chosen) > 1 {
		p.Close()
		return nil, severalCards(chosen)
	}
	if len(chosen) == 0 {
		chosen = slots.where(func(slot *Slot) bool { return !slot.foreign })
	}
	if len(chosen) > 1 {
		p.Close()
		return nil, report.Msg("there are several readers").Advise("choose with %v %v", option.Reader, anyOf(chosen.names()))
	}
	slots.where(func(slot *Slot) bool { return !slot.foreign && slot != chosen[0] }).Close()
	p.slots = slices.Concat(chosen, slots.where(func(slot *Slot) bool { return slot.foreign }))
	return p, nil
}

func (s Source) openSlots(ui report.UI) (Slots, error) {
	if s.Reader == "" {
		return OpenSlots(ui, nil, s.HBA)
	}
	return OpenSlots(ui, []string{s.Reader}, s.HBA)
}

// chooseCard returns the reader that has the only card, or else the only health card.
func chooseCard(ctx context.Context, slots Slots) (*Slot, error) {
	filled := slots.filled()
	if len(filled) == 0 {
		return nil, pcsc.ErrNoCard
	}
	if len(filled) > 1 {
		filled = passOverOthers(ctx, filled)
	}
	switch len(filled) {
	case 0:
		return nil, report.Msg("no reader holds an eGK").Advise("insert one or lay it on a contactless reader")
	case 1:
		return filled[0], nil
	}
	return nil, severalCards(filled)
}

// passOverOthers returns the readers that may hold an eGK, or else those with
// one of its forerunners. It passes over the other cards.
func passOverOthers(ctx context.Context, filled Slots) Slots {
	foreign := map[*Slot]error{}
	for _, slot := range filled {
		foreign[slot] = slot.Foreign(ctx)
	}
	kept := filled.where(func(slot *Slot) bool { return foreign[slot] == nil })
	if len(kept) == 0 {
		kept = filled.where(func(slot *Slot) bool { return isForerunner(foreign[slot]) })
	}
	for _, slot := range filled {
		if !slices.Contains(kept, slot) {
			slot.passOver()
		}
	}
	return kept
}

func severalCards(filled Slots) error {
	return report.Msg("several readers have a card").Advise("choose with %v %v", option.Reader, anyOf(filled.names()))
}

func (slots Slots) filled() Slots {
	return slots.where(func(s *Slot) bool { return s.state.Present })
}

func (slots Slots) where(keep func(*Slot) bool) Slots {
	return slices.DeleteFunc(slices.Clone(slots), func(s *Slot) bool { return !keep(s) })
}

func (slots Slots) names() (names []string) {
	for _, s := range slots {
		names = append(names, s.Name())
	}
	return names
}
