package sim

import (
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A FaultSet holds faults that one card can have together, in the order of [Faults].
// [ChooseFaults] makes one. A sound card has none.
type FaultSet []Fault

// ChooseFaults returns the faults with the names, whose order does not matter. It
// refuses two that contradict each other.
func ChooseFaults(names ...string) (set FaultSet, err error) {
	chosen := map[string]bool{}
	for _, name := range names {
		f, err := lookupFault(name)
		if err != nil {
			return nil, err
		}
		chosen[f.Name] = true
	}
	for _, f := range Faults {
		switch {
		case !chosen[f.Name]:
			continue
		case chosen[f.excludes]:
			return nil, contradiction(f.Name, f.excludes)
		case f.inHCA && chosen[noHCA]:
			return nil, contradiction(f.Name, noHCA)
		}
		set = append(set, f)
	}
	return set, nil
}

func contradiction(one, other string) error {
	return report.Msg("no card can have both %s and %s", one, other).Advise("leave one of them out")
}

// Has reports whether the fault with a name is in the set.
func (set FaultSet) Has(name string) bool {
	return slices.ContainsFunc(set, func(f Fault) bool { return f.Name == name })
}

// CheckImage refuses a fault that no card image can hold.
func (set FaultSet) CheckImage() error {
	if set.Has(noHCA) {
		return report.Msg("an image cannot hold the fault %s, since a folder that it lacks is served as on a new card", noHCA).
			Advise("give this fault when you serve the image")
	}
	return nil
}

// InImage returns a card and its secrets with the faults, for an image to hold.
func (set FaultSet) InImage(card layout.Card, secrets layout.Secrets) (layout.Card, layout.Secrets, error) {
	if err := set.CheckImage(); err != nil {
		return card, secrets, err
	}
	d, err := set.give(card, secrets)
	return d.Card, d.secrets, err
}

// give returns the draft of a card with the faults. It leaves its arguments as they are.
func (set FaultSet) give(card layout.Card, secrets layout.Secrets) (draft, error) {
	d := draft{Card: card, secrets: secrets}
	d.Files = maps.Clone(d.Files)
	for _, f := range set {
		if err := f.apply(&d); err != nil {
			return d, report.Errorf("this card cannot get the fault %s: %w", f.Name, err)
		}
	}
	return d, nil
}
