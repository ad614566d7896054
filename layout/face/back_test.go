package face_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/face"
)

func numberedFronts(t *testing.T, count int) (fronts []face.Front) {
	t.Helper()
	for i := range count {
		n, err := iccsn.New("88123", uint64(i+1)*790123457)
		if err != nil {
			t.Fatal(err)
		}
		front := sample()
		front.ICCSN = n
		fronts = append(fronts, front)
	}
	return fronts
}

// scanCard returns what zbarimg reads, at 300 dpi, from the card with this corner on a page.
func scanCard(t *testing.T, pdf []byte, page int, left, top float64) string {
	t.Helper()
	dots := func(mm float64) string { return strconv.Itoa(int(mm * 300 / 25.4)) }
	picture := testenv.Run(t, pdf, "pdftoppm", "-png", "-gray", "-singlefile", "-r", "300", "-f", strconv.Itoa(page+1),
		"-x", dots(left), "-y", dots(top), "-W", dots(face.CardWidth), "-H", dots(face.CardHeight), "-")
	path := filepath.Join(t.TempDir(), "back.png")
	if err := os.WriteFile(path, picture, 0o600); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(testenv.Run(t, nil, "zbarimg", "--quiet", "--nodbus", path)))
}

func TestEachBackLiesBehindItsFront(t *testing.T) {
	for _, c := range []struct {
		cards int
		width float64
		face.Options
	}{
		{2, face.CardWidth, face.Options{}},
		{2, face.CardWidth + 6, face.Options{Bleed: 3, Offset: face.Offset{X: 1, Y: -0.5}, Overlay: true}},
		{3, 210, face.Options{Medium: face.SheetA4}},
		{11, 210, face.Options{Medium: face.SheetA4, Bleed: 1.5, Offset: face.Offset{X: -2, Y: 1}}},
	} {
		t.Run(fmt.Sprintf("%d cards with a bleed of %g", c.cards, c.Bleed), func(t *testing.T) {
			fronts := numberedFronts(t, c.cards)
			alone := readPages(t, writeWith(t, c.Options, fronts...))
			c.Back = true
			pdf := writeWith(t, c.Options, fronts...)
			checkSyntax(t, pdf)
			pages := readPages(t, pdf)
			if len(pages) != 2*len(alone) {
				t.Fatalf("got %d pages, want %d", len(pages), 2*len(alone))
			}
			for i, front := range fronts {
				sheet, number := i/c.Medium.CardsPerPage(), front.ICCSN.String()
				if !reflect.DeepEqual(pages[2*sheet], alone[sheet]) {
					t.Errorf("the backs have changed the fronts of sheet %d", sheet)
				}
				serial := pages[2*sheet].find(t, number[10:])
				left, top := serial.Right*point-80.80, serial.baseline()*point-27.23
				// The printer takes the offset away again, on both sides.
				left = c.width - (left - c.Offset.X) - face.CardWidth + c.Offset.X
				text := pages[2*sheet+1].find(t, number)
				checkAt(t, "the middle of "+number, (text.Left+text.Right)/2, left+face.CardWidth/2)
				checkAt(t, "the baseline of "+number, text.baseline(), top+49.50)
				if got, want := scanCard(t, pdf, 2*sheet+1, math.Max(left, 0), math.Max(top, 0)), "CODE-128:"+number; got != want {
					t.Errorf("got %q, want %q", got, want)
				}
			}
		})
	}
}

func TestBackAlone(t *testing.T) {
	var pdf bytes.Buffer
	if err := face.WriteBack(&pdf, sample().ICCSN, face.Options{Bleed: 2}); err != nil {
		t.Fatal(err)
	}
	if pages := readPages(t, pdf.Bytes()); len(pages) != 1 || len(pages[0].Words) != 1 {
		t.Errorf("got %v, want one page with one word", pages)
	}
	if got, want := scanCard(t, pdf.Bytes(), 0, 2, 2), "CODE-128:80276123451234567890"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
