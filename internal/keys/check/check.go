// Package check compares the keys of a list or a card with the derivations,
// and explains those that differ. Nothing that it returns shows a key.
package check

import (
	"context"
	"iter"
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

// Entries are the keys of a list. They are gone through several times, so that
// none needs to be kept.
type Entries = iter.Seq2[keys.Entry, error]

// A Result is the verdict on a list.
type Result struct {
	// Variants has the variant checked against. If none was named, it has all
	// that fit equally well, and the findings are those of the first.
	Variants []kdf.Variant
	// Right and Wrong count the keys.
	Right, Wrong int

	examination *examination
	masters     *keys.Masters
	chosen      bool
}

// Check compares entries with the variant of o, or else with the one that fits best.
func Check(ctx context.Context, entries Entries, o keys.Options) (Result, error) {
	derivers, err := o.Masters.Derivers()
	if err != nil {
		return Result{}, err
	}
	candidates := derivers
	if o.Variant != nil {
		named, err := o.Masters.Deriver(*o.Variant)
		if err != nil {
			return Result{}, err
		}
		candidates = []*kdf.Deriver{named}
	}
	best, right, total, err := mostAgreeing(candidates, entries)
	if err != nil {
		return Result{}, err
	}
	if len(best) > 1 {
		// Of variants with as many right keys, the winner explains most of the wrong ones.
		best, _ = highest(best, func(d *kdf.Deriver) int {
			return support(ctx, sample(entries), suspects(d, derivers, o.Masters != nil))
		})
	}
	x, err := examine(ctx, entries, total-right, suspects(best[0], derivers, o.Masters != nil))
	return Result{variantsOf(best), right, total - right, x, o.Masters, o.Variant == nil}, err
}

// sampleSize is how many entries decide between variants that are level.
const sampleSize = 10_000

func sample(entries Entries) Entries {
	return func(yield func(keys.Entry, error) bool) {
		n := 0
		for e, err := range entries {
			n++
			if !yield(e, err) || n == sampleSize {
				return
			}
		}
	}
}

// support counts the entries that come from the first suspect's variant, rightly or
// by a known mistake. It leaves an error to the examination of the whole list.
func support(ctx context.Context, sample Entries, suspects []*suspect) (n int) {
	x, err := examine(ctx, sample, sampleSize, suspects)
	if err != nil {
		return 0
	}
	against := func(c Cause) bool { return c == Malformed || c == Unknown || c == OtherVariant }
	for f, err := range x.findings() {
		if err == nil && !slices.ContainsFunc(f.Causes, against) {
			n++
		}
	}
	return n
}

// Findings returns one finding for each entry.
func (r Result) Findings() iter.Seq2[Finding, error] { return r.examination.findings() }

// Mismatches returns the findings on the keys that do not agree.
func (r Result) Mismatches() iter.Seq2[Finding, error] {
	return func(yield func(Finding, error) bool) {
		for f, err := range r.Findings() {
			if !f.Agrees && !yield(f, err) {
				return
			}
		}
	}
}

// Summary states the result in a sentence or two.
func (r Result) Summary() report.Message {
	right, wrong := r.Right, r.Wrong
	checked := report.Counted(right+wrong, "key")
	if r.chosen && right == 0 && !r.examination.explained {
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

// mostAgreeing returns the derivers that derive the most entries, how many
// those are, and how many entries there are.
func mostAgreeing(derivers []*kdf.Deriver, entries Entries) (best []*kdf.Deriver, right, total int, err error) {
	agreeing := make([]int, len(derivers))
	plain := suspectsOf(derivers, false)[:len(derivers)]
	for e, err := range entries {
		if err != nil {
			return nil, 0, 0, err
		}
		total++
		for i, s := range plain {
			if s.derives(e) {
				agreeing[i]++
			}
		}
	}
	best, right = highest(derivers, func(d *kdf.Deriver) int { return agreeing[slices.Index(derivers, d)] })
	return best, right, total, nil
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

// either names variants as alternatives.
func either(variants []kdf.Variant) report.Message {
	if len(variants) == 1 {
		return report.Msg("%v", variants[0])
	}
	return report.Msg("%v or %v", variants[0], either(variants[1:]))
}
