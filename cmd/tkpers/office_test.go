package main

import (
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

// saveWithLibreOffice opens files and saves each as a workbook in a new folder.
func saveWithLibreOffice(t *testing.T, files ...string) string {
	t.Helper()
	dir, profile := t.TempDir(), url.URL{Scheme: "file", Path: t.TempDir()}
	testenv.Run(t, nil, "soffice",
		append([]string{"-env:UserInstallation=" + profile.String(), "--headless", "--convert-to", "xlsx", "--outdir", dir}, files...)...)
	return dir
}

// builtCards returns the records of the batch that an order gives.
func builtCards(t *testing.T, order string) string {
	t.Helper()
	dir := t.TempDir()
	batch := filepath.Join(dir, "batch")
	tkpers(t, exitOK, "build", order, "-o", batch, "--no-pdf", "--time", "2026-01-02T03:04:05Z", "--register", filepath.Join(dir, "register"),
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0106")
	cards, err := os.ReadFile(filepath.Join(batch, "cards.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	return string(cards)
}

// LibreOffice makes dates and numbers of these cells, and drops their zeros.
const officeOrder = `Vorname,Nachname,Geburtsdatum,Geschlecht,Strasse,Hausnummer,PLZ,Ort,Land,Beginn,Versichertenart,WOP,IK
Jo,Probe & <Test>,1925-04-03,W,Testweg,12,01067,Dresden,D,2020-01-01,5,01,109500969
Al,Probe,19800000,M,Testweg,1a,10117,Berlin,D,2024-02-29,1,72,
`

func TestWorkbooksSavedByLibreOffice(t *testing.T) {
	t.Parallel()
	batch, dir := buildSet(t, "tu"), t.TempDir()
	order, cards := filepath.Join(batch, "..", "order.xlsx"), filepath.Join(batch, "cards.xlsx")
	typed, marked, blank := filepath.Join(dir, "typed.csv"), filepath.Join(dir, "marked.xlsx"), filepath.Join(dir, "blank.xlsx")
	if err := os.WriteFile(typed, []byte(officeOrder), 0o600); err != nil {
		t.Fatal(err)
	}
	tkpers(t, exitFault, "check", typed, "--annotate", marked) // the settings are missing
	tkpers(t, exitOK, "init", blank)
	saved := saveWithLibreOffice(t, order, cards, typed, marked, blank)

	for name, original := range map[string]string{"order.xlsx": order, "cards.xlsx": cards, "typed.xlsx": typed, "marked.xlsx": typed} {
		if builtCards(t, filepath.Join(saved, name)) != builtCards(t, original) {
			t.Errorf("%s gives other cards once LibreOffice has saved it", name)
		}
	}
	stdout, _ := tkpers(t, exitFault, "check", filepath.Join(saved, "blank.xlsx"))
	wantText(t, stdout, "the order has no cards")
}
