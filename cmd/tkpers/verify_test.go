package main

import (
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestVerifyThroughPCSC(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		dir, reader := t.TempDir(), d.Readers[0]
		order, batch, workbook := filepath.Join(dir, "set.xlsx"), filepath.Join(dir, "batch"), filepath.Join(dir, "report.xlsx")
		tkpers(t, exitOK, "init", order, "--set", "provider", "--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0101")
		tkpers(t, exitOK, "build", order, "-o", batch, "--no-pdf")
		startSim(t, reader, batch, "--iccsn", "80276881230000000002")

		stdout, _ := tkpers(t, exitFault, "verify", "--set", "provider", "--count", "1", "--pin", "--variant", "gematik", "-o", workbook)
		wantText(t, stdout, "missing categories: 069")
		const cells = "import openpyxl, sys; print([list(s.values) for s in openpyxl.load_workbook(sys.argv[1])])"
		wantText(t, string(testenv.Run(t, nil, "/usr/bin/python3", "-c", cells, workbook)), "'pin', 'Card-G2-A_3536', 'pass'")

		tkpers(t, exitOK, "update", batch, "--reader", reader.Name, "--count", "1")
		stdout, _ = tkpers(t, exitOK, "verify", "--batch", batch, "--unlock", "--format", "csv")
		wantText(t, stdout, "pass,after state\n")
		wantText(t, stdout, "pass,the copy equals EF.GVD\n")
		stdout, _ = tkpers(t, exitOK, "verify", "--format", "csv")
		wantText(t, stdout, "not checked,DF.HCA is locked\n")
	})
}
