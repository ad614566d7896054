package verify

import (
	"fmt"
	"slices"
	"strings"
)

// Result is what a rule says of a card. A worse one compares greater.
type Result uint8

// The results. Only Fail makes a card or a set unfit.
const (
	Pass Result = iota
	NotChecked
	Note
	Fail
)

func (r Result) String() string { return [...]string{"pass", "not checked", "note", "fail"}[r] }

// MarshalText returns the name.
func (r Result) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// An Outcome is a result with its reason.
type Outcome struct {
	Result Result `json:"result"`
	Detail string `json:"detail"`
}

func (r Result) because(format string, args ...any) Outcome {
	return Outcome{r, strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "; ")}
}

// ifAny returns r with the reasons, or otherwise if there are none.
func (r Result) ifAny(reasons []string, otherwise Outcome) Outcome {
	if len(reasons) == 0 {
		return otherwise
	}
	return r.because("%s", strings.Join(reasons, "; "))
}

// A Finding is the outcome of one rule.
type Finding struct {
	Rule string `json:"rule"`
	// Requirement is the ID of what the rule checks, or its place in a specification.
	Requirement string `json:"requirement"`
	Outcome
}

// Header names the cells of a [Finding].
var Header = []string{"rule", "requirement", "result", "detail"}

// Cells returns the values for a table.
func (f Finding) Cells() []string {
	return []string{f.Rule, f.Requirement, f.Result.String(), f.Detail}
}

// Findings are the outcomes of several rules.
type Findings []Finding

// Failed reports whether any rule failed.
func (fs Findings) Failed() bool {
	return slices.ContainsFunc(fs, func(f Finding) bool { return f.Result == Fail })
}

// Summary counts the results, as in "12 pass, 2 not checked (keys, pin), 1 note (lock)".
func (fs Findings) Summary() string {
	var names [Fail + 1][]string
	for _, f := range fs {
		names[f.Result] = append(names[f.Result], f.Rule)
	}
	parts := []string{fmt.Sprintf("%d %v", len(names[Pass]), Pass)}
	for result := Pass + 1; result <= Fail; result++ {
		if list := names[result]; len(list) > 0 {
			parts = append(parts, fmt.Sprintf("%d %v (%s)", len(list), result, strings.Join(list, ", ")))
		}
	}
	return strings.Join(parts, ", ")
}

// tried returns o as the outcome of a trial that [Evidence] may lack.
func (o Outcome) tried() *Outcome { return &o }

// or returns the outcome of a trial, or says why there was none.
func (o *Outcome) or(reason string) Outcome {
	if o == nil {
		return NotChecked.because("%s", reason)
	}
	return *o
}
