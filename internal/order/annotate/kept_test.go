package annotate

import (
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestAChartSheetAndAThreadedCommentStay(t *testing.T) {
	book := must(excelize.OpenFile(usersBook(t)))
	ok(book.AddChartSheet("Chart", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: cards + "!$F$2:$F$2"}}}),
		book.AddComment(cards, excelize.Comment{Cell: "H1", Author: "tc={1}", Text: "placeholder"}), book.Save())
	book = annotated(t, book.Path)
	wantCells(t, book, map[string]string{"H1": warningColour + "|placeholder|", "D2": faultColour + "|ask <her>\n\ntkpers"})
	if got, want := book.GetSheetList(), []string{cards, "Notizen", "Chart", listSheet}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
