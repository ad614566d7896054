package site

import (
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

// A Use is work that has card readers to itself.
type Use struct {
	Title report.Message
	// Batch is the real path of the batch whose cards are written, and Address the page of its station.
	// Other work has neither.
	Batch, Address string
	// Readers are parts of readers' names, so an empty one stands for all.
	Readers []string
}

func (u *Use) meets(other *Use) bool {
	return slices.ContainsFunc(u.Readers, func(own string) bool {
		return slices.ContainsFunc(other.Readers, func(theirs string) bool {
			return strings.Contains(own, theirs) || strings.Contains(theirs, own)
		})
	})
}

// Readers keeps the parts of the page from taking a card reader from each other.
type Readers struct {
	mu   sync.Mutex
	uses []*Use
}

// Take reserves readers until release is called. It refuses those that other work has.
func (r *Readers) Take(use Use) (release func(), err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.uses, use.meets); i >= 0 {
		return nil, report.Msg("a card reader is taken by other work: %v", r.uses[i].Title).Advise("end that first; the overview leads to it")
	}
	r.uses = append(r.uses, &use)
	return func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.uses = slices.DeleteFunc(r.uses, func(other *Use) bool { return other == &use })
	}, nil
}

// Stations returns the uses that write cards.
func (r *Readers) Stations() (stations []Use) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, use := range r.uses {
		if use.Batch != "" {
			stations = append(stations, *use)
		}
	}
	return stations
}
