//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// A terminal is the program as an operator sees it: in a process group that
// Ctrl-C reaches as a whole, with both outputs on one screen.
type pseudoTerminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	lines  *bufio.Scanner
	screen strings.Builder
}

func inTerminal(t *testing.T, args ...string) *pseudoTerminal {
	t.Helper()
	return inTerminalWith(t, nil, args...)
}

func inTerminalWith(t *testing.T, input io.Reader, args ...string) *pseudoTerminal {
	t.Helper()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	t.Cleanup(func() { _ = r.Close() })
	term := &pseudoTerminal{t: t, cmd: exec.CommandContext(t.Context(), "tkpers", args...), lines: bufio.NewScanner(r)}
	term.cmd.Stdin = input
	term.cmd.Stdout, term.cmd.Stderr, term.cmd.SysProcAttr = w, w, &syscall.SysProcAttr{Setpgid: true}
	if err := r.SetReadDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	if err := term.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return term
}

// await reads the screen up to a line with text.
func (term *pseudoTerminal) await(text string) {
	term.t.Helper()
	for term.lines.Scan() {
		if term.screen.WriteString(term.lines.Text() + "\n"); strings.Contains(term.lines.Text(), text) {
			return
		}
	}
	term.t.Fatalf("%q never came:\n%s", text, &term.screen)
}

func (term *pseudoTerminal) ctrlC() {
	term.t.Helper()
	if err := syscall.Kill(-term.cmd.Process.Pid, syscall.SIGINT); err != nil {
		term.t.Fatal(err)
	}
}

// endsWell expects the run's summary, and the exit status 0.
func (term *pseudoTerminal) endsWell(summary string) {
	term.t.Helper()
	term.await(summary)
	if err := term.cmd.Wait(); err != nil {
		term.t.Fatalf("%v:\n%s", err, &term.screen)
	}
}

func TestCtrlCLetsTheProgramAfterACardFinish(t *testing.T) {
	t.Parallel()
	release := filepath.Join(t.TempDir(), "release")
	program := `sh -c 'echo feeding; for i in $(seq 600); do test -e "$0" && exec echo "card fed"; sleep 0.1; done' "` + release + `"`
	term := inTerminal(t, "write", buildExample(t), "--virtual", "--after-card", program)
	term.await("feeding")
	term.ctrlC()
	term.await("Ending the run")
	if err := os.WriteFile(release, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	term.await("card fed")
	term.endsWell("1 written, 0 incomplete, 0 failed; 2 to go.")
}

func TestACardLeftInIsWrittenOnceThoughTheDaemonRestarts(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const second = "80276881230000000002"
		batch := buildExample(t)
		term := inTerminal(t, "write", batch)
		first := []string{"--iccsn", exampleICCSN, "--unwritten", "--state", filepath.Join(t.TempDir(), "card.json")}
		startSim(t, d.Readers[0], batch, first...)
		term.await("written     " + exampleICCSN)

		d.Stop()
		term.await(" is gone")
		d.Start()
		startSim(t, d.Readers[0], batch, first...) // a virtual card goes with its daemon
		term.await("has had its turn")

		startSim(t, d.Readers[1], batch, "--iccsn", second, "--unwritten")
		term.await("written     " + second)
		term.ctrlC()
		term.endsWell("2 written, 0 incomplete, 0 failed; 1 to go.")
	})
}
