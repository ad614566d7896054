package build

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

var outfitFlags = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"}

func orderWith(t *testing.T, settings ...[]any) string {
	t.Helper()
	return workbook(t, [][]any{
		{"Vorname", "Nachname", "Geburtsdatum", "Geschlecht", "Beginn", "Versichertenart", "WOP"},
		{"Ada", "Test", "01.02.1980", "W", "01.01.2020", "1", "72"},
	}, settings)
}

func TestFaultsOfTheOutfitStandAtTheirCells(t *testing.T) {
	path := orderWith(t,
		[]any{"Release", "3.1"}, []any{"OCSP-Adresse", "ocsp.example"}, []any{"Vorlage", "missing.png"},
		[]any{"Logo", "text"}, []any{"Schrift", "text"}, []any{"PKI-Ordner", "text"})
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "text"), []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	wantFaults(t, path, outfitFlags,
		"Einstellungen!B3 --background setting", "Einstellungen!B1 --release setting", "Einstellungen!B2 --ocsp-url setting",
		"Einstellungen!B6 --pki setting", "Einstellungen!B4 --logo setting", "Einstellungen!B5 --font setting")
}

func TestThePKIOfACellLiesInAnAllowedFolder(t *testing.T) {
	outside := t.TempDir()
	allowed := outfitFlags
	allowed.AllowFiles = []string{outside}
	for _, cell := range []string{filepath.Join(outside, "pki"), "link", `link\new\pki`} {
		path := orderWith(t, []any{"pki", cell})
		testenv.Symlink(t, outside, filepath.Join(filepath.Dir(path), "link"))
		wantFaults(t, path, outfitFlags, "Einstellungen!B1 --pki setting")
		wantFaults(t, path, allowed)
	}
	path := orderWith(t, []any{"pki", "dangling/pki"}, []any{"logo", "logo.png"})
	dir := filepath.Dir(path)
	testenv.Symlink(t, filepath.Join(outside, "new"), filepath.Join(dir, "dangling"))
	testenv.Symlink(t, write(t, filepath.Join(outside, "logo.png"), ""), filepath.Join(dir, "logo.png"))
	wantFaults(t, path, outfitFlags, "Einstellungen!B2 --logo setting", "Einstellungen!B1 --pki setting")
}

func TestAnAddressHasItsLinesInACellOrInRows(t *testing.T) {
	path := orderWith(t,
		[]any{"Absender", " Testkasse\r\n\r\n10115 Berlin "},
		[]any{"Empfänger", "Labor Süd"}, []any{"", "Postfach 12"}, []any{"Empfänger", 80331}, []any{"Logo", "keins"})
	dir := filepath.Join(t.TempDir(), "batch")
	if faults := must(Run(t.Context(), Options{Order: path, Dir: dir, Settings: outfitFlags, NoPDF: true}, report.UI{})).Faults; faults != nil {
		t.Fatal(faults)
	}
	b := must(batch.Open(dir))
	if want := []string{"Testkasse", "10115 Berlin"}; !slices.Equal(b.Sender, want) {
		t.Errorf("sender: got %q, want %q", b.Sender, want)
	}
	if want := []string{"Labor Süd", "Postfach 12", "80331"}; !slices.Equal(b.Recipient, want) {
		t.Errorf("recipient: got %q, want %q", b.Recipient, want)
	}
}
