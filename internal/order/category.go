package order

import (
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

const categoryDigits = 3

// plain stands for the category of a row that has none. It changes nothing.
var plain = &catalog.Category{}

// category returns a row's category. An unknown one counts as none.
func (r *Row) category() *catalog.Category {
	if c, ok := catalog.Lookup(r.Category); ok {
		return c
	}
	return plain
}

// states are a card's VSD before and after its update.
type states struct {
	before, after vsd.Data
	conflicts     []catalog.Conflict
}

// states fills a row's empty cells: first from its category, then from the
// settings and defaults.
func (o *Order) states(row *Row) states {
	s := states{before: row.VSD, after: row.VSD}
	if c := row.category(); c != plain {
		s.before, s.after, s.conflicts = c.Apply(row.VSD, o.year())
	}
	o.addDefaults(&s.before)
	o.addDefaults(&s.after)
	return s
}

// year is the categories' current year: that of the time in its own zone.
func (o *Order) year() int { return o.Settings.Time.Year() }

// ParseTime reads the setting time. An empty one is now.
func ParseTime(value string) (time.Time, error) {
	s := defaultSettings()
	if value == "" {
		return s.Time, nil
	}
	err := timeSetting.set(&s, value)
	return s.Time, err
}

// checkCategory finds an unknown category, and the cells that contradict a known one.
func (o *Order) checkCategory(row *Row, conflicts []catalog.Conflict) []Fault {
	if row.Category != "" && row.category() == plain {
		return []Fault{o.fault(row.Number, categoryColumn, BadValue, row.Category,
			"there is no such category: 'tkpers categories' lists them")}
	}
	var faults []Fault
	for _, c := range conflicts {
		faults = append(faults, o.fault(row.Number, columnOf(c.Element), Contradiction, row.VSD.Get(c.Element), c.Reason))
	}
	return faults
}

// categoryViolation is the fault for a value that a category set, and that the
// rest of the row does not allow.
func (o *Order) categoryViolation(row *Row, value string, v vsd.Violation) Fault {
	return o.fault(row.Number, columnOf(v.Element), Contradiction, row.VSD.Get(v.Element),
		fmt.Sprintf("category %s sets %v to %s, which %s", row.Category, v.Element, value, v.Reason))
}
