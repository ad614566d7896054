package check

import (
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// A Fit is a variant that fits, and what shows that.
type Fit struct {
	Variant  kdf.Variant    `json:"variant"`
	Evidence report.Message `json:"evidence"`
}

// FitHeader names the cells of a [Fit].
func FitHeader() []string { return []string{"variant", "evidence"} }

// Cells returns the fit as a table's row.
func (f Fit) Cells() []string { return []string{f.Variant.String(), f.Evidence.String()} }

// In returns the fit in a front end's wording.
func (f Fit) In(w *report.Wording) Fit { return Fit{f.Variant, f.Evidence.In(w)} }

// An Identity holds the variants that fit some keys.
type Identity struct {
	Fits []Fit
	// Note says so if none fits, or if the keys cannot decide. Otherwise it is empty.
	Note report.Message
}

// CheckTheRest follows the nearest variant of a list.
const CheckTheRest = "A check of the keys explains the rest."

var undecided = report.Msg("These keys cannot tell gd from gd-mk128: the two differ only in the AES128 keys.")

func bothReadings(variants []kdf.Variant) bool {
	return slices.Contains(variants, kdf.GD) && slices.Contains(variants, kdf.GDMK128)
}

// Identify finds the variants that derive every key of a list or an image.
func Identify(ctx context.Context, c *keys.Contents, masters *keys.Masters) (Identity, error) {
	if err := c.Faults(); err != nil {
		return Identity{}, err
	}
	if c.Named != nil {
		return Identity{Fits: []Fit{{c.Named.Variant, report.Msg("the image names %s, and holds no keys to check", c.Named.Derivation)}}}, nil
	}
	derivers, err := masters.Derivers()
	if err != nil {
		return Identity{}, err
	}
	best, right, total, err := mostAgreeing(derivers, c.Entries(ctx))
	if err != nil {
		return Identity{}, err
	}
	evidence := report.Msg("derives %d of %s", right, report.Counted(total, "key"))
	switch right {
	case 0:
		return noMatch(masters), nil
	case total:
		return match(best, evidence), nil
	}
	return noMatch(masters, nearest(best, evidence), report.Msg(CheckTheRest)), nil
}

func match(derivers []*kdf.Deriver, evidence report.Message) Identity {
	var id Identity
	for _, d := range derivers {
		id.Fits = append(id.Fits, Fit{d.Variant(), evidence})
	}
	if bothReadings(variantsOf(derivers)) {
		id.Note = undecided
	}
	return id
}

func noMatch(masters *keys.Masters, more ...report.Message) Identity {
	return Identity{Note: report.List(" ", slices.Insert(more, 0, report.Msg("No match: no variant fits with %v.", masters)))}
}

func nearest(derivers []*kdf.Deriver, evidence report.Message) report.Message {
	return report.Msg("The nearest is %s, which %s.", either(variantsOf(derivers)), evidence)
}

func variantsOf(derivers []*kdf.Deriver) []kdf.Variant {
	variants := make([]kdf.Variant, len(derivers))
	for i, d := range derivers {
		variants[i] = d.Variant()
	}
	return variants
}
