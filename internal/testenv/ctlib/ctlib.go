// Package ctlib builds a CT-API library for tests, which plays any terminal
// from a script and logs what it is sent. It has the ports 0 to 9.
package ctlib

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/dylib"
	"github.com/tkpers/tkpers/internal/testenv"
)

//go:embed testdata/terminal.c
var source []byte

// The addresses of a [Step].
const (
	Card     = 0
	Terminal = 1
)

// A Step is a command that must come, and its answer, both in hex.
type Step struct {
	To              int
	Command, Answer string
	// Code is what CT_data returns.
	Code int8
}

// Library is the path of a built library.
type Library string

// Build compiles the library with gcc. On Windows it copies the DLL that TKPERS_CT_DLL names.
func Build(t testing.TB) Library {
	t.Helper()
	if runtime.GOOS == "windows" {
		return copyDLL(t)
	}
	dir := t.TempDir()
	path := filepath.Join(dir, dylib.TestMark+"ct.so")
	testenv.Run(t, source, "gcc", "-shared", "-fPIC", "-Wall", "-Werror", fmt.Sprintf("-DFOLDER=%q", dir), "-o", path, "-x", "c", "-")
	return Library(path)
}

func copyDLL(t testing.TB) Library {
	t.Helper()
	built := os.Getenv("TKPERS_CT_DLL")
	if built == "" {
		testenv.Missing(t, "TKPERS_CT_DLL does not name a DLL built from terminal.c")
	}
	dll, err := os.ReadFile(built)
	if err != nil {
		t.Fatal(err)
	}
	// Windows deletes no DLL that is loaded, for which t.TempDir would fail the test.
	dir, err := os.MkdirTemp(filepath.Dir(built), "terminal")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, dylib.TestMark+"ct.dll")
	if err := os.WriteFile(path, dll, 0o600); err != nil {
		t.Fatal(err)
	}
	return Library(path)
}

// Play calls run, which must open the port, send exactly the steps' commands, and close it.
func (l Library) Play(t testing.TB, port int, steps []Step, run func()) {
	t.Helper()
	var answers, want strings.Builder
	fmt.Fprintf(&want, "init 1 %d\n", port)
	for _, s := range steps {
		fmt.Fprintf(&answers, "%d %s\n", s.Code, s.Answer)
		fmt.Fprintf(&want, "%d %s\n", s.To, strings.ReplaceAll(s.Command, " ", ""))
	}
	want.WriteString("close\n")
	dir := filepath.Dir(string(l))
	for name, content := range map[string]string{"answers": answers.String(), "log": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run()
	if got, err := os.ReadFile(filepath.Join(dir, "log")); err != nil || string(got) != want.String() {
		t.Errorf("the library was sent:\n%swant:\n%serror: %v", got, &want, err)
	}
}

// Stationary puts a card's steps between the commands of gemLF_Impl_eGK Annex B1.
// The answer to Request ICC tells the kind of card.
func Stationary(request string, card ...Step) []Step { return session("9000", "05", request, card) }

// Mobile is [Stationary] for a mobile terminal (3.1, Table 12).
func Mobile(request string, card ...Step) []Step { return session("9500", "01", request, card) }

func session(reset, wait, request string, card []Step) []Step {
	steps := []Step{{To: Terminal, Command: "20 11 00 00 00", Answer: reset}, {To: Terminal, Command: "20 12 01 00 01" + wait, Answer: request}}
	return append(append(steps, card...), Step{To: Terminal, Command: "20 15 01 00 01" + wait, Answer: "9001"})
}

// Ask returns a step for the card.
func Ask(command, answer string) Step { return Step{To: Card, Command: command, Answer: answer} }
