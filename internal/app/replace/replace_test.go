package replace_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/replace"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

const (
	released     = "../../../cmd/tkpers/testdata/released"
	registerFile = "register.sqlite"
)

func must[T any](value T, err error) T {
	do(err)
	return value
}

func do(err error) {
	if err != nil {
		panic(err)
	}
}

// enterCopy makes a copy of a folder the working folder.
func enterCopy(t *testing.T, dir string) {
	t.Helper()
	copied := t.TempDir()
	do(os.CopyFS(copied, os.DirFS(dir)))
	t.Chdir(copied)
}

func lose(dir string, cards ...batch.CardName) replace.Options {
	return replace.Options{Batch: dir, Cards: cards, Why: batch.Lost, Dir: "new", NoPDF: true}
}

func records(dir string) (all []batch.Record) {
	for record, err := range must(batch.Open(dir)).Records() {
		all = append(all, must(record, err))
	}
	return all
}

// registerFormat reads user_version from the file's header.
func registerFormat() uint32 { return binary.BigEndian.Uint32(must(os.ReadFile(registerFile))[60:]) }

func TestReleasedBatchAndRegister(t *testing.T) {
	enterCopy(t, released)
	before := must(register.List(t.Context(), registerFile))
	options := lose("batch", "1", "2")
	if _, err := replace.Run(t.Context(), options, report.UI{}); err == nil || registerFormat() != 1 {
		t.Fatalf("without the PKI: got %v and format %d, want a refusal and format 1", err, registerFormat())
	}
	options.PKI, options.Within = "pki", must(os.Getwd())
	result := must(replace.Run(t.Context(), options, report.UI{}))
	if registerFormat() != 2 {
		t.Errorf("got format %d, want 2", registerFormat())
	}
	var last journal.Entry
	must(journal.Visit(must(batch.Open("batch")), func(e journal.Entry) { last = e }))
	if last.Format != 2 || last.Result != journal.CardsReplaced {
		t.Errorf("the journal ends with %+v, want a note that version 1 does not know", last)
	}
	after := must(register.List(t.Context(), registerFile))
	if len(after) != len(before)+2 {
		t.Fatalf("got the entries %v, want two more than %v", after, before)
	}
	for i, want := range before {
		if got := after[i].Cells()[:len(want.Cells())]; !slices.Equal(got, want.Cells()) {
			t.Errorf("got the entry %v, want %v", got, want.Cells())
		}
	}
	old, authority := records("batch"), must(pki.Open("pki"))
	for i, successor := range records("new") {
		got, want := must(vsd.Parse(successor.Card(layout.G21))), must(vsd.Parse(old[i].Card(layout.G21)))
		want.KVNR = string(result.Replaced[i].SuccessorKVNR)
		if got != want || successor.CAN != old[i].CAN || successor.KVNR == old[i].KVNR {
			t.Errorf("got %+v with the CAN %q, want %+v with %q and a new KVNR", got, successor.CAN, want, old[i].CAN)
		}
		for card, wantRevoked := range map[string]bool{old[i].ICCSN.String(): true, successor.ICCSN.String(): false, old[2].ICCSN.String(): false} {
			for _, e := range must(authority.Issued(t.Context(), pki.Selection{ICCSN: card})) {
				if e.Revoked.IsZero() == wantRevoked {
					t.Errorf("%s of %s: got the revocation %v, want one: %v", e.Name, card, e.Revoked, wantRevoked)
				}
			}
		}
	}
}

func TestAPKIOutsideTheWorkingFolderIsRefused(t *testing.T) {
	enterCopy(t, released)
	options := lose("batch", "1")
	options.Within, options.PKI = must(os.Getwd()), t.TempDir()
	do(os.CopyFS(options.PKI, os.DirFS("pki")))
	if _, err := replace.Run(t.Context(), options, report.UI{}); !errors.Is(err, order.ErrBeyond) || register.Exists("new") {
		t.Errorf("got %v, want %v and no new batch", err, order.ErrBeyond)
	}
}

// state says where card 1 of the batch in dir counts as replaced.
type state struct{ folder, note, register, successorListed bool }

func stateOf(t *testing.T, dir string) state {
	t.Helper()
	entries := must(register.List(t.Context(), registerFile))
	return state{
		folder:          register.Exists("new"),
		note:            len(must(must(batch.Open(dir)).Replacements())) > 0,
		register:        slices.ContainsFunc(entries, func(e register.Entry) bool { return e.ReplacedBy != "" }),
		successorListed: slices.ContainsFunc(entries, func(e register.Entry) bool { return e.Batch == "new" }),
	}
}

// Each step fails in turn. A copy of the folders from just before it is what a kill leaves.
func TestEveryStepFails(t *testing.T) {
	source, usual := must(filepath.Abs(released)), durable.BeforeStep
	defer func() { durable.BeforeStep = usual }()
	options := lose("plain", "4")
	options.KeepKVNR = true
	for failing, reached := 1, true; reached; failing++ {
		enterCopy(t, source)
		failed, killed, step := must(os.Getwd()), t.TempDir(), 0
		durable.BeforeStep = func() error {
			step++
			if step != failing {
				return nil
			}
			do(os.CopyFS(killed, os.DirFS(failed)))
			return errors.New("the disk is full")
		}
		_, _ = replace.Run(t.Context(), options, report.UI{}) // what it leaves is judged below
		durable.BeforeStep, reached = usual, step >= failing
		if !reached {
			if failing < 10 {
				t.Errorf("got %d steps, want more", step)
			}
			break
		}
		for kind, dir := range map[string]string{"failed": failed, "killed": killed} {
			t.Run(fmt.Sprintf("%s at %d", kind, failing), func(t *testing.T) {
				t.Chdir(dir)
				replaced, left := state{true, true, true, true}, stateOf(t, "plain")
				if left != replaced && left != (state{}) {
					t.Errorf("got half a replacement: %+v", left)
				}
				if _, err := replace.Run(t.Context(), options, report.UI{}); err != nil && left != replaced {
					t.Errorf("the second run: %v", err)
				}
				if got := stateOf(t, "plain"); got != replaced || register.Exists("plain/replacing.json") {
					t.Errorf("after the second run: got %+v, want all and no intent", got)
				}
				if got := must(register.List(t.Context(), registerFile)); len(got) != 5 {
					t.Errorf("got the entries %v, want five", got)
				}
			})
		}
	}
}

func TestRevocationWaitsForTheBatchAndIsFinished(t *testing.T) {
	enterCopy(t, released)
	usual, authority := durable.BeforeStep, must(pki.Open("pki"))
	defer func() { durable.BeforeStep = usual }()
	revoked := func() int { return must(authority.Totals(t.Context())).Revoked }
	durable.BeforeStep = func() error {
		if register.Exists("new") {
			return errors.New("the disk is full")
		}
		return nil
	}
	options := lose("batch", "3")
	options.PKI = "pki"
	if _, err := replace.Run(t.Context(), options, report.UI{}); err == nil || revoked() != 0 {
		t.Fatalf("got %v and %d revoked, want a failure and none", err, revoked())
	}
	durable.BeforeStep, options.PKI = usual, ""
	if result := must(replace.Run(t.Context(), options, report.UI{})); result.Revoked == 0 || result.Revoked != revoked() {
		t.Errorf("the second run revoked %d, and the PKI has %d: want the same, and some", result.Revoked, revoked())
	}
}

// buildWithNFD builds one card into dir, with an NFD from a file.
func buildWithNFD(t *testing.T, nfd []byte, number, dir, surname string) {
	t.Helper()
	do(os.WriteFile("nfd.xml", nfd, 0o600))
	row := "KVNR;Vorname;Nachname;Geburtsdatum;Geschlecht;PLZ;Ort;Beginn;Versichertenart;WOP;NFD\n" +
		number + ";Ada;" + surname + ";03.04.1955;W;01067;Dresden;01.01.2015;1;98;nfd.xml\n"
	do(os.WriteFile("order.csv", []byte(row), 0o600))
	settings := order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", Register: dir + ".sqlite"}
	result := must(build.Run(t.Context(), build.Options{Order: "order.csv", Dir: dir, Settings: settings, NoPDF: true}, report.UI{}))
	if len(result.Faults) > 0 {
		t.Fatal(result.Faults)
	}
}

func TestOwnDocumentsAndEditedLists(t *testing.T) {
	sample := records(released + "/batch")[1]
	number, holder := string(sample.KVNR), must(vsd.Parse(sample.Card(layout.G21)))
	unsigned := must(nfdm.Auto(nfdm.NFD, &holder, must(order.ParseTime("2026-01-01"))))
	signed := must(nfdm.Parse(nfdm.NFD, sample.Card(layout.G21)))

	t.Run("a file gets the new KVNR", func(t *testing.T) {
		t.Chdir(t.TempDir())
		buildWithNFD(t, unsigned, number, "old", "Probe")
		must(replace.Run(t.Context(), lose("old", "1"), report.UI{}))
		successor := records("new")[0]
		for _, xml := range [][]byte{must(nfdm.Parse(nfdm.NFD, successor.Card(layout.G21))), must(os.ReadFile("new/inputs/nfd.xml"))} {
			if bytes.Contains(xml, []byte(number)) || !bytes.Contains(xml, []byte(successor.KVNR)) {
				t.Errorf("got %s, want only the KVNR %s", xml, successor.KVNR)
			}
		}
	})
	t.Run("its copy is made beside the result, and removed", func(t *testing.T) {
		t.Chdir(t.TempDir())
		buildWithNFD(t, unsigned, number, "old", "Probe")
		for _, variable := range []string{"TMPDIR", "TMP"} {
			t.Setenv(variable, must(filepath.Abs("missing")))
		}
		must(replace.Run(t.Context(), lose("old", "1"), report.UI{}))
		if left := must(filepath.Glob(".new.*")); len(left) > 0 {
			t.Errorf("got %v, want nothing hidden", left)
		}
	})
	t.Run("a signed file is refused", func(t *testing.T) {
		t.Chdir(t.TempDir())
		buildWithNFD(t, signed, number, "old", "Probe")
		options := lose("old", "1")
		if _, err := replace.Run(t.Context(), options, report.UI{}); err == nil || !strings.Contains(err.Error(), "signature") {
			t.Errorf("got %v, want a refusal for the signature", err)
		}
		options.Why = batch.Spoiled
		must(replace.Run(t.Context(), options, report.UI{}))
	})
	t.Run("an edited row is refused", func(t *testing.T) {
		t.Chdir(t.TempDir())
		buildWithNFD(t, unsigned, number, "old", "Probe")
		buildWithNFD(t, unsigned, number, "other", "Anders")
		do(os.Rename("other/cards.xlsx", "old/cards.xlsx"))
		if _, err := replace.Run(t.Context(), lose("old", "1"), report.UI{}); err == nil || !strings.Contains(err.Error(), "Anders") {
			t.Errorf("got %v, want a refusal that names the surname", err)
		}
	})
}
