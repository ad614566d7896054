package order_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report/german"
)

func TestHintsFollowTheWording(t *testing.T) {
	var book bytes.Buffer
	draft, err := order.NewDraft(&book, order.Options{}, german.Wording())
	if err != nil {
		t.Fatal(err)
	}
	if err := draft.Close(); err != nil {
		t.Fatal(err)
	}
	parts, err := zip.NewReader(bytes.NewReader(book.Bytes()), int64(book.Len()))
	if err != nil {
		t.Fatal(err)
	}
	cards, err := fs.ReadFile(parts, "xl/worksheets/sheet1.xml")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`prompt="Pflichtfeld. Alle Vornamen. Höchstens 45 Zeichen."`, `error="Dieser Wert steht nicht in der Liste.`} {
		if !strings.Contains(string(cards), want) {
			t.Errorf("the sheet of cards lacks %s", want)
		}
	}
}
