package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestReadEditAndWriteBack(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		dir := t.TempDir()
		stack, batch := filepath.Join(dir, "stack.xlsx"), filepath.Join(dir, "batch")
		startSim(t, d.Readers[0], buildExample(t), "--iccsn", exampleICCSN)
		read := exec.CommandContext(t.Context(), "tkpers", "read", "--pin", "--all", "--to", stack)
		read.Stdin = strings.NewReader("123456\n")
		if out, err := read.CombinedOutput(); err != nil || !strings.Contains(string(out), "row 2") || strings.Contains(string(out), "123456\n") {
			t.Fatalf("%v\n%s", err, out)
		}
		before, _ := tkpers(t, exitOK, "read", "--format", "csv")

		testenv.Run(t, nil, "/usr/bin/python3", "-c", `
import openpyxl, sys
book = openpyxl.load_workbook(sys.argv[1])
for cell in book["Karten"][2]:
    if cell.value == "Jördis":
        cell.value = "Erika"
book.save(sys.argv[1])`, stack)
		_, stderr := tkpers(t, exitOK, "read", "--to", stack)
		wantText(t, stderr, "differs from the card in Vorname;")
		tkpers(t, exitOK, "build", stack, "-o", batch, "--no-pdf")
		tkpers(t, exitOK, "write", batch, "--count", "1")

		after, _ := tkpers(t, exitOK, "read", "--format", "csv")
		_, before, _ = strings.Cut(before, "Schema,")
		wantText(t, after, strings.Replace(before, "Jördis", "Erika", 1))
	})
}

func TestGematiksImagesMakeAnOrder(t *testing.T) {
	t.Parallel()
	stack := filepath.Join(t.TempDir(), "stack.xlsx")
	for _, name := range []string{"EGK_80276883110000168583_gema5.xml", "EGKG2_80276883110000017222_gema5.xml", "ehc-tk-G21-ru.xml"} {
		tkpers(t, exitOK, "read", "--image", testenv.Refdata(t, "images/"+name), "--to", stack)
	}
	tkpers(t, exitOK, "check", stack)

	_, stderr := tkpers(t, exitFault, "read", "--image", testenv.Refdata(t, "images/HBA_80276883110000220885_gema5.xml"))
	wantText(t, stderr, "type HBA")
}
