package order

import (
	"time"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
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
func (t *terms) states(row *Row) states {
	s := states{before: row.VSD, after: row.VSD}
	if c := row.category(); c != plain {
		s.before, s.after, s.conflicts = c.Apply(row.VSD, t.year())
	}
	t.addDefaults(&s.before)
	t.addDefaults(&s.after)
	return s
}

// year is the categories' current year: that of the time in its own zone.
func (t *terms) year() int { return t.Time.Year() }

// ParseTime reads the setting time. An empty one is now.
func ParseTime(value string) (time.Time, error) {
	t := defaultTerms()
	if value == "" {
		return t.Time, nil
	}
	err := timeSetting.set(t, value)
	return t.Time, err
}

// checkCategory finds an unknown category, and the cells that contradict a known one.
func (c *Checker) checkCategory(row *Row, conflicts []catalog.Conflict) []report.Fault {
	if row.Category != "" && row.category() == plain {
		return []report.Fault{c.fault(row.Number, categoryColumn, BadValue, row.Category,
			report.Msg("there is no such category").Advise(SeeCategories))}
	}
	var faults []report.Fault
	for _, conflict := range conflicts {
		faults = append(faults, c.fault(row.Number, columnOf(conflict.Element), Contradiction, row.VSD.Get(conflict.Element), conflict.Reason))
	}
	return faults
}

// categoryViolation is the fault for a value that a category set, and that the
// rest of the row does not allow.
func (h *header) categoryViolation(row *Row, value string, v vsd.Fault) report.Fault {
	return h.fault(row.Number, columnOf(v.Element), Contradiction, row.VSD.Get(v.Element),
		report.Msg("category %s sets %v to %s, which %s", row.Category, v.Element, value, v.Reason))
}
