package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestEmergencyDataThroughPcscd(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		b := newEmergencyBench(t)
		egk, hba := d.Readers[0], d.Readers[1]
		egk.Insert(b.card)
		unwritten := b.card.Content()
		nfd, dpe := []layout.Name{layout.NFD, layout.StatusNFD}, []layout.Name{layout.DPE, layout.StatusDPE}
		both := slices.Clip(slices.Concat(nfd, dpe))

		out := withPIN(t, "", exitFault, "write", b.dir)
		wantText(t, out, "give --pki DIR or --hba READER")
		b.expect(b.finished, layout.PD)
		b.expect(unwritten, both...)

		if out = withPIN(t, "", exitOK, "write", b.dir, "--pki", b.pki.Dir); strings.Contains(out, "No card is open") {
			t.Errorf("the incomplete card does not count as open:\n%s", out)
		}
		b.expect(b.finished, both...)
		b.expectRead(withPIN(t, "", exitOK, "read", "--all", "--format", "json", "--pki", b.pki.Dir), both)
		withPIN(t, "", exitOK, "write", b.dir, "--restore", "--pki", b.pki.Dir)
		b.expect(unwritten, append(both, layout.PD)...)

		pull := hba.Insert(b.hba(cvc.DentistFlags))
		out = withPIN(t, layout.TestPIN, exitFault, "write", b.dir, "--hba", hba.Name)
		wantText(t, out, "not written: EF.DPE, EF.StatusDPE (the role has no right")
		b.expect(b.finished, nfd...)
		b.expect(unwritten, dpe...)
		journal, _ := os.ReadFile(filepath.Join(b.dir, batch.JournalFile))
		wantText(t, string(journal), `"result":"incomplete","reader":"Virtual PCD 00 00","reason":"not written: EF.DPE`)
		pull()

		wantText(t, withPIN(t, layout.TestPIN, exitFault, "write", b.dir, "--hba", hba.Name), "insert the test HBA")
		hba.Insert(b.hba(cvc.PhysicianFlags))
		wantText(t, withPIN(t, layout.TestPIN, exitFault, "write", b.dir, "--hba", hba.Name, "--reader", "00 01"), "holds the HBA")
		withPIN(t, layout.TestPIN, exitOK, "write", b.dir, "--hba", hba.Name, "--virtual")
		withPIN(t, layout.TestPIN, exitOK, "write", b.dir, "--hba", hba.Name)
		b.expect(b.finished, both...)
		b.expectRead(withPIN(t, "123456\n123456", exitOK, "read", "--all", "--format", "json", "--pin", "--hba", hba.Name), both)

		for _, want := range []string{"tries left: 2", "tries left: 1", "only one try left"} {
			wantText(t, withPIN(t, "999999", exitFault, "write", b.dir, "--restore", "--hba", hba.Name), want)
		}
		b.expect(b.finished, append(both, layout.PD)...)
	})
}

// withPIN runs the program with a line of input, and returns all its output.
func withPIN(t *testing.T, pin string, status int, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "tkpers", args...)
	cmd.Stdin = strings.NewReader(pin + "\n")
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status {
		t.Fatalf("tkpers %v: %v, want exit status %d\n%s", args, err, status, out)
	}
	return string(out)
}

// emergencyBench is a batch of one card with NFD and DPE, and that card, unwritten.
type emergencyBench struct {
	t        *testing.T
	dir      string
	pki      *pki.PKI
	card     *virtual.Card
	finished layout.Card
}

func newEmergencyBench(t *testing.T) *emergencyBench {
	t.Helper()
	home := t.TempDir()
	b := &emergencyBench{t: t, dir: filepath.Join(home, "batch")}
	order, pkiDir := filepath.Join(home, "order.csv"), filepath.Join(home, "pki")
	b.check(os.WriteFile(order, []byte("Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;NFD;DPE\n"+
		"Nora;Notfall-Probe;01.02.1980;W;01.01.2020;1;72;auto;auto\n"), 0o600))
	tkpers(t, exitOK, "build", order, "-o", b.dir, "--no-pdf", "--pki", pkiDir,
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
	built, err := batch.Open(b.dir)
	b.check(err)
	for record, err := range built.Records() {
		b.check(err)
		b.finished = record.Card(built.Settings.Generation)
		b.card, err = sim.Card(keyringOf(t, built), record, sim.Options{Unwritten: true})
		b.check(err)
	}
	b.pki, err = pki.Open(pkiDir)
	b.check(err)
	return b
}

func (b *emergencyBench) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// hba returns a card of the PKI's physician, with other rights if they are asked for.
func (b *emergencyBench) hba(flags layout.Flags) *virtual.HBA {
	ca, own := b.pki.Physician.RoleCA, b.pki.Physician.Role
	role, err := cvc.Issue(cvc.Template{Name: own.Name, Public: own.Public, Flags: uint64(flags), NotBefore: own.NotBefore, NotAfter: own.NotAfter}, ca.Name, ca.PrivateKey)
	b.check(err)
	key, err := cert.MarshalKey(own.PrivateKey)
	b.check(err)
	card, err := virtual.NewHBA(virtual.HBAContent{CA: ca.Raw, Role: role.Raw, Key: key, PIN: layout.TestPIN})
	b.check(err)
	return card
}

func (b *emergencyBench) expect(want layout.Card, names ...layout.Name) {
	b.t.Helper()
	for _, name := range names {
		if got := b.card.Content().Files[name].Data; len(got) == 0 || !bytes.Equal(got, want.Files[name].Data) {
			b.t.Errorf("%s has %d bytes, and differs from the %d wanted", name, len(got), len(want.Files[name].Data))
		}
	}
}

func (b *emergencyBench) expectRead(output string, names []layout.Name) {
	b.t.Helper()
	for _, name := range names {
		wantText(b.t, output, fmt.Sprintf(`"%X"`, b.finished.Files[name].Data))
	}
}
