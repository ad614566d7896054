package verify

func checkYear(d *Delivery) Outcome {
	_, outcome := d.year()
	return outcome
}

// year returns the year in which the set was made, or 0, and how that is known.
// The categories' own dates count first: every update changes a timestamp.
func (d *Delivery) year() (int, Outcome) {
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
	year, source := dated, "by the categories' dates"
	switch {
	case d.Year != 0:
		year, source = d.Year, "by --time"
	case dated != 0 && stamped != 0 && dated != stamped:
		return dated, Note.because("judged for %d %s, though most cards were written in %d: give --time if the set is of that year", dated, source, stamped)
	case dated == 0 && stamped == 0:
		return 0, NotChecked.because("the cards do not tell in which year the set was made: give it with --time")
	case dated == 0:
		year, source = stamped, "by the timestamps in EF.StatusVD"
	}
	if year != d.now.Year() {
		return year, Note.because("made for %d %s, and judged for that year; a test in %d needs other dates", year, source, d.now.Year())
	}
	return year, Pass.because("made for %d %s", year, source)
}

// A ballot has one year for each card that tells one.
type ballot []int

// majority returns the year with more than half of the votes and at least quorum, or 0.
func (b ballot) majority(quorum int) int {
	votes := map[int]int{}
	for _, year := range b {
		if votes[year]++; votes[year] >= quorum && 2*votes[year] > len(b) {
			return year
		}
	}
	return 0
}
