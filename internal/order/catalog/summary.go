package catalog

import (
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
)

// A Summary is a category in words.
type Summary struct {
	Code    string `json:"category"`
	Title   string `json:"title"`
	Virtual bool   `json:"virtual"`
	Before  string `json:"before"`
	// After is empty for a category that has no update.
	After string `json:"after"`

	before, after report.Message
}

// SummaryHeader names the values of [Summary.Cells].
func SummaryHeader() []string { return []string{"category", "title", "virtual", "before", "after"} }

// Cells returns the summary as a line of a table.
func (s Summary) Cells() []string {
	return []string{s.Code, s.Title, strconv.FormatBool(s.Virtual), s.Before, s.After}
}

// In returns the summary in a front end's wording.
func (s Summary) In(w *report.Wording) Summary {
	s.Before, s.After = w.Text(s.before), w.Text(s.after)
	return s
}

// Summary describes the category's states in a year.
func (c *Category) Summary(year int) Summary {
	before, after := []report.Message{c.rule.before}, []report.Message{c.rule.after}
	for _, v := range c.values {
		if value := v.before.in(year); value != "" {
			before = append(before, report.Msg("%v %s", v.element, value))
		} else {
			before = append(before, report.Msg("%v none", v.element))
		}
		if v.after != v.before {
			after = append(after, report.Msg("%v %s", v.element, v.after.in(year)))
		}
	}
	if c.Lock.Before != c.Lock.After {
		before = append(before, report.Msg("DF.HCA %s", LockWord(c.Lock.Before)))
		after = append(after, report.Msg("DF.HCA %s", LockWord(c.Lock.After)))
	}
	if rule := c.Certificates(year); rule != nil {
		before = append(before, report.Msg("AUT certificate %v", rule))
	}
	return Summary{Code: c.Code, Title: c.Title, Virtual: c.Virtual, before: joined(before), after: joined(after)}.In(nil)
}

// LockWord names a state of DF.HCA.
func LockWord(locked bool) report.Phrase {
	if locked {
		return "locked"
	}
	return "unlocked"
}

func joined(parts []report.Message) report.Message {
	return report.List("; ", slices.DeleteFunc(parts, report.Message.IsZero))
}
