package edit

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// groupedFormulas returns the <f> of each cell whose formula may serve others too.
func (s *Sheet) groupedFormulas() map[Cell]*node {
	if s.formulas != nil {
		return s.formulas
	}
	s.formulas = map[Cell]*node{}
	for _, row := range placed(s.root().child("sheetData")) {
		if !row.isSplit && !strings.Contains(row.rest, "ref") && !strings.Contains(row.rest, "shared") {
			continue // splitting every row would take many times the memory
		}
		for _, cell := range placed(row) {
			if f := cell.child("f"); f.get("t") != "" {
				s.formulas[Cell{row.place, cell.place - 1}] = f
			}
		}
	}
	return s.formulas
}

// releaseFormula sees to it that nothing depends on a cell's formula being there.
func (s *Sheet) releaseFormula(at Cell) {
	for _, f := range s.groupedFormulas() {
		if area, ok := f.area(); ok && f.get("t") != "shared" && area != at.alone() && overlap(area, at.alone()) {
			s.refuse(at, report.Msg("it is part of the array formula in %v, which would be lost", area).Advise("shorten or remove that formula"))
		}
	}
	f := s.cell(at).child("f")
	if f == nil {
		return
	}
	delete(s.formulas, at)
	s.book.unchain(s.tab, func(cell string) bool { return cell == at.String() })
	if f.get("t") == "shared" && f.text() != "" {
		s.handOn(f, at)
	}
}

// handOn moves a shared formula, which only its first cell spells out, to the next.
func (s *Sheet) handOn(first *node, from Cell) {
	var heir *node
	var area sheet.Range
	byRows := func(a, b Cell) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column)) }
	for _, at := range slices.SortedFunc(maps.Keys(s.formulas), byRows) {
		f := s.formulas[at]
		switch {
		case f.get("t") != "shared" || f.get("si") != first.get("si"):
		case heir == nil:
			heir, area = f, at.alone()
			f.setText(moved(first.text(), from, at))
		case at.Column < area.FirstColumn: // the heir is to be the range's top left cell
			f.unset("t", "si")
			f.setText(moved(first.text(), from, at))
			delete(s.formulas, at)
		default:
			area = including(area, at)
		}
	}
	if heir != nil {
		heir.set("ref", area.String())
	}
}

var (
	// A token is a text, a sheet's name, a table's column, or a run of names and references.
	token = regexp.MustCompile(`"[^"]*"|'[^']*'|\[(?:'.|[^\]'])*]|[\pL\pN_.$\\?:]+[(!]?`)
	// lines are whole columns or whole rows.
	lines      = regexp.MustCompile(`^(?:\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)$`)
	reference  = regexp.MustCompile(`^\$?[A-Z]{1,3}\$?\d+$`)
	coordinate = regexp.MustCompile(`\$?(?:[A-Z]+|\d+)`)
)

// moved returns a formula as it reads when it is copied from one cell to another.
func moved(formula string, from, to Cell) string {
	move := func(coordinate string) string {
		if strings.HasPrefix(coordinate, "$") {
			return coordinate
		}
		if row, err := strconv.Atoi(coordinate); err == nil {
			return strconv.Itoa((row-1+to.Row-from.Row+sheet.LastRow)%sheet.LastRow + 1)
		}
		cell, _ := ParseCell(coordinate + "1")
		return sheet.ColumnName((cell.Column + to.Column - from.Column + sheet.LastColumn + 1) % (sheet.LastColumn + 1))
	}
	return token.ReplaceAllStringFunc(formula, func(t string) string {
		if strings.ContainsAny(t[:1], `"'[`) {
			return t
		}
		ends := strings.Split(t, ":")
		for i, end := range ends {
			cell, _ := ParseCell(strings.ReplaceAll(end, "$", ""))
			if lines.MatchString(t) || reference.MatchString(end) && cell.Column <= sheet.LastColumn && cell.Row <= sheet.LastRow {
				ends[i] = coordinate.ReplaceAllStringFunc(end, move)
			}
		}
		return strings.Join(ends, ":")
	})
}

// unchain takes cells out of the order of calculation. Excel calls a workbook
// damaged in which that names a cell without a formula, or no cell at all.
func (b *Book) unchain(tab *node, gone func(cell string) bool) {
	for _, l := range b.linksOfKind(b.main, "calcChain") {
		chain := b.root(l.target)
		var sheetID, lastKept string // an entry without a sheet has that of the one before
		chain.remove(func(entry *node) bool {
			sheetID = cmp.Or(entry.get("i"), sheetID)
			if sheetID == tab.get("sheetId") && gone(entry.get("r")) {
				return true
			}
			if sheetID != lastKept && entry.name() == "c" {
				entry.set("i", sheetID)
			}
			lastKept = sheetID
			return false
		})
		if chain.child("c") == nil {
			b.detach(b.main, l)
		}
	}
}
