package edit

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestAFormHasItsHeaderAndHelp(t *testing.T) {
	after := must(workbook("").edited(func(s *Sheet) {
		form := s.book.AddForm("Form", []sheet.Column{{Header: "A", Required: true}, {Header: "B", Help: sheet.Help{Choices: []string{"x", "y"}}}}, nil)
		form.Set(Cell{Row: 2}, "007")
	}))
	form := after["xl/worksheets/sheet1.xml"]
	for _, want := range []string{`state="frozen"`, `<c r="A1" s="3"`, `<c r="B1" s="2"`, `<c r="A2" s="1"`, `<formula1>"x,y"</formula1>`} {
		if !strings.Contains(form, want) {
			t.Errorf("got %s, want %s in it", form, want)
		}
	}
	testenv.Run(t, []byte(form), "xmllint", "--noout", "-")
}

func TestARowIsFoundOutOfOrder(t *testing.T) {
	after := must(workbook(`<row r="5"/><row/><row r="2"/>`).edited(func(s *Sheet) { s.Set(at("A2"), "") }))
	if want := `<sheetData><row r="2"><c r="A2"/></row><row r="5"/><row r="6"/></sheetData>`; !strings.Contains(after[cardsPart], want) {
		t.Errorf("got %s, want %s in it", after[cardsPart], want)
	}
}
