package reader

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// Slots are the readers of a run.
type Slots []*Slot

// Close closes each slot.
func (slots Slots) Close() {
	for _, s := range slots {
		s.Close()
	}
}

// OpenSlots returns the named readers, or all of them. A name may be any part of
// a reader's name that no other has. If hba is not empty, it is the full name of
// a reader that is left out and must not be named. The slots send notices to ui.
func OpenSlots(ui report.UI, names []string, hba string) (Slots, error) {
	readers, err := list(names, hba)
	if err != nil {
		return nil, err
	}
	var slots Slots
	for _, r := range readers {
		slot, err := openSlot(ui, r)
		if err != nil {
			slots.Close()
			return nil, err
		}
		slots = append(slots, slot)
	}
	return slots, nil
}

func openSlot(ui report.UI, r pcsc.Reader) (*Slot, error) {
	service, err := pcsc.Open()
	if err != nil {
		return nil, err
	}
	return &Slot{ui: ui, service: service, state: r}, nil
}

func list(names []string, hba string) ([]pcsc.Reader, error) {
	service, err := pcsc.Open()
	if err != nil {
		return nil, err
	}
	defer service.Close()
	all, err := service.Readers()
	if err != nil {
		return nil, err
	}
	holdsHBA := func(r pcsc.Reader) bool { return r.Name == hba }
	var chosen []pcsc.Reader
	for _, name := range names {
		named, err := find(all, name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(chosen, func(r pcsc.Reader) bool { return r.Name == named.Name }) {
			chosen = append(chosen, named)
		}
	}
	if len(names) == 0 {
		chosen = slices.DeleteFunc(all, holdsHBA)
	}
	if hba != "" && (len(chosen) == 0 || slices.ContainsFunc(chosen, holdsHBA)) {
		return nil, report.Msg("the reader %q holds the HBA", hba).Advise("the eGK needs another one")
	}
	return chosen, nil
}

func find(readers []pcsc.Reader, name string) (pcsc.Reader, error) {
	var all, fitting []string
	var match pcsc.Reader
	for _, r := range readers {
		all = append(all, r.Name)
		if r.Name == name {
			return r, nil
		}
		if strings.Contains(strings.ToLower(r.Name), strings.ToLower(name)) {
			match, fitting = r, append(fitting, r.Name)
		}
	}
	switch len(fitting) {
	case 0:
		return pcsc.Reader{}, report.Msg("no reader is called %q", name).Advise("use %v", anyOf(all))
	case 1:
		return match, nil
	}
	return pcsc.Reader{}, report.Msg("%q fits several readers", name).Advise("use %v", anyOf(fitting))
}

// anyOf names readers to choose from.
func anyOf(readers []string) report.Message {
	names := report.Msg("%q", readers[0])
	for _, r := range readers[1:] {
		names = report.Msg("%v or %q", names, r)
	}
	return names
}
