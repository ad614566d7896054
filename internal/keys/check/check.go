// Package check compares the keys of a list or a card with the derivations,
// and explains those that differ. Nothing that it returns shows a key.
package check

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// A Finding is the verdict on one key.
type Finding struct {
	Sheet   string      `json:"sheet,omitempty"`
	Row     int         `json:"row,omitempty"`
	Card    iccsn.ICCSN `json:"iccsn"`
	Key     string      `json:"key"`
	Variant kdf.Variant `json:"variant"`
	Agrees  bool        `json:"agrees"`
	// Causes is empty if the key agrees, and otherwise has at least one.
	Causes      []Cause        `json:"causes,omitempty"`
	Explanation report.Message `json:"explanation,omitzero"`
}

// FindingHeader names the cells of a [Finding].
func FindingHeader() []string {
	return []string{"row", "iccsn", "key", "variant", "result", "explanation"}
}

// Cells returns the finding as a table's row.
func (f Finding) Cells() []string {
	place, result := "", "ok"
	if f.Row > 0 {
		place = strings.TrimSpace(f.Sheet + " " + strconv.Itoa(f.Row))
	}
	if !f.Agrees {
		result = "mismatch"
	}
	return []string{place, f.Card.String(), f.Key, f.Variant.String(), result, f.Explanation.String()}
}

// In returns the finding in a front end's wording.
func (f Finding) In(w *report.Wording) Finding {
	f.Explanation = f.Explanation.In(w)
	return f
}

// A Result is the verdict on a list.
type Result struct {
	// Findings has one finding for each entry.
	Findings []Finding
	// Variants has the variant checked against. If none was named, it has all
	// that fit equally well, and the findings are those of the first.
	Variants []kdf.Variant

	masters *keys.Masters
	chosen  bool
}

// Check compares entries with the variant of o, or else with the one that fits best.
func Check(ctx context.Context, entries []keys.Entry, o keys.Options) (Result, error) {
	derivers, err := o.Masters.Derivers()
	if err != nil {
		return Result{}, err
	}
	var best []*kdf.Deriver
	if o.Variant == nil {
		best, _ = highest(derivers, func(d *kdf.Deriver) int { return agreeing(d, entries) })
	} else {
		named, err := o.Masters.Deriver(*o.Variant)
		if err != nil {
			return Result{}, err
		}
		best = append(best, named)
	}

	if len(best) > 1 {
		// Of variants with as many right keys, the winner explains most of the wrong ones.
		best, _ = highest(best, func(d *kdf.Deriver) int {
			sample := entries[:min(len(entries), sampleSize)]
			findings, _ := examine(ctx, sample, suspects(d, derivers, o.Masters != nil)) // fails again below
			return count(findings, Finding.supportsVariant)
		})
	}
	findings, err := examine(ctx, entries, suspects(best[0], derivers, o.Masters != nil))
	return Result{findings, variantsOf(best), o.Masters, o.Variant == nil}, err
}

// sampleSize is how many entries decide between variants that are level.
const sampleSize = 10_000

func (f Finding) supportsVariant() bool {
	return f.traced() && !slices.Contains(f.Causes, OtherVariant)
}

// traced reports whether the value comes from some derivation, right or wrong.
func (f Finding) traced() bool {
	return !slices.Contains(f.Causes, Malformed) && !slices.Contains(f.Causes, Unknown)
}

// Mismatches returns the findings on the keys that do not agree.
func (r Result) Mismatches() []Finding {
	var wrong []Finding
	for _, f := range r.Findings {
		if !f.Agrees {
			wrong = append(wrong, f)
		}
	}
	return wrong
}

// Summary states the result in a sentence or two.
func (r Result) Summary() report.Message {
	right := count(r.Findings, func(f Finding) bool { return f.Agrees })
	checked, wrong := report.Counted(len(r.Findings), "key"), len(r.Findings)-right
	if r.chosen && count(r.Findings, Finding.traced) == 0 {
		return report.Msg("No match: %s checked, and none follows a variant with %v.", checked, r.masters)
	}
	verdict := report.Msg("all agree")
	if wrong > 0 {
		verdict = report.Msg("%d right, %d wrong", right, wrong)
	}
	summary := report.Msg("%s checked against variant %s with %v: %s.", checked, either(r.Variants), r.masters, verdict)
	if r.chosen {
		summary = report.Msg("%s checked against variant %s, which fits best, with %v: %s.", checked, either(r.Variants), r.masters, verdict)
	}
	if wrong == 0 && bothReadings(r.Variants) {
		return report.Msg("%s\n%s", summary, undecided)
	}
	return summary
}

// agreeing counts the entries that d derives.
func agreeing(d *kdf.Deriver, entries []keys.Entry) int {
	s := suspect{derive: d.Derive}
	return count(entries, func(e keys.Entry) bool { return s.of(e.Card)[e.Name] == e.Digits })
}

// highest returns the items with the highest score, and that score.
func highest[T any](items []T, score func(T) int) (best []T, most int) {
	for _, item := range items {
		if n := score(item); n > most {
			best, most = []T{item}, n
		} else if n == most {
			best = append(best, item)
		}
	}
	return best, most
}

func count[T any](items []T, counts func(T) bool) int {
	n := 0
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}

// either names variants as alternatives.
func either(variants []kdf.Variant) report.Message {
	if len(variants) == 1 {
		return report.Msg("%v", variants[0])
	}
	return report.Msg("%v or %v", variants[0], either(variants[1:]))
}
