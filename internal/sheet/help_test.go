package sheet

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestHelpStaysWithItsCells(t *testing.T) {
	var buf bytes.Buffer
	w := NewWriter(&buf)
	must(t, w.Sheet("a", []Column{{Header: "x"}, {Header: "y", Help: Help{Hint: "<one>\n\"two\"", Choices: []string{"01", "A B"}}}}),
		w.Sheet("b", []Column{{Header: "x"}}), w.Row([]string{"v"}), w.Explain(0, Help{Hint: "cell"}), w.Close())
	f, err := excelize.OpenReader(&buf)
	must(t, err)
	for name, want := range map[string]string{
		"a": "B1 <one>\n\"two\" ;B2:B1048576 <one>\n\"two\" \"01,A B\";",
		"b": "A2 cell ;",
	} {
		list, err := f.GetDataValidations(name)
		must(t, err)
		got := ""
		for _, v := range list {
			got += v.Sqref + " " + *v.Prompt + " " + v.Formula1 + ";"
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestHelpThatExcelWouldRefuse(t *testing.T) {
	for want, help := range map[string]Help{
		"a hint has at most 255": {Hint: strings.Repeat("ä", 256)},
		"a list has at most 255": {Choices: []string{strings.Repeat("a", 254), "b"}},
		"cannot hold a comma":    {Choices: []string{"a,b"}},
	} {
		wantError(t, NewWriter(io.Discard).Sheet("a", []Column{{Help: help}}), want)
	}
}
