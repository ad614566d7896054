package sim

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func modelOf(t *testing.T, person vsd.Data) *Model {
	t.Helper()
	files, err := vsd.Build(&person, longAgo, vsd.Options{})
	if err != nil {
		t.Fatal(err)
	}
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(iccsn.ICCSN{})}
	return &Model{Content: layout.Card{Generation: layout.G21, Files: files}}
}

func TestAgeNamesWhatIsLost(t *testing.T) {
	m := modelOf(t, stranger) // who has every element
	if err := m.Age(layout.G1); err != nil || len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0].String(), "RuhenBeginn") {
		t.Errorf("G1: %v, %q", err, m.Warnings)
	}
	m = modelOf(t, stranger)
	if err := m.Age(layout.G1Plus); err != nil || m.Warnings != nil || len(m.Content.Files[layout.GVD].Data) > 450 {
		t.Errorf("G1plus: %v, %q", err, m.Warnings)
	}
}

func TestAgeRefusesAPersonWhoDoesNotFit(t *testing.T) {
	person := stranger
	person.PostfachPLZ = ""
	if err := modelOf(t, person).Age(layout.G1); err == nil || !strings.Contains(err.Error(), "cannot be served as g1: PostfachPLZ is empty") {
		t.Error(err)
	}
}
