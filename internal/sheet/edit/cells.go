package edit

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// A Cell is a place in a sheet. Rows count from 1 and columns from 0.
type Cell struct{ Row, Column int }

// ParseCell reads a reference such as B7.
func ParseCell(name string) (Cell, bool) {
	r, ok := sheet.ParseRange(name)
	return Cell{r.FirstRow, r.FirstColumn}, ok
}

func (c Cell) String() string { return sheet.ColumnName(c.Column) + strconv.Itoa(c.Row) }

func (c Cell) alone() sheet.Range {
	return sheet.Range{FirstRow: c.Row, LastRow: c.Row, FirstColumn: c.Column, LastColumn: c.Column}
}

func overlap(a, b sheet.Range) bool {
	return a.FirstRow <= b.LastRow && b.FirstRow <= a.LastRow && a.FirstColumn <= b.LastColumn && b.FirstColumn <= a.LastColumn
}

// including returns the smallest range that holds a range and a cell.
func including(r sheet.Range, c Cell) sheet.Range {
	return sheet.Range{
		FirstRow: min(r.FirstRow, c.Row), LastRow: max(r.LastRow, c.Row),
		FirstColumn: min(r.FirstColumn, c.Column), LastColumn: max(r.LastColumn, c.Column),
	}
}

// area returns the range that an element refers to.
func (n *node) area() (sheet.Range, bool) { return sheet.ParseRange(n.get("ref")) }

// A Sheet is a worksheet of a [Book].
type Sheet struct {
	book *Book
	tab  *node
	part string

	// These are read when they are first needed.
	loaded     *node
	formulas   map[Cell]*node
	tables     []*node
	notes      *notes
	rowsAscend bool
}

func (s *Sheet) root() *node {
	if s.loaded == nil {
		s.loaded = s.book.root(s.part)
	}
	return s.loaded
}

func (s *Sheet) refuse(at Cell, why report.Message) {
	s.book.fail(report.Errorf("sheet %s, cell %v: %w", s.tab.get("name"), at, why))
}

// placed returns the rows of a sheet or the cells of a row. One that does not
// state its place follows the one before.
func placed(parent *node) []*node {
	kids := parent.children()
	if len(kids) == 0 || kids[0].place != 0 {
		return kids
	}
	last := 0
	for _, kid := range kids {
		last++
		switch cell, ok := ParseCell(kid.get("r")); {
		case kid.name() == "extLst":
			last = sheet.LastRow + 1
		case ok:
			last = cell.Column + 1
		default:
			last = cmp.Or(kid.number("r"), last)
		}
		kid.place = last
	}
	return kids
}

func ascending(cells []*node) bool {
	for i := 1; i < len(cells); i++ {
		if cells[i].place <= cells[i-1].place {
			return false
		}
	}
	return true
}

// sortRows puts the rows in the order that the standard demands, and that finding one relies on.
func (s *Sheet) sortRows() {
	s.rowsAscend = true
	rows := placed(s.root().ensure("<sheetData/>"))
	if ascending(rows) {
		return
	}
	for _, row := range rows {
		if row.name() == "row" {
			row.setNumber("r", row.place)
		}
	}
	slices.SortStableFunc(rows, func(a, b *node) int { return cmp.Compare(a.place, b.place) })
}

// childAt returns the row or cell at a place, and whether it had to be added.
func childAt(parent *node, place int, empty string) (*node, bool) {
	i, found := slices.BinarySearchFunc(placed(parent), place, func(n *node, place int) int { return cmp.Compare(n.place, place) })
	if !found {
		parent.insert(i, parent.newChild(empty)).place = place
	}
	return parent.kids[i], !found
}

// cell returns the element of a cell. A new one has the format of its row or column.
func (s *Sheet) cell(at Cell) *node {
	if at.Row > sheet.LastRow || at.Column > sheet.LastColumn {
		s.refuse(at, report.Msg("the sheet ends before it"))
	}
	if !s.rowsAscend {
		s.sortRows()
	}
	row, _ := childAt(s.root().ensure("<sheetData/>"), at.Row, fmt.Sprintf(`<row r="%d"/>`, at.Row))
	if !ascending(placed(row)) {
		s.refuse(at, report.Msg("the cells of its row are stored out of order").Advise("open the workbook in a spreadsheet and save it again"))
	}
	cell, added := childAt(row, at.Column+1, fmt.Sprintf(`<c r="%v"/>`, at))
	if !added {
		return cell
	}
	var first, last int
	if _, err := fmt.Sscanf(row.get("spans"), "%d:%d", &first, &last); err == nil && (cell.place < first || cell.place > last) {
		row.unset("spans") // an optional hint, which is wrong now
	}
	if style := s.styleOfEmpty(row, cell.place); style != 0 {
		cell.setNumber("s", style)
	}
	dimension := s.root().child("dimension")
	if used, ok := dimension.area(); ok && !overlap(used, at.alone()) {
		dimension.set("ref", including(used, at).String())
	}
	return cell
}

func (s *Sheet) styleOfEmpty(row *node, place int) int {
	if row.flag("customFormat") {
		return row.number("s")
	}
	for _, column := range s.root().child("cols").children() {
		if column.number("min") <= place && place <= column.number("max") {
			return column.number("style")
		}
	}
	return 0
}

// Set puts a text into a cell, in place of its value or formula. The cell keeps
// its format. A table grows by a cell below its last row or beside its header.
func (s *Sheet) Set(at Cell, text string) {
	s.releaseFormula(at)
	s.growTables(at, text)
	cell := s.cell(at)
	cell.remove(named("f", "v", "is"))
	cell.unset("t", "cm", "vm")
	if text != "" {
		cell.set("t", "inlineStr")
		cell.add(`<is><t xml:space="preserve">`+sheet.Escape(text)+`</t></is>`, "extLst")
	}
}
