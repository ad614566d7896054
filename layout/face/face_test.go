package face_test

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
)

// sample is the card of gemSpec_TK_FD Abb_TK_017.
func sample() face.Front {
	return face.Front{
		Titel: "Prof. Dr.", Vorname: "Friedrich", Nachname: "Mustermann",
		Insurer: "Musterkrankenkasse", IK: "123456789", KVNR: "A123456789", CAN: "123123",
		ICCSN:      iccsn.ICCSN{0x80, 0x27, 0x61, 0x23, 0x45, 0x12, 0x34, 0x56, 0x78, 0x90},
		Generation: layout.G21,
	}
}

func write(t testing.TB, fronts ...face.Front) []byte {
	t.Helper()
	return writeWith(t, face.Options{Time: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC)}, fronts...)
}

func writeWith(t testing.TB, o face.Options, fronts ...face.Front) []byte {
	t.Helper()
	var pdf bytes.Buffer
	if err := face.Write(&pdf, fronts, o); err != nil {
		t.Fatal(err)
	}
	return pdf.Bytes()
}

func TestPlaces(t *testing.T) {
	words := readPages(t, write(t, sample()))[0].Words
	for _, want := range []struct {
		text                 string
		left, right, y, size float64 // an edge of 0 is free
	}{
		{"Test-Gesundheitskarte", 0, 80.80, 5.72, 12},
		{"123123", 50.00, 0, 10.50, 6},
		{"FD-VSD", 0, 0, 10.50, 6},
		{"2.1", 0, 80.80, 10.50, 6},
		{"8027612345", 0, 80.80, 23.00, 10},
		{"1234567890", 0, 80.80, 27.23, 10},
		{"Prof.", 3.20, 0, 36.80, 10},
		{"Friedrich", 3.20, 0, 41.03, 10},
		{"Musterkrankenkasse", 3.20, 0, 45.27, 10},
		{"123456789", 3.20, 0, 49.50, 10},
		{"A123456789", 31.00, 0, 49.50, 10},
		{"Versicherung", 3.20, 0, 52.00, 5},
		{"Versichertennummer", 31.00, 0, 52.00, 5},
	} {
		i := slices.IndexFunc(words, func(w word) bool { return w.Text == want.text })
		if i < 0 {
			t.Errorf("%q is missing", want.text)
			continue
		}
		near := func(what string, got, wanted float64) {
			if wanted != 0 && math.Abs(got-wanted) > 0.05 {
				t.Errorf("%q: %s is %.2f, want %.2f", want.text, what, got, wanted)
			}
		}
		near("left edge", words[i].Left*point, want.left)
		near("right edge", words[i].Right*point, want.right)
		near("baseline", words[i].baseline()*point, want.y)
		near("size", words[i].size(), want.size)
	}
}

func TestBar(t *testing.T) {
	pdf := write(t, sample())
	img := render(t, pdf)
	colour := func(x, y int) string {
		r, g, b, _ := img.At(x, y).RGBA()
		bright := [3]bool{r > 0x8000, g > 0x8000, b > 0x8000}
		return map[[3]bool]string{{}: "black", {true}: "red", {true, true}: "gold", {true, true, true}: "white"}[bright]
	}
	for _, at := range []struct {
		x, y int // tenths of a millimetre
		want string
	}{
		{498, 75, "white"}, {501, 71, "black"}, {601, 78, "black"}, {604, 71, "red"}, {703, 78, "red"},
		{707, 71, "gold"}, {806, 78, "gold"}, {809, 75, "white"}, {650, 68, "white"}, {650, 81, "white"},
	} {
		if got := colour(at.x, at.y); got != at.want {
			t.Errorf("at %d, %d: %q, want %s", at.x, at.y, got, at.want)
		}
	}
	for _, cmyk := range []string{"0 0 0 1 k", "0.1 1 1 0 k", "0 0.25 1 0 k"} {
		if !bytes.Contains(pdf, []byte("\n"+cmyk+"\n")) {
			t.Errorf("the page does not set the colour %s", cmyk)
		}
	}
}

func TestDocument(t *testing.T) {
	g2 := sample()
	g2.Generation, g2.CAN = layout.G2, ""
	pdf := write(t, sample(), g2)
	for _, check := range []struct {
		command []string
		want    string
	}{
		{[]string{"pdfinfo", "-"}, `Pages: +2\n`},
		{[]string{"pdfinfo", "-"}, `Page size: +242.65 x 153.01 pts`},
		{[]string{"pdfinfo", "-isodates", "-"}, `CreationDate: +2026-03-04T05:06:07`},
		{[]string{"pdffonts", "-"}, `-\n(\S*dejavusans\S* +CID TrueType +Identity-H +yes .*\n){2}$`},
		{[]string{"pdftotext", "-f", "2", "-", "-"}, `^Test-Gesundheitskarte\s+FD-VSD G 2\n`},
	} {
		out := testenv.Run(t, pdf, check.command[0], check.command[1:]...)
		if !regexp.MustCompile(check.want).Match(out) {
			t.Errorf("%q does not print %s:\n%s", check.command, check.want, out)
		}
	}
}

func TestSameBytes(t *testing.T) {
	o := face.Options{Bleed: 2, Logo: flat(t, 40, 20, blue), Background: flat(t, 86, 54, yellow)}
	fronts := withPhotos(t, 6)
	first := writeWith(t, o, fronts...)
	for range 3 {
		if !bytes.Equal(writeWith(t, o, fronts...), first) {
			t.Fatal("the same fronts gave other bytes")
		}
	}
	var undated bytes.Buffer
	if err := face.Write(&undated, []face.Front{sample()}, face.Options{}); err != nil {
		t.Fatal(err)
	}
	if !bytes.Contains(undated.Bytes(), []byte("/CreationDate (D:19700101000000)")) {
		t.Error("a document without a time is not dated 1970")
	}
}

func TestTextIsTakenLiterally(t *testing.T) {
	f := sample()
	f.Insurer = `{nb} a) \( 100%d`
	if out := testenv.Run(t, write(t, f), "pdftotext", "-", "-"); !bytes.Contains(out, []byte(f.Insurer)) {
		t.Errorf("%q is missing from\n%s", f.Insurer, out)
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*face.Front){
		"U+1F600":                    func(f *face.Front) { f.Vorname = "Eva 😀" },
		"U+0141":                     func(f *face.Front) { f.Nachname = "Łukasz" },
		"U+007F":                     func(f *face.Front) { f.Insurer = "a\x7f" },
		"U+FFFD":                     func(f *face.Front) { f.Insurer = "a\xff" },
		"too wide":                   func(f *face.Front) { f.Insurer = strings.Repeat("W", 120) },
		"photo: the file is neither": func(f *face.Front) { f.Photo = []byte("text") },
		"generation is not known":    func(f *face.Front) { f.Generation = 0 },
	} {
		bad := sample()
		spoil(&bad)
		var pdf bytes.Buffer
		err := face.Write(&pdf, []face.Front{sample(), bad}, face.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "80276123451234567890") {
			t.Errorf("got %v, want the card and %q", err, want)
		}
		if pdf.Len() > 0 {
			t.Errorf("%s: %d bytes were written", want, pdf.Len())
		}
	}
	if err := face.Write(new(bytes.Buffer), nil, face.Options{}); err == nil {
		t.Error("a document without pages was written")
	}
}

func BenchmarkWrite1000(b *testing.B) {
	fronts := slices.Repeat([]face.Front{sample()}, 1000)
	for b.Loop() {
		write(b, fronts...)
	}
}
