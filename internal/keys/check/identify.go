package check

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/kdf"
)

// A Fit is a variant that fits, and what shows that.
type Fit struct {
	Variant  kdf.Variant `json:"variant"`
	Evidence string      `json:"evidence"`
}

// FitHeader names the cells of a [Fit].
func FitHeader() []string { return []string{"variant", "evidence"} }

// Cells returns the fit as a table's row.
func (f Fit) Cells() []string { return []string{f.Variant.String(), f.Evidence} }

// An Identity holds the variants that fit some keys.
type Identity struct {
	Fits []Fit
	// Note says so if none fits, or if the keys cannot decide. Otherwise it is empty.
	Note string
}

const undecided = "These keys cannot tell gd from gd-mk128: the two differ only in the AES128 keys."

func bothReadings(variants []kdf.Variant) bool {
	return slices.Contains(variants, kdf.GD) && slices.Contains(variants, kdf.GDMK128)
}

// Identify finds the variants that derive every key of a list or an image.
func Identify(c *keys.Contents, masters *keys.Masters) (Identity, error) {
	if err := c.Faults(); err != nil {
		return Identity{}, err
	}
	if c.Named != nil {
		return Identity{Fits: []Fit{{c.Named.Variant, "the image names " + c.Named.Derivation + ", and holds no keys to check"}}}, nil
	}
	derivers, err := masters.Derivers()
	if err != nil {
		return Identity{}, err
	}
	best, right := highest(derivers, func(d *kdf.Deriver) int { return agreeing(d, c.Entries) })
	evidence := fmt.Sprintf("derives %d of %s", right, countKeys(len(c.Entries)))
	switch right {
	case 0:
		return noMatch(masters, ""), nil
	case len(c.Entries):
		return match(best, evidence), nil
	}
	return noMatch(masters, nearest(best, evidence)+" keys check explains the rest."), nil
}

func match(derivers []*kdf.Deriver, evidence string) Identity {
	var id Identity
	for _, d := range derivers {
		id.Fits = append(id.Fits, Fit{d.Variant(), evidence})
	}
	if bothReadings(variantsOf(derivers)) {
		id.Note = undecided
	}
	return id
}

func noMatch(masters *keys.Masters, more string) Identity {
	return Identity{Note: fmt.Sprintf("No match: no variant fits with %v.%s", masters, more)}
}

func nearest(derivers []*kdf.Deriver, evidence string) string {
	return fmt.Sprintf(" The nearest is %s, which %s.", join(variantsOf(derivers), " or "), evidence)
}

func variantsOf(derivers []*kdf.Deriver) []kdf.Variant {
	variants := make([]kdf.Variant, len(derivers))
	for i, d := range derivers {
		variants[i] = d.Variant()
	}
	return variants
}
