package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tkpers": main})
}

// TestScripts runs the commands in testdata as a user types them. $EXAMPLES is
// the repository's examples folder.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"bind": bind, "exits": exits, "picture": writePicture, "redirect": redirect, "serve": startServer, "request": request},
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
	})
}

// bind is the script command "bind JOURNAL BATCH". It gives entries of version 1 the batch's identity.
func bind(ts *testscript.TestScript, _ bool, args []string) {
	b, err := batch.Open(ts.MkAbs(args[1]))
	ts.Check(err)
	bound := strings.ReplaceAll(ts.ReadFile(args[0]), `"format":1`, `"format":2,"batch":"`+b.ID+`"`)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(bound), 0o600))
}

// redirect is the script command "redirect FILE". It changes the file as if PowerShell's > had saved it.
func redirect(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), testenv.Redirected(ts.ReadFile(args[0])), 0o600))
}

// exits is the script command "exits STATUS PROGRAM ARG...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
