package verify

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// An Outcome is a verdict with its reason.
type Outcome struct {
	Result report.Verdict `json:"result"`
	Detail Detail         `json:"detail"`
}

// A Detail is a message that is shown on one line.
type Detail struct{ report.Message }

func (d Detail) String() string { return strings.ReplaceAll(d.Message.String(), "\n", "; ") }

// MarshalText returns the line.
func (d Detail) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

func because(v report.Verdict, reason report.Message) Outcome { return Outcome{v, Detail{reason}} }

func pass(format string, args ...any) Outcome {
	return because(report.Pass, report.Msg(format, args...))
}

func note(format string, args ...any) Outcome {
	return because(report.Note, report.Msg(format, args...))
}

func fail(format string, args ...any) Outcome {
	return because(report.Fail, report.Msg(format, args...))
}

func notChecked(format string, args ...any) Outcome {
	return because(report.NotChecked, report.Msg(format, args...))
}

// advise returns the outcome with what to do next.
func (o Outcome) advise(format string, args ...any) Outcome {
	return because(o.Result, o.Detail.Advise(format, args...))
}

// ifAny returns the verdict with the reasons, or otherwise if there are none.
func ifAny(v report.Verdict, reasons []report.Message, otherwise Outcome) Outcome {
	if len(reasons) == 0 {
		return otherwise
	}
	return because(v, report.List("; ", reasons))
}

// known is false for the zero Outcome, which is that of a trial that was not made.
func (o Outcome) known() bool { return !o.Detail.IsZero() }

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
	return []string{f.Rule, f.Requirement, f.Result.String(), f.Detail.String()}
}

// In returns the finding in a front end's wording.
func (f Finding) In(w *report.Wording) Finding {
	f.Detail = Detail{f.Detail.In(w)}
	return f
}

// Findings are the outcomes of several rules.
type Findings []Finding

// Verdict is Fail or Incomplete if any rule says so, and otherwise Pass.
func (fs Findings) Verdict() report.Verdict {
	worst := report.Pass
	for _, f := range fs {
		if f.Result.Unfit() {
			worst = max(worst, f.Result)
		}
	}
	return worst
}

// Remarks returns the findings that are a note or worse, the worst first.
func (fs Findings) Remarks() Findings {
	found := slices.DeleteFunc(slices.Clone(fs), func(f Finding) bool { return f.Result < report.Note })
	slices.SortStableFunc(found, func(a, b Finding) int { return cmp.Compare(b.Result, a.Result) })
	return found
}

// rules returns the names of the rules that have a result.
func (fs Findings) rules(result report.Verdict) (names []string) {
	for _, f := range fs {
		if f.Result == result {
			names = append(names, f.Rule)
		}
	}
	return names
}

// ruleNames lists rules by their names for people.
func ruleNames(rules ...string) report.Message {
	terms := make([]report.Term, len(rules))
	for i, rule := range rules {
		terms[i] = report.Term{Column: "rule", Value: rule}
	}
	return report.List(", ", terms)
}

// Name returns the name of the finding's rule for people.
func (f Finding) Name() report.Message { return ruleNames(f.Rule) }

// brief is the verdict with the rules that cause it, as in "fail (xml, pin)".
func (fs Findings) brief() report.Message {
	verdict := fs.Verdict()
	if !verdict.Unfit() {
		return report.Msg("%v", verdict)
	}
	return report.Msg("%v (%s)", verdict, ruleNames(fs.rules(verdict)...))
}

// Summary counts the verdicts, as in "12 pass, 2 not checked (keys, pin), 1 note (lock)".
func (fs Findings) Summary() report.Message {
	parts := []report.Message{report.Msg("%d %v", len(fs.rules(report.Pass)), report.Pass)}
	for verdict := report.Pass + 1; verdict <= report.Fail; verdict++ {
		if list := fs.rules(verdict); len(list) > 0 {
			parts = append(parts, report.Msg("%d %v (%s)", len(list), verdict, ruleNames(list...)))
		}
	}
	return report.List(", ", parts)
}
