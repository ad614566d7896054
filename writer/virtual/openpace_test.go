package virtual

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

func TestOpenPACEOpensTheCard(t *testing.T) {
	if _, err := os.Stat("/usr/include/eac/pace.h"); err != nil {
		testenv.Missing(t, "libeac-dev is not installed")
	}
	program := filepath.Join(t.TempDir(), "openpace")
	testenv.Run(t, nil, "gcc", "-Wall", "-Werror", "-o", program, "testdata/openpace.c", "-leac", "-lcrypto")
	for _, contactless := range []bool{false, true} {
		for can, want := range map[string]string{testCAN: "EF.GDO is 5A0A" + number.String(), "123124": "the token gave 6300"} {
			if got := runTerminal(t, cardWithCAN(t, contactless), program, can); got != want {
				t.Errorf("contactless %v, CAN %s: got %q, want %q", contactless, can, got, want)
			}
		}
	}
}

// runTerminal answers the commands of a program, and returns the outcome that it tells.
func runTerminal(t *testing.T, card *Card, program, can string) (outcome string) {
	terminal := exec.CommandContext(t.Context(), program, can)
	answers, err := terminal.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	commands, err := terminal.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := terminal.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(commands); lines.Scan(); {
		if told, last := strings.CutPrefix(lines.Text(), "= "); last {
			outcome = told
			break
		}
		answer, err := card.Transmit(exchanges.Hex(t, lines.Text()))
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(answers, "%X\n", answer)
	}
	if err := terminal.Wait(); err != nil {
		t.Errorf("%v, after %q", err, outcome)
	}
	return outcome
}
