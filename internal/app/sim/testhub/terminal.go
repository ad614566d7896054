package testhub

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	// slotCount is that of Testhub's application.yaml. The first slot is 0.
	slotCount = 3000
	// maxPulledImages bounds the memory that cards of images take outside the slots.
	maxPulledImages = 1000
)

// A card is one that is in a slot.
type card struct {
	sim.Piece
	slot   int
	handle string
	// image is the hash of the image that the card was made of. It is zero for a card of the batch.
	image [sha256.Size]byte
}

// A terminal has the slots, and keeps the cards that were pulled. It is safe for concurrent use.
type terminal struct {
	supply *sim.Supply
	atr    sim.ATR

	// mu is held for reading while a card is used, so that none is pulled in mid-command.
	mu           sync.RWMutex
	bySlot       map[int]card
	byHandle     map[string]card
	ofBatch      map[iccsn.ICCSN]sim.Piece // every card of the batch that has been in a slot
	pulledImages []card                    // the one that was pulled last is last
}

func newTerminal(supply *sim.Supply, atr sim.ATR) *terminal {
	return &terminal{supply: supply, atr: atr, bySlot: map[int]card{}, byHandle: map[string]card{}, ofBatch: map[iccsn.ICCSN]sim.Piece{}}
}

// put fills an empty slot with the card that fetch returns. Its handle is its
// ICCSN, with a number after it if another card in the terminal has that handle.
func (t *terminal) put(slot int, fetch func() (card, error)) (card, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, taken := t.bySlot[slot]; taken {
		return card{}, refusal{http.StatusConflict, report.Msg("slot %d holds a card", slot).Advise("pull it first")}
	}
	c, err := fetch()
	if err != nil {
		return card{}, err
	}
	c.slot, c.handle = slot, c.ICCSN.String()
	for n := 2; t.byHandle[c.handle].Chip != nil; n++ {
		c.handle = fmt.Sprintf("%v-%d", c.ICCSN, n)
	}
	c.Chip.Reset()
	t.bySlot[slot], t.byHandle[c.handle] = c, c
	return c, nil
}

// putOfBatch puts in the batch's card with a name, as it was when it was last pulled.
func (t *terminal) putOfBatch(slot int, name batch.CardName) (card, error) {
	return t.put(slot, func() (card, error) {
		n, err := t.supply.Resolve(name)
		if errors.Is(err, batch.ErrNotInBatch) {
			return card{}, refusal{http.StatusNotFound, report.Of(err)}
		}
		if err != nil {
			return card{}, badRequest(err)
		}
		piece, known := t.ofBatch[n]
		if !known {
			if piece, err = t.supply.OfBatch(n); err != nil {
				return card{}, err
			}
			t.ofBatch[n] = piece
		}
		for _, other := range t.bySlot {
			if other.Chip == piece.Chip {
				return card{}, refusal{http.StatusConflict, report.Msg("card %v is in slot %d", n, other.slot).Advise("pull it first")}
			}
		}
		return card{Piece: piece}, nil
	})
}

// putImage puts in the card that was made of the same bytes and pulled last, or
// else a new one. So one image can be in many slots, as in Testhub.
func (t *terminal) putImage(slot int, xml []byte) (card, error) {
	hash := sha256.Sum256(xml)
	return t.put(slot, func() (card, error) {
		for i, c := range slices.Backward(t.pulledImages) {
			if c.image == hash {
				t.pulledImages = slices.Delete(t.pulledImages, i, i+1)
				return c, nil
			}
		}
		piece, err := t.supply.OfImage(xml, fmt.Sprintf("/slots/%d", slot))
		if err != nil {
			return card{}, badRequest(err)
		}
		return card{Piece: piece, image: hash}, nil
	})
}

func (t *terminal) pull(slot int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	c, err := inSlot(slot)(t)
	if err != nil {
		return err
	}
	delete(t.bySlot, slot)
	delete(t.byHandle, c.handle)
	if c.image != [sha256.Size]byte{} {
		t.pulledImages = append(t.pulledImages, c)
	}
	if len(t.pulledImages) > maxPulledImages {
		t.pulledImages = slices.Delete(t.pulledImages, 0, 1)
	}
	return nil
}

// cards returns those in the slots, in the order of the slots.
func (t *terminal) cards() []card {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.SortedFunc(maps.Values(t.bySlot), func(a, b card) int { return a.slot - b.slot })
}

// A place finds a card in a terminal whose lock is held.
type place func(*terminal) (card, error)

func inSlot(slot int) place {
	return func(t *terminal) (card, error) {
		if c, ok := t.bySlot[slot]; ok {
			return c, nil
		}
		return card{}, refusal{http.StatusNotFound, report.Msg("slot %d holds no card", slot)}
	}
}

func withHandle(handle string) place {
	return func(t *terminal) (card, error) {
		if c, ok := t.byHandle[handle]; ok {
			return c, nil
		}
		return card{}, refusal{http.StatusNotFound, report.Msg("no card in the terminal has the handle %q", handle)}
	}
}

// use calls do with the card at a place, which stays there meanwhile.
func (t *terminal) use(at place, do func(card) (answer, error)) (answer, error) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	c, err := at(t)
	if err != nil {
		return answer{}, err
	}
	return do(c)
}
