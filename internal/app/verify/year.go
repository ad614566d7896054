package verify

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

func checkYear(d *delivery) Outcome {
	_, outcome := d.year()
	return outcome
}

// year returns the year in which the set was made, or 0, and how that is known.
// The categories' own dates count first: every update changes a timestamp.
func (d *delivery) year() (int, Outcome) {
	var dates, stamps ballot
	for _, c := range d.cards {
		if c.hidden() {
			continue
		}
		if status, err := c.status(); err == nil && !status.Time.IsZero() {
			stamps = append(stamps, status.Time.Year())
		}
		if c.category == nil {
			continue
		}
		if year, ok := c.category.Year(c.Data); ok {
			dates = append(dates, year)
		}
	}
	// One card's dates would only be held against themselves.
	dated, stamped := dates.majority(2), stamps.majority(1)
	year, source := dated, report.Msg("by the categories' dates")
	switch {
	case d.givenYear != 0:
		year, source = d.givenYear, report.Msg("by the time that was given")
	case dated != 0 && stamped != 0 && dated != stamped:
		return dated, note("judged for %d %s, though most cards were written in %d", dated, source, stamped).
			advise("give %s if the set is of that year", option.Time)
	case dated == 0 && stamped == 0:
		return 0, notChecked("the cards do not tell in which year the set was made").advise("give it with %s", option.Time)
	case dated == 0:
		year, source = stamped, report.Msg("by the timestamps in EF.StatusVD")
	}
	if year != d.now.Year() {
		return year, note("made for %d %s, and judged for that year; a test in %d needs other dates", year, source, d.now.Year())
	}
	return year, pass("made for %d %s", year, source)
}

// A ballot has one year for each card that tells one.
type ballot []int

// majority returns the year with more than half of the votes and at least quorum, or 0.
func (b ballot) majority(quorum int) int {
	votes := map[int]int{}
	for _, year := range b {
		votes[year]++
		if votes[year] >= quorum && 2*votes[year] > len(b) {
			return year
		}
	}
	return 0
}
