package keys_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

func TestReadCardsFromText(t *testing.T) {
	const a, b = "80276883110761400005", "80276001040000000001"
	for _, text := range []string{
		a + "\n" + b,
		"\uFEFF" + a + "\r\n\r\n " + b + " \r\n",
		"Liste 2026, Teil 1\n01.02.2026\nNummer\n" + a + "\n" + b,
		"Karten, neu, geprüft\n\n;ICCSN\n;'80276 88311 07614 00005\n;ICCSN\n;=\"" + b + "\"",
		"1;Müller;" + a + "\n2;Meier;" + b,
		"Kartennummer\n" + a + "\n" + b + "\n",
		"Name;Iccsn\nMüller;" + a + "\nMeier;" + b + "\n",
	} {
		cards, err := keys.ReadCards(t.Context(), table.Source{Path: "-", Options: sheet.Options{Stdin: strings.NewReader(text)}})
		if fmt.Sprint(cards) != "["+a+" "+b+"]" || err != nil {
			t.Errorf("%q: got %v, %v", text, cards, err)
		}
	}
}

func TestAWorkbooksNumberIsRefused(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	_, errSheet := book.NewSheet("Karten")
	errCells := book.SetSheetCol("Karten", "B1", &[]any{"ICCSN", "80276883110761400005", 8.02768831107614e19})
	file, errWrite := book.WriteToBuffer()
	if err := errors.Join(errSheet, errCells, errWrite); err != nil {
		t.Fatal(err)
	}
	_, err := keys.ReadCards(t.Context(), table.Source{Path: "-", Options: sheet.Options{Stdin: file}})
	const want = `standard input, sheet Karten, row 3, column B, "80276883110761400000": the spreadsheet took this for a number`
	if err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
