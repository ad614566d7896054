//go:build unix

package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// withKeyboard is inTerminal with an input that the test writes to.
func withKeyboard(t *testing.T, args ...string) (*pseudoTerminal, io.WriteCloser) {
	t.Helper()
	in, keyboard, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	t.Cleanup(func() { _ = keyboard.Close() })
	return inTerminalWith(t, in, args...), keyboard
}

func TestScanWithTwoReadersAndTheShiftReport(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const second, third = "80276881230000000002", "80276881230000000003"
		batch, left, right := buildExample(t), d.Readers[0], d.Readers[1]
		pullLeft := startSim(t, left, batch, "--iccsn", "1", "--unwritten")
		pullRight := startSim(t, right, batch, "--iccsn", "2", "--unwritten")
		term, keyboard := withKeyboard(t, "write", batch, "--scan", "--operator", "Jörg Übel")
		term.await("is for the card in " + left.Name)
		tkpers(t, exitOK, "read", "--reader", left.Name) // the run does not hold the card while it waits
		fmt.Fprint(keyboard, "]C0"+exampleICCSN+"\r")
		term.await("written     " + exampleICCSN)
		fmt.Fprint(keyboard, "\n03\r\n")
		term.await("printed with " + third + ", and its chip has " + second)

		pullLeft()
		pullRight()
		fmt.Fprintln(keyboard, "2")
		_ = keyboard.Close() // the last line still gets its card
		pullRight = startSim(t, right, batch, "--iccsn", "2", "--unwritten")
		term.await("2 written, 0 incomplete, 1 failed; 1 to go.")
		if err := term.cmd.Wait(); term.cmd.ProcessState.ExitCode() != exitFault {
			t.Errorf("a run that turned a card away: %v", err)
		}

		term, _ = withKeyboard(t, "update", batch, "--scan")
		term.await("is for the card in " + right.Name)
		term.ctrlC()
		term.endsWell("0 updated, 0 incomplete, 0 failed")
		pullRight()

		report := filepath.Join(t.TempDir(), "shift.pdf")
		tkpers(t, exitOK, "status", batch, "-o", report)
		text := strings.Join(strings.Fields(string(testenv.Run(t, nil, "pdftotext", "-layout", report, "-"))), " ")
		for _, want := range []string{"Fertige Karten: 2 von 3", "Jörg Übel", "1 " + right.Name + " 1 0 0 1", "1 alle 2 0 0 1", second + " Aufdruck und Chip", third + " .* Offen"} {
			if !regexp.MustCompile(want).MatchString(text) {
				t.Errorf("%q is missing in:\n%s", want, text)
			}
		}
	})
}

func TestABlankCardIsNotHeldWhileItsNumberIsAskedFor(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch, reader := buildExample(t), d.Readers[0]
		start(t, "sim", "--blank", "--vpcd", reader.Addr)
		reader.AwaitCard()
		term, keyboard := withKeyboard(t, "write", batch, "--script", "../../examples/blank.script", "--reader", reader.Name, "--ask-iccsn", "--count", "1")
		term.await("Enter the ICCSN")
		if _, stderr := tkpers(t, exitFault, "read", "--reader", reader.Name); strings.Contains(stderr, "busy") {
			t.Error(stderr)
		}
		fmt.Fprintln(keyboard, "02")
		term.await("written     80276881230000000002")
		term.endsWell("1 written")
	})
}
