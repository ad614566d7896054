package virtual_test

import (
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestBlankKeepsItsStateAndBecomesACard(t *testing.T) {
	const gdo, createGDO = "5A0A80276881230000000001", "805200000645462E47444F=9000"
	for plain, update := range map[bool]string{false: "6982", true: "9000"} {
		path := filepath.Join(t.TempDir(), "card.json")
		blank := virtual.NewBlank(layout.G21, plain)
		for _, insertion := range [][]string{
			{"00B0820000=6A82", "80560000=6985", "805400000100=6986", "805200000158=6A82", createGDO, "805400010100=6B00", "805400000C" + gdo + "=9000"},
			{"00B0820000=" + gdo + "9000", "805200000350494E=9000", "80560000=6A80", "80500000=9000", "00B0820000=6A82"},
			{createGDO, "805400000C" + gdo + "=9000", "80560000=9000", "80500000=6D00"},
			{"00A4040C06D27600000102=9000", "00D681000100=" + update},
		} {
			err := blank.Persist(path)
			for _, exchange := range insertion {
				text, want, _ := strings.Cut(exchange, "=")
				command, _ := hex.DecodeString(text)
				if got, err := blank.Transmit(command); err != nil || fmt.Sprintf("%X", got) != want {
					t.Fatalf("%s: got %X, %v, want %s", text, got, err, want)
				}
			}
			if err == nil {
				blank, err = virtual.LoadBlank(path)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
}
