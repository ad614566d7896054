package main

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-fonts/dejavu/dejavuserif"

	"github.com/tkpers/tkpers/internal/testenv"
)

const (
	printOrder = `Vorname;Nachname;Geburtsdatum;Geschlecht;PLZ;Ort;Land;Beginn;Versichertenart;WOP;Foto;CAN
Eva;Probe;19800101;W;10117;Berlin;D;20200101;1;72;photo.png;123123
Kriemhild Amelie Abigail Hannelore;Bruser;19800101;W;10117;Berlin;D;20200101;1;72;auto;
`
	firstPrinted, secondPrinted = "80276881230000000001", "80276881230000000002"
)

// buildPrinted builds printOrder, with artwork if that is wanted, and then
// moves the batch and deletes all that it was made from.
func buildPrinted(t *testing.T, artwork bool, flags ...string) (batch, stderr string) {
	t.Helper()
	dir := t.TempDir()
	file := func(name string, data []byte) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	grey := func(name string, width, height int) string {
		var out bytes.Buffer
		if err := png.Encode(&out, image.NewGray(image.Rect(0, 0, width, height))); err != nil {
			t.Fatal(err)
		}
		return file(name, out.Bytes())
	}
	grey("photo.png", 70, 90)
	if artwork {
		flags = append(flags, "--logo", grey("l.png", 400, 100), "--background", grey("b.png", 1100, 700), "--font", file("f.ttf", dejavuserif.TTF))
	}
	built, batch := filepath.Join(dir, "batch"), filepath.Join(t.TempDir(), "moved")
	_, stderr = tkpers(t, exitOK, append([]string{"build", file("order.csv", []byte(printOrder)), "-o", built,
		"--issuer-id", "88123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0106"}, flags...)...)
	if err := errors.Join(os.Rename(built, batch), os.RemoveAll(dir)); err != nil {
		t.Fatal(err)
	}
	return batch, stderr
}

func pdfText(t *testing.T, path ...string) string {
	t.Helper()
	return string(testenv.Run(t, nil, "pdftotext", "-raw", filepath.Join(path...), "-"))
}

func pdfBytes(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestBatchRemembersItsPrint(t *testing.T) {
	t.Parallel()
	batch, stderr := buildPrinted(t, true, "--release", "R3.1.0-1", "--sheet", "a4", "--bleed", "1", "--offset", "0.5,-1")
	if strings.Contains(stderr, "Card-G2-A_356") {
		t.Errorf("artwork is called missing: %s", stderr)
	}
	dir := t.TempDir()
	other, again, delivery := filepath.Join(dir, "other.pdf"), filepath.Join(dir, "again"), filepath.Join(dir, "delivery")
	built := pdfBytes(t, batch, "fronts.pdf")

	_, stderr = tkpers(t, exitOK, "pdf", batch, "-o", other, "--release", "R4.0.0-2", "--logo", "")
	wantText(t, stderr, "Card-G2-A_3563")
	wantText(t, pdfText(t, other), "R4.0.0-2")

	tkpers(t, exitOK, "pdf", batch)
	tkpers(t, exitOK, "build", filepath.Join(batch, "cards.xlsx"), "-o", again, "--register", filepath.Join(dir, "register"))
	for _, folder := range []string{batch, again} {
		if !bytes.Equal(pdfBytes(t, folder, "fronts.pdf"), built) {
			t.Errorf("%s has other fronts than the first build", folder)
		}
	}

	tkpers(t, exitOK, "export", batch, "--as", "manufacturer", "--iccsn", firstPrinted, "-o", delivery)
	front := filepath.Join(delivery, firstPrinted, "front.pdf")
	wantText(t, pdfText(t, front), "R3.1.0-1")
	if info := string(testenv.Run(t, nil, "pdfinfo", front)); strings.Contains(info, "A4") {
		t.Errorf("a manufacturer gets a sheet: %s", info)
	}
	if list := string(testenv.Run(t, nil, "pdfimages", "-list", front)); strings.Count(list, " jpeg ") != 1 || strings.Count(list, " rgb ") < 3 {
		t.Errorf("want template, logo and photo: %s", list)
	}
}

func TestPrintWarnsOnce(t *testing.T) {
	t.Parallel()
	batch, built := buildPrinted(t, false)
	_, printed := tkpers(t, exitOK, "pdf", batch)
	_, exported := tkpers(t, exitOK, "export", batch, "--as", "manufacturer", "-o", filepath.Join(t.TempDir(), "delivery"))
	for _, stderr := range []string{built, printed, exported} {
		for _, warning := range []string{"Card-G2-A_3563", "Card-G2-A_3565", "is shortened", "85 dpi"} {
			if strings.Count(stderr, warning) != 1 {
				t.Errorf("want %q once in:\n%s", warning, stderr)
			}
		}
	}
}

func TestReprintAndRefusalsKeepTheFronts(t *testing.T) {
	t.Parallel()
	batch, _ := buildPrinted(t, false)
	built := pdfBytes(t, batch, "fronts.pdf")

	_, stderr := tkpers(t, exitOK, "pdf", batch, "--iccsn", secondPrinted, "--iccsn", secondPrinted, "--can", "654321")
	wantText(t, stderr, "give --can to build too")
	if text := pdfText(t, batch, "reprint.pdf"); strings.Count(text, "\f") != 1 || !strings.Contains(text, "Bruser") || !strings.Contains(text, "654321") {
		t.Errorf("the reprint reads %q", text)
	}
	tkpers(t, exitOK, "pdf", batch, "--calibrate")
	for message, flags := range map[string][]string{
		"has the CAN 123123": {"--can", "654321"},
		"not in the batch":   {"--iccsn", "80276881230000000003"},
		"the whole batch":    {"--iccsn", firstPrinted, "-o", filepath.Join(batch, "fronts.pdf")},
		"there is no PDF":    {"-o", filepath.Join(batch, "keys.csv")},
		"not a plain file":   {"-o", batch},
	} {
		_, stderr := tkpers(t, exitFault, append([]string{"pdf", batch}, flags...)...)
		wantText(t, stderr, message)
	}
	if !bytes.Equal(pdfBytes(t, batch, "fronts.pdf"), built) {
		t.Error("fronts.pdf has changed")
	}
}
