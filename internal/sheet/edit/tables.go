package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// growTables does what a spreadsheet does when a text is typed next to a table.
func (s *Sheet) growTables(at Cell, text string) {
	if s.tables == nil {
		s.tables = []*node{}
		for _, l := range s.book.linksOfKind(s.part, "table") {
			s.tables = append(s.tables, s.book.root(l.target))
		}
	}
	for _, table := range s.tables {
		area, ok := table.area()
		if !ok {
			continue
		}
		name, grown := table.get("displayName"), including(area, at)
		inColumns := area.FirstColumn <= at.Column && at.Column <= area.LastColumn
		inHeader := at.Row == area.FirstRow && table.get("headerRowCount") != "0"
		below := inColumns && at.Row == area.LastRow+1
		switch {
		case inColumns && inHeader:
			s.refuse(at, report.Msg("it names a column of the table %s", name).Advise("convert the table to a range"))
		case table.number("totalsRowCount") > 0 && (below || inColumns && at.Row == area.LastRow):
			s.refuse(at, report.Msg("the table %s cannot grow past its total row", name).Advise("turn the total row off"))
		case text == "" || s.meetsOtherTable(table, grown):
		case below:
			resize(table, grown)
		case inHeader && at.Column == area.LastColumn+1 && addColumn(table, text):
			resize(table, grown)
		}
	}
}

func (s *Sheet) meetsOtherTable(table *node, area sheet.Range) bool {
	return slices.ContainsFunc(s.tables, func(other *node) bool {
		taken, _ := other.area()
		return other != table && overlap(taken, area)
	})
}

// addColumn reports false if the name is taken, or if the columns come from a query.
func addColumn(table *node, name string) bool {
	columns := table.child("tableColumns")
	taken := slices.ContainsFunc(columns.children(), func(c *node) bool { return strings.EqualFold(c.get("name"), name) })
	if kind := table.get("tableType"); columns == nil || taken || kind != "" && kind != "worksheet" {
		return false
	}
	columns.add(fmt.Sprintf(`<tableColumn id="%d" name="%s"/>`, highest(columns, "id")+1, sheet.Escape(name)))
	columns.setNumber("count", len(columns.kids))
	return true
}

func resize(table *node, area sheet.Range) {
	table.set("ref", area.String())
	if filter := table.child("autoFilter"); filter != nil {
		area.LastRow -= table.number("totalsRowCount")
		filter.set("ref", area.String())
	}
}
