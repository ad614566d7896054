package reader

import (
	"context"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// plugInterval is the pause between two looks for a new reader.
const plugInterval = 250 * time.Millisecond

// A Pool has the readers of a run over many cards. If the user has named none,
// it passes over a card that comes with its reader and is not an eGK, such as
// that of Windows Hello or a security key, and it takes readers that are plugged in later.
type Pool struct {
	ui    report.UI
	slots Slots
	named bool
	known []string // the readers that are in the pool, or are to stay out of it
}

// OpenPool returns the readers that [OpenSlots] does.
func OpenPool(ctx context.Context, ui report.UI, names []string, hba string) (*Pool, error) {
	slots, err := OpenSlots(ui, names, hba)
	if err != nil {
		return nil, err
	}
	p := newPool(ui, slots, len(names) > 0, hba)
	if !p.named {
		for _, slot := range slots {
			slot.passOverForeign(ctx)
		}
	}
	return p, nil
}

func newPool(ui report.UI, slots Slots, named bool, hba string) *Pool {
	return &Pool{ui: ui, slots: slots, named: named, known: append(slots.names(), hba)}
}

// Stacks returns the readers that the pool has so far.
func (p *Pool) Stacks() (stacks []Stack) {
	for _, slot := range p.slots {
		stacks = append(stacks, slot)
	}
	return stacks
}

// Close closes each reader. No loop may use the pool any more.
func (p *Pool) Close() { p.slots.Close() }

// Join waits for a reader that is new to the pool, for [Loop.Join]. It returns nil if none will come.
func (p *Pool) Join(ctx context.Context) Stack {
	for !p.named && pause(ctx, plugInterval) {
		readers, _ := list(nil, "") // the slots tell of a service that has gone
		i := slices.IndexFunc(readers, func(r pcsc.Reader) bool { return !slices.Contains(p.known, r.Name) })
		if i < 0 {
			continue
		}
		slot, err := openSlot(p.ui, readers[i])
		if err != nil {
			continue
		}
		p.slots, p.known = append(p.slots, slot), append(p.known, slot.Name())
		p.ui.Notice(report.Msg("%s has joined the run.", slot.Name()))
		slot.passOverForeign(ctx)
		return slot
	}
	return nil
}
