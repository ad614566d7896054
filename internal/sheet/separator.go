package sheet

import (
	"bytes"
	"regexp"
	"slices"
)

// separators are in the order that decides a tie. So a single column gets the
// tab, and its commas stay text.
const separators = "\t;,|"

var (
	// sepLine is the line by which a file tells Excel its separator.
	sepLine = regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[\t;, ]*(?:\r\n?|\n|$)`)
	// decimalComma is a long number as a German spreadsheet saves it.
	decimalComma = regexp.MustCompile(`\d,\d+E\+\d+`)
)

// findSeparator returns the separator under which one row of a file's head has
// the most names of columns. Without names, that which splits the most rows wins.
func findSeparator(head []byte, isName func(string) bool) byte {
	head = decimalComma.ReplaceAll(head, []byte("0"))
	var best byte
	var bestScore []int
	for _, separator := range []byte(separators) {
		var names, split, cells, rows int
		// The head may end within a row, and a wrong separator makes quotes stray.
		_ = scanRows(bytes.NewReader(head), separator, func(row Row) bool {
			names = max(names, countNames(row, isName))
			if len(row.Cells) > 1 {
				split++
				cells += len(row.Cells)
			}
			rows++
			return rows < HeaderRows
		})
		score := []int{names, split, cells}
		if names == 1 && best != 0 && bestScore[0] == 1 {
			continue // a header of one column, whatever its title and cells contain
		}
		if slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

func countNames(row Row, isName func(string) bool) int {
	n := 0
	for _, c := range row.Cells {
		if isName != nil && isName(c.Text) {
			n++
		}
	}
	return n
}
