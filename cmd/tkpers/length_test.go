package main

import (
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

func TestReaderThatFailsOnExtendedLength(t *testing.T) {
	t.Parallel()
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		dir := buildExample(t)
		chip := exampleChip(t, dir)
		d.Readers[0].Insert(chip)
		run := func(status int, want string, args ...string) {
			t.Helper()
			stdout, stderr := tkpers(t, status, args...)
			wantText(t, stdout+stderr, want)
			if strings.Contains(stdout+stderr, "plug the reader in again") {
				t.Errorf("%v: got advice for a dead reader:\n%s%s", args, stdout, stderr)
			}
		}
		whole, _ := tkpers(t, exitOK, "read")
		before := chip.Content()

		d.FailExtended(pcscd.ExtendedFault{Code: pcscd.GenFailure})
		run(exitOK, whole, "read")
		run(exitOK, "ERROR_GEN_FAILURE)  give --max-apdu 261", "doctor")
		run(exitFault, "give --max-apdu 261", "verify", "--batch", dir)
		run(exitOK, "before state", "verify", "--batch", dir, "--max-apdu", "261")

		d.FailExtended(pcscd.ExtendedFault{Code: pcscd.NotTransacted, Resets: true})
		run(exitFault, "give --max-apdu 261", "read")

		d.FailExtended(pcscd.ExtendedFault{Code: pcscd.NotTransacted})
		run(exitFault, "give --max-apdu 261", "update", dir, "--count", "1")
		if !reflect.DeepEqual(chip.Content(), before) {
			t.Error("the refused update has changed the card")
		}
		run(exitOK, "1 updated", "update", dir, "--count", "1", "--max-apdu", "261")

		d.FailExtended(pcscd.ExtendedFault{Code: pcscd.NotTransacted, BySize: true})
		run(exitOK, "80100016)  give --max-apdu 261", "doctor")
		run(exitOK, "1 written", "write", dir, "--count", "1")

		d.FailAll(pcscd.GenFailure)
		stdout, _ := tkpers(t, exitFault, "doctor")
		wantText(t, stdout, "plug the reader in again")
	})
}
