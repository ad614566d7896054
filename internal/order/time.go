package order

import (
	"errors"
	"regexp"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

const timeForms = "write a date, such as 31.01.2026 or 2026-01-31, or a time with its zone, such as 2026-01-31T12:00:00Z"

// beyondDate matches a time of day other than a plain midnight, which [table.Date] would drop.
var beyondDate = regexp.MustCompile(`(?i)[1-9]\d?:|:.*[1-9]|:.*pm`)

// parseTime reads a time in RFC 3339, or a date as a cell holds it. A date is
// the start of its day in UTC.
func parseTime(value string) (time.Time, error) {
	stamp, err := time.Parse(time.RFC3339, value)
	if err != nil && !beyondDate.MatchString(value) {
		stamp, err = parseDay(value)
	}
	if errors.Is(err, table.ErrDayOrder) || errors.Is(err, table.ErrShortYear) {
		return time.Time{}, err
	}
	if year := stamp.UTC().Year(); err != nil || year < 1000 || year > 9999 {
		return time.Time{}, report.Errorf(timeForms)
	}
	return stamp.Truncate(time.Second), nil
}

func parseDay(value string) (time.Time, error) {
	date, err := table.Date(sheet.Cell{Kind: sheet.Text, Text: value})
	if err != nil {
		return time.Time{}, err
	}
	return time.Parse("20060102", date)
}

// StatesTime reports whether the order's time was given, and is not just the clock's.
func (o *Order) StatesTime() bool {
	_, given := o.rows.given[timeSetting]
	return given
}
