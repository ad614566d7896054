package main

import (
	"fmt"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestAnOldCardInAReader(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "opensc-tool")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch, reader := buildExample(t), d.Readers[0]
		startSim(t, reader, batch, "--iccsn", exampleICCSN, "--generation", "g1")

		// The three records of EF.Version, the versions in EF.StatusVD, and the last two bytes of EF.PD.
		out := testenv.Run(t, nil, "opensc-tool", "--reader", reader.Name, "--card-driver", "default",
			"-s", "00B2018400", "-s", "00B2020400", "-s", "00B2030400",
			"-s", "00A4040C06D27600000102", "-s", "00B08C0F00", "-s", "00A4020C02D001", "-s", "00B0035000")
		wantText(t, fmt.Sprintf("%X", dumpedBytes(t, string(out))), "0030000000"+"0030000000"+"0030000002"+"00500100000000000000"+"0000")

		stdout, _ := tkpers(t, exitOK, "read", "--format", "csv")
		wantText(t, stdout, "Generation,g1\n")
		wantText(t, stdout, "Vorname,Jördis")
		stdout, _ = tkpers(t, exitFault, "verify", "--variant", "gematik", "--format", "csv")
		wantText(t, stdout, "the card is of generation g1, and a test card must be of generation 2")
		wantText(t, stdout, "not on a card of generation g1")
		stdout, stderr := tkpers(t, exitFault, "write", batch, "--count", "1")
		wantText(t, stdout+stderr, "is of generation g1, and was left untouched")
	})
}
