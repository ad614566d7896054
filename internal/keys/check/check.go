// Package check holds the keys of a list or a card against the derivations,
// and explains those that differ. Nothing that it returns shows a key.
package check

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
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
	Causes      []Cause `json:"causes,omitempty"`
	Explanation string  `json:"explanation,omitempty"`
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
	return []string{place, f.Card.String(), f.Key, f.Variant.String(), result, f.Explanation}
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

// Check holds entries against the variant of o, or else against the one that fits best.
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
		// Of variants with as many right keys, that wins which explains most of the wrong ones.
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
func (r Result) Summary() string {
	all, right := len(r.Findings), count(r.Findings, func(f Finding) bool { return f.Agrees })
	if r.chosen && count(r.Findings, Finding.traced) == 0 {
		return fmt.Sprintf("No match: %s checked, and none follows a variant with %v.", countKeys(all), r.masters)
	}
	against := "variant " + join(r.Variants, " or ")
	if r.chosen {
		against += ", which fits best,"
	}
	verdict := "all agree"
	if right < all {
		verdict = fmt.Sprintf("%d right, %d wrong", right, all-right)
	}
	summary := fmt.Sprintf("%s checked against %s with %v: %s.", countKeys(all), against, r.masters, verdict)
	if right == all && bothReadings(r.Variants) {
		summary += "\n" + undecided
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

func countKeys(n int) string {
	if n == 1 {
		return "1 key"
	}
	return fmt.Sprintf("%d keys", n)
}

func join[T fmt.Stringer](items []T, separator string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = item.String()
	}
	return strings.Join(words, separator)
}
