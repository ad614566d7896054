package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
)

// The processes also race to create the register.
func TestBuildsAtOnceShareNoNumber(t *testing.T) {
	const builds, rows = 5, 40
	dir := t.TempDir()
	order := "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP\n" + strings.Repeat("A;B;01.02.1980;W;01.01.2020;1;72\n", rows)
	if err := os.WriteFile(filepath.Join(dir, "order.csv"), []byte(order), 0o600); err != nil {
		t.Fatal(err)
	}
	var group errgroup.Group
	for i := range builds {
		group.Go(func() error {
			cmd := exec.CommandContext(t.Context(), "tkpers", "build", "order.csv", "-o", fmt.Sprint(i), "--no-pdf", "--register", "r.db",
				"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
			cmd.Dir = dir
			if out, err := cmd.CombinedOutput(); err != nil {
				return fmt.Errorf("%w: %s", err, out)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	numbers := map[string]bool{}
	for i := range builds {
		b, err := batch.Open(filepath.Join(dir, fmt.Sprint(i)))
		if err != nil {
			t.Fatal(err)
		}
		for record, err := range b.Records() {
			if err != nil {
				t.Fatal(err)
			}
			numbers[record.ICCSN.String()], numbers[string(record.KVNR)] = true, true
		}
	}
	entries, err := register.List(t.Context(), filepath.Join(dir, "r.db"))
	if err != nil || len(entries) != builds*rows || len(numbers) != 2*builds*rows {
		t.Errorf("%d different numbers, and %d cards in the register: %v", len(numbers), len(entries), err)
	}
}
