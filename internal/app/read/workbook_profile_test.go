package read

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// withNFD gives a card the NFD of auto, with pairs of old and new text replaced.
func withNFD(c *Card, pairs ...string) *Card {
	xml := strings.NewReplacer(pairs...).Replace(string(must(nfdm.Auto(nfdm.NFD, &c.VSD, time.Unix(0, 0)))))
	c.stored.Files = must(nfdm.Build(nfdm.NFD, []byte(xml), time.Unix(0, 0)))
	return c
}

func TestAUsersProfileStays(t *testing.T) {
	name := order.ProfileName(card(1).ICCSN.String())
	own := [][]string{{"Profilname", "Allergen"}, {name, "Eigenes"}}
	path := workbook(t, func(book *excelize.File) error {
		must(book.NewSheet("nfd allergien"))
		must(0, book.SetSheetRow("nfd allergien", "A1", &own[0]))
		return book.SetSheetRow("nfd allergien", "A2", &own[1])
	}, []string{"ICCSN", "Nachname"})
	must(add(path, card(1)))
	if placed := must(add(path, withNFD(card(1)))); !placed.Known || placed.Profile != name+"-2" {
		t.Errorf("got %+v, want the known row to name %s-2", placed, name)
	}
	if rows, faults := check(t, path); len(rows) != 1 || rows[0].NFD != name+"-2" || rows[0].DPE != "" || faults != nil {
		t.Errorf("got %+v, %v", rows, faults)
	}
	book := must(excelize.OpenFile(path))
	defer book.Close()
	if rows := must(book.GetRows("nfd allergien")); len(rows) < 3 || !slices.Equal(rows[1], own[1]) || rows[0][2] != "Reaktion" {
		t.Errorf("got %q, want %q with a further column and rows", rows, own)
	}

	before := must(os.ReadFile(path))
	placed := must(add(path, withNFD(card(1), "</n:Substanz>", "x</n:Substanz>")))
	if want := []order.Held{{Kind: nfdm.NFD, Cell: name + "-2"}}; !slices.Equal(placed.Held, want) || !bytes.Equal(before, must(os.ReadFile(path))) {
		t.Errorf("got %+v, want %v and the file as it was", placed, want)
	}
}

func TestWhatAProfileCannotHoldIsSaid(t *testing.T) {
	for tail, want := range map[string]string{
		" ":                         "which its cell gives back as",
		strings.Repeat("x", 60):     "is invalid",
		strings.Repeat("x", 40_000): "cannot hold it",
	} {
		c := withNFD(card(1), "</n:Substanz>", tail+"</n:Substanz>")
		if _, warnings := profileOf(c); !strings.Contains(fmt.Sprint(warnings), want) {
			t.Errorf("got %.300v, want %q", warnings, want)
		}
		path := filepath.Join(t.TempDir(), "stack.xlsx")
		must(add(path, c))
		if again := must(add(path, c)); again.Edits != nil || again.ProfileSheets != nil || again.Held != nil {
			t.Errorf("%s: the second reading gives %+v, want no change", want, again)
		}
	}
}
