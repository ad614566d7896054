package sheet

import (
	"math"
	"strings"
	"time"
)

// Day numbers of the 1900 date system.
const (
	// firstSureDay is 1 March 1900. Excel counts a 29 February before it and
	// other spreadsheets do not, so they read earlier numbers a day apart.
	firstSureDay = 61
	// day1904 is 1 January 1904, day 0 of the 1904 system.
	day1904 = 1462
	// endOfDays follows 31 December 9999.
	endOfDays = 2958466
)

const (
	secondsPerDay = 24 * 60 * 60
	dateTime      = time.DateOnly + "T" + time.TimeOnly
)

// serialDateCell converts a count of days, whose fraction is the time of day.
func serialDateCell(days float64, date1904 bool) Cell {
	first, tooEarly, offset := firstSureDay, before1900, 0
	if date1904 {
		first, tooEarly, offset = 0, before1904, day1904
	}
	if days < float64(first) {
		return tooEarly.cell("")
	}
	seconds := int64(math.Round(days * secondsPerDay))
	dayZero := time.Date(1899, time.December, 30+offset, 0, 0, 0, 0, time.UTC)
	t := time.Unix(dayZero.Unix()+seconds, 0).UTC()
	if t.Year() > 9999 {
		return after9999.cell("")
	}
	return dateCell(t)
}

// isoDateCell converts a date in ISO 8601. Spreadsheets have no time zones; a
// time in another zone than Z could mean either of two days.
func isoDateCell(value string) Cell {
	for _, layout := range []string{time.DateOnly, dateTime, time.DateOnly + "T15:04"} {
		if t, err := time.Parse(layout, strings.TrimSuffix(value, "Z")); err == nil {
			return dateCell(t.Round(time.Second))
		}
	}
	return oddDate.cell(value)
}

func dateCell(t time.Time) Cell {
	return Cell{Date, strings.TrimSuffix(t.Format(dateTime), "T00:00:00")}
}
