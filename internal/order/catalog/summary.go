package catalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// A Summary is a category in words.
type Summary struct {
	Code    string `json:"category"`
	Title   string `json:"title"`
	Virtual bool   `json:"virtual"`
	Before  string `json:"before"`
	// After is empty for a category that has no update.
	After string `json:"after"`
}

// SummaryHeader names the values of [Summary.Cells].
func SummaryHeader() []string { return []string{"category", "title", "virtual", "before", "after"} }

// Cells returns the summary as a line of a table.
func (s Summary) Cells() []string {
	return []string{s.Code, s.Title, strconv.FormatBool(s.Virtual), s.Before, s.After}
}

// Summary describes the category's states in a year.
func (c *Category) Summary(year int) Summary {
	before, after := []string{c.rule.before}, []string{c.rule.after}
	for _, v := range c.values {
		before = append(before, v.element.String()+" "+cmp.Or(v.before.in(year), "none"))
		if v.after != v.before {
			after = append(after, v.element.String()+" "+v.after.in(year))
		}
	}
	if c.Lock.Before != c.Lock.After {
		before = append(before, "DF.HCA "+LockWord(c.Lock.Before))
		after = append(after, "DF.HCA "+LockWord(c.Lock.After))
	}
	if rule := c.Certificates(year); rule != nil {
		before = append(before, "AUT certificate "+rule.String())
	}
	return Summary{c.Code, c.Title, c.Virtual, joined(before), joined(after)}
}

// LockWord names a state of DF.HCA.
func LockWord(locked bool) string {
	if locked {
		return "locked"
	}
	return "unlocked"
}

func joined(parts []string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}
