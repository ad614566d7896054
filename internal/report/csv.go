package report

import (
	"encoding/csv"
	"io"
	"strings"
)

// formulaStarts are the characters with which a spreadsheet may take a cell of a
// CSV file for a formula.
const formulaStarts = "=+-@\t\r"

// Defuse returns a line of a CSV file with an apostrophe before each cell that
// a spreadsheet could take for a formula.
func Defuse(cells []string) []string {
	defused := make([]string, len(cells))
	for i, cell := range cells {
		if cell != "" && strings.IndexByte(formulaStarts, cell[0]) >= 0 {
			cell = "'" + cell
		}
		defused[i] = cell
	}
	return defused
}

// csvCells returns cells that neither a spreadsheet nor a terminal would act on.
func csvCells(line []string) []string {
	cells := Defuse(line)
	for i, cell := range cells {
		cells[i] = escape(cell, "\t\n")
	}
	return cells
}

func writeCSV(w io.Writer, lines [][]string) error {
	out := csv.NewWriter(w)
	for _, line := range lines {
		if err := out.Write(csvCells(line)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
