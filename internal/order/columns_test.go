package order

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestEveryNameFindsItsColumn(t *testing.T) {
	for _, c := range columns {
		for _, name := range append([]string{c.Name}, c.Aliases...) {
			if got := columnsByHeader()[table.Fold(strings.ToUpper(name))]; got != c {
				t.Errorf("%s does not name the column %s", name, c.Name)
			}
		}
	}
	for _, e := range vsd.Elements() {
		if columnsByHeader()[table.Fold(e.String())] != columnOf(e) {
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
		if got := columnsByHeader()[table.Fold(header)]; got != want {
			t.Errorf("%s names %v, want %v", header, got, want)
		}
	}
}
