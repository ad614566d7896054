package paper_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/internal/testenv"
)

func write(t *testing.T, d paper.Document) []byte {
	t.Helper()
	var pdf bytes.Buffer
	if err := d.Write(&pdf, german.Wording()); err != nil {
		t.Fatal(err)
	}
	return pdf.Bytes()
}

func pages(t *testing.T, d paper.Document) []string {
	t.Helper()
	text := testenv.Run(t, write(t, d), "pdftotext", "-raw", "-", "-")
	return strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
}

func TestTableBreaksAcrossPagesWithItsHeader(t *testing.T) {
	table := paper.Table{Header: []report.Message{paper.Plain("Kopfzeile")}}
	for i := range 130 {
		table.Rows = append(table.Rows, paper.Row{Cells: []report.Message{paper.Plain(fmt.Sprintf("Zeile-%03d", i))}})
	}
	got := pages(t, paper.Document{Title: paper.Plain("Titel"), Body: []paper.Block{table}})
	for i, page := range got {
		if want := fmt.Sprintf("Seite %d von 3", i+1); !strings.Contains(page, want) || strings.Count(page, "Kopfzeile") != 1 {
			t.Errorf("page %d lacks its header or %q:\n%s", i+1, want, page)
		}
	}
	if rows := strings.Count(strings.Join(got, ""), "Zeile-"); rows != len(table.Rows) {
		t.Errorf("got %d rows, want %d", rows, len(table.Rows))
	}
}

var wordBox = regexp.MustCompile(`<word xMin="([\d.]+)" yMin="([\d.]+)" xMax="([\d.]+)" yMax="([\d.]+)">(.*)</word>`)

// A word that is longer than a page stays whole and within the margins, wherever it stands.
func TestNoTextIsCutOff(t *testing.T) {
	const letters = 7000
	long := strings.Repeat("Ж", letters)
	m, short := paper.Plain(long), paper.Plain("kurz")
	body := func(b paper.Block) paper.Document { return paper.Document{Body: []paper.Block{b}} }
	for name, d := range map[string]paper.Document{
		"sender":    {Sender: long},
		"recipient": {Recipient: long},
		"heading":   body(paper.Heading{Text: m}),
		"paragraph": body(paper.Paragraph{Text: m}),
		"item":      body(paper.Items{m}),
		"label":     body(paper.Facts{{Label: m, Value: short}}),
		"value":     body(paper.Facts{{Label: short, Value: m, Large: true}}),
		"verdict":   body(paper.Verdict{Text: short, Detail: m}),
		"cell":      body(paper.Table{Header: []report.Message{short, short}, Rows: []paper.Row{{Cells: []report.Message{short, m}}}}),
		"signature": body(paper.Signature{Name: long}),
	} {
		found := 0
		for _, word := range wordBox.FindAllStringSubmatch(string(testenv.Run(t, write(t, d), "pdftotext", "-bbox", "-", "-")), -1) {
			const mm = 72 / 25.4
			right, _ := strconv.ParseFloat(word[3], 64)
			bottom, _ := strconv.ParseFloat(word[4], 64)
			if right <= 195.1*mm && bottom <= 283*mm {
				found += strings.Count(word[5], "Ж")
			}
		}
		if found != letters {
			t.Errorf("%s: %d of %d letters are within the margins", name, found, letters)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const checksum = "9f86d081884c7d659a2feaa0c55ad015"
	for text, want := range map[string]string{
		`a) Tj (\b {nb} %s <b>`: `a) Tj (\b {nb} %s <b>`,
		"Œuvre ąčĨĩŜ € Ωж":      "Œuvre ąčĨĩŜ € Ωж",
		"Mu\u0308ller":          "Müller",
		"中😀\x1b\u202e\xff":      "<U+4E2D><U+1F600><U+001B><U+202E>\ufffd",
		"Signature":             "Signature",
		checksum:                checksum,
	} {
		got := pages(t, paper.Document{Body: []paper.Block{paper.Paragraph{Text: paper.Plain(text)}}})[0]
		if first, _, _ := strings.Cut(got, "\n"); first != want {
			t.Errorf("%q is shown as %q, want %q", text, first, want)
		}
	}
}

func TestLettersHaveTheirOwnHeadAndNumbers(t *testing.T) {
	var logo bytes.Buffer
	if err := png.Encode(&logo, image.NewGray(image.Rect(0, 0, 300, 100))); err != nil {
		t.Fatal(err)
	}
	d := paper.Document{
		Title: paper.Plain("Brief"), Sender: "Absender\nWeg 1", Logo: logo.Bytes(), Date: time.Date(2027, 3, 4, 0, 0, 0, 0, time.UTC),
		Body: []paper.Block{paper.Paragraph{Text: report.Msg("cause").Advise("advice")}, paper.PageBreak{}, paper.NewLetter{}},
	}
	want := []string{
		"Absender Weg 1 04.03.2027 Brief cause Brief Seite 1 von 2", "Brief Seite 2 von 2", "Absender Weg 1 04.03.2027 Brief Brief Seite 1 von 1",
	}
	if got := strings.Join(strings.Fields(strings.Join(pages(t, d), " | ")), " "); got != strings.Join(want, " | ") {
		t.Errorf("got %q, want %q", got, want)
	}
	pdf := write(t, d)
	if !bytes.Equal(pdf, write(t, d)) {
		t.Error("the same document gives other bytes")
	}
	if images := testenv.Run(t, pdf, "pdfimages", "-list", "-"); bytes.Count(images, []byte(" rgb ")) != 2 {
		t.Errorf("want the logo on two pages:\n%s", images)
	}
	if fonts := testenv.Run(t, pdf, "pdffonts", "-"); !regexp.MustCompile(`-\n(.*Identity-H +yes .*\n){2}$`).Match(fonts) {
		t.Errorf("want two embedded fonts:\n%s", fonts)
	}
}
