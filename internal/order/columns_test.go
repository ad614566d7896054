package order

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout/vsd"
)

func TestEveryNameFindsItsColumn(t *testing.T) {
	for _, c := range columns {
		for _, name := range append([]string{c.Name}, c.Aliases...) {
			if got := columnsByHeader()[fold(strings.ToUpper(name))]; got != c {
				t.Errorf("%s does not name the column %s", name, c.Name)
			}
		}
	}
	for _, e := range vsd.Elements() {
		if columnsByHeader()[fold(e.String())] != columnOf(e) {
			t.Errorf("%v does not name its column", e)
		}
	}
}

func TestSchemaNames(t *testing.T) {
	for header, want := range map[string]*Column{
		"Versicherten_ID":      kvnrColumn,
		"DMP_Kennzeichnung":    columnOf(vsd.DMP),
		"Straße":               columnOf(vsd.Strasse),
		"Ort":                  columnOf(vsd.Ort),
		"Postleitzahl":         nil,
		"Name":                 nil,
		"Kostentraegerkennung": nil,
	} {
		if got := columnsByHeader()[fold(header)]; got != want {
			t.Errorf("%s names %v, want %v", header, got, want)
		}
	}
}

func limit(c *Column) string {
	e, ok := c.Element()
	switch {
	case !ok || c == kvnrColumn:
		return ""
	case e.Kind() == vsd.Date:
		return "date"
	case e.Kind() == vsd.Number:
		return fmt.Sprintf("%d digits", e.MaxLength())
	case e.Kind() == vsd.Text:
		return fmt.Sprintf("%d characters", e.MaxLength())
	}
	var codes []string
	for _, code := range e.Codes() {
		codes = append(codes, "`"+code.Value+"` "+code.Meaning)
	}
	return strings.Join(codes, ", ")
}

func TestManualListsColumnsAndSettings(t *testing.T) {
	data, err := os.ReadFile("../../docs/order.md")
	if err != nil {
		t.Fatal(err)
	}
	manual := strings.ReplaceAll(string(data), "\r\n", "\n")
	table := "|---|---|---|---|\n"
	for _, c := range columns {
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", c.Name, strings.Join(c.Aliases, ", "), c.Hint, limit(c))
	}
	if !strings.Contains(manual, table+"\n") {
		t.Errorf("the table of columns in docs/order.md must be:\n%s", table)
	}
	for _, s := range settings {
		if !strings.Contains(manual, "| `"+s.Name+"` |") {
			t.Errorf("docs/order.md lacks the setting %s", s.Name)
		}
	}
}
