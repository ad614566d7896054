package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/ctlib"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

const (
	// annexStatus is EF.StatusVD in gemLF_Impl_eGK Annex B1.
	annexStatus = "30 32 30 30 39 30 37 31 30 31 34 34 34 34 31 00 50 01 00 00 00 00 00 00 00"
	mobileStamp = "91 08 3234313232303133 92 02 5A31 93 01 F5"
	kvkTemplate = "60 0C 85 03 4A7C72 87 02 5D7E 8E 01 87"
)

var eraseRecord = ctlib.Ask("00 0E 00 00", "9000")

func terminalFiles(t *testing.T) map[layout.Name]layout.File {
	t.Helper()
	files, err := vsd.Build(&vsd.Data{
		KVNR: "X110639491", Geburtsdatum: "19800101", Vorname: "Jördis", Nachname: "Probe", Geschlecht: "W",
		PLZ: "80331", Ort: "München", Land: "D", WOP: "71", Beginn: "20000101", IK: "109500969",
		KostentraegerLand: "D", KostentraegerName: "Testkasse", Versichertenart: "1",
		Zuzahlungsstatus: "0", SelektivAerztlich: "9", SelektivZahnaerztlich: "9",
	}, time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC), vsd.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// storedCard is the reading in gemLF_Impl_eGK Table 1.
func storedCard(t *testing.T, status, stamp string) []ctlib.Step {
	t.Helper()
	files := terminalFiles(t)
	return slices.Clip([]ctlib.Step{
		ctlib.Ask("00 A4 04 0C 06 D2 76 00 00 01 02", "9000"),
		ctlib.Ask("00 B0 8C 00 00 00 00", "A0 19"+status+stamp+"9000"),
		ctlib.Ask("00 B0 81 00 00 00 00", fmt.Sprintf("%X 6282", files[layout.PD].Data)),
		ctlib.Ask("00 B0 82 00 00 00 00", fmt.Sprintf("%X 9000", files[layout.VD].Data)),
	})
}

// kvkCard is the reading in Table 13.
func kvkCard(template string) []ctlib.Step {
	return []ctlib.Step{ctlib.Ask("00 A4 04 00 06 D2 76 00 00 01 01", "9000"), ctlib.Ask("00 B0 00 00 00", template+"6282")}
}

// recorder notes the dialogue with a card, for the library to play.
type recorder struct {
	card  apdu.Transport
	steps []ctlib.Step
}

func (r *recorder) Transmit(command []byte) ([]byte, error) {
	answer, err := r.card.Transmit(command)
	r.steps = append(r.steps, ctlib.Ask(fmt.Sprintf("%X", command), fmt.Sprintf("%X", answer)))
	return answer, err
}

// chipCard returns what read and verify send to a chip in any reader.
func chipCard(t *testing.T) (reading, verifying []ctlib.Step) {
	t.Helper()
	number, _ := iccsn.Parse("80276881230000000001")
	files := terminalFiles(t)
	for name, file := range layout.VersionFiles(layout.G21) {
		files[name] = file
	}
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
	card, err := virtual.New(layout.Card{Generation: layout.G21, Files: files}, layout.Secrets{})
	if err != nil {
		t.Fatal(err)
	}
	first, second := recorder{card: card}, recorder{card: card}
	if _, err := read.Run(t.Context(), read.Options{From: reader.Source{Transport: &first}}, report.UI{}); err != nil {
		t.Fatal(err)
	}
	if _, err := verify.Card(t.Context(), verify.Options{Source: reader.Source{Transport: &second}}, report.UI{}); err != nil {
		t.Fatal(err)
	}
	return first.steps, second.steps
}

func TestCTAPI(t *testing.T) {
	t.Parallel()
	library := ctlib.Build(t)
	reading, verifying := chipCard(t)
	stored := storedCard(t, annexStatus, mobileStamp)
	badSum := storedCard(t, annexStatus, strings.Replace(mobileStamp, "5A31", "5A32", 1))
	open := storedCard(t, "31"+annexStatus[2:], mobileStamp)
	damaged := slices.Clone(stored)
	damaged[3].Answer = "0008 0009 FFFF FFFF 0000 9000"
	for _, c := range []struct {
		name, args string
		steps      []ctlib.Step
		status     int
		want       []string
	}{
		{"chip", "read --acknowledge", ctlib.Stationary("9001", reading...), exitOK, []string{"Terminal,stationary", "ICCSN,80276881230000000001", "Vorname,Jördis", "no record to erase"}},
		{"chip's rules", "verify", ctlib.Stationary("9001", verifying...), exitOK, []string{"pass,80276881230000000001"}},
		{"no card", "read", ctlib.Stationary("6200"), exitFault, []string{"no card in the terminal"}},
		{"no record", "verify", ctlib.Mobile("6200"), exitFault, []string{"no card stored"}},
		{"kept", "read --all", ctlib.Mobile("9001", stored...), exitOK, []string{"Read on,2013-12-24", "Approval number,Z1", "Written,2009-07-10T14:44:41Z", "Schema,5.1.0", "Vorname,Jördis", "EF.PD,", "record stays"}},
		{"erased", "read --acknowledge", ctlib.Mobile("9001", append(stored, eraseRecord)...), exitOK, []string{"Vorname,Jördis", "is erased"}},
		{"bad checksum", "read --acknowledge --force", ctlib.Mobile("9001", badSum...), exitFault, []string{"checksum", "not erased"}},
		{"damaged", "read --acknowledge --force", ctlib.Mobile("9001", damaged...), exitFault, []string{"EF.VD", "not erased"}},
		{"withheld", "read --acknowledge", ctlib.Mobile("9001", open...), exitFault, []string{"open transaction", "not erased"}},
		{"forced", "read --acknowledge --force", ctlib.Mobile("9001", append(open, eraseRecord)...), exitFault, []string{"Vorname,Jördis", "is erased"}},
		{"locked", "read --acknowledge", ctlib.Mobile("9001", stored[0], ctlib.Ask(stored[1].Command, "6900")), exitFault, []string{"6900", "enter its PIN"}},
		{"no test card", "read --acknowledge --to " + filepath.Join(t.TempDir(), "o.xlsx"), ctlib.Mobile("9001"), exitFault, []string{"no ICCSN"}},
		{"record's rules", "verify --pin --variant gematik", ctlib.Mobile("9001", stored...), exitOK, []string{"pass,checksum right", "pass,X110639491", "not checked (iccsn, test-card, card-version, application, lock, gvd-copy, keys, pin,"}},
		{"record's checksum", "verify", ctlib.Mobile("9001", badSum...), exitFault, []string{"1 fail (mobile-record)"}},
		{"KVK", "read", ctlib.Stationary("9000", kvkCard(kvkTemplate)...), exitOK, []string{"Generation,kvk\nVorname,Jör\nFamilienname,Üß\n"}},
		{"stored KVK", "read --acknowledge", ctlib.Mobile("9000", append(kvkCard(kvkTemplate+mobileStamp), eraseRecord)...), exitOK, []string{"Read on,2013-12-24", "Vorname,Jör"}},
		{"damaged KVK", "read --acknowledge", ctlib.Mobile("9000", kvkCard(strings.Replace(kvkTemplate, "4A", "4B", 1))...), exitFault, []string{"Vorname,Kör", "checksum", "not erased"}},
		{"KVK's rules", "verify", ctlib.Stationary("9000", kvkCard(kvkTemplate)...), exitFault, []string{"is a KVK"}},
		{"memory card", "read", ctlib.Stationary("9000", ctlib.Ask(kvkCard("")[0].Command, "6A82")), exitFault, []string{"no KVK"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			library.Play(t, 2, c.steps, func() {
				stdout, stderr := tkpers(t, c.status, append(strings.Fields(c.args), "--ctapi", string(library), "--port", "2", "--format", "csv")...)
				for _, want := range c.want {
					wantText(t, stdout+stderr, want)
				}
			})
		})
	}

	library.Play(t, 1, ctlib.Mobile("9000", kvkCard(kvkTemplate+mobileStamp)...), func() {
		stdout, _ := tkpers(t, exitOK, "read", "--ctapi", string(library), "--format", "json")
		var got struct{ Terminal, KVK map[string]string }
		if err := json.Unmarshal([]byte(stdout), &got); err != nil || got.KVK["Familienname"] != "Üß" || got.Terminal["read"] != "2013-12-24" {
			t.Errorf("%v in:\n%s", err, stdout)
		}
	})
}

func TestCTAPIKeepsWhatItCouldNotPrint(t *testing.T) {
	t.Parallel()
	library := ctlib.Build(t)
	unread, pipe, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	if err := unread.Close(); err != nil {
		t.Fatal(err)
	}
	for _, format := range []string{"table", "csv", "json"} {
		library.Play(t, 1, ctlib.Mobile("9001", storedCard(t, annexStatus, mobileStamp)...), func() {
			read := exec.CommandContext(t.Context(), "tkpers", "read", "--ctapi", filepath.Base(string(library)), "--acknowledge", "--format", format)
			read.Dir, read.Stdout = filepath.Dir(string(library)), pipe
			if err := read.Run(); read.ProcessState.ExitCode() != exitFault {
				t.Errorf("%s: got %v", format, err)
			}
		})
	}
}
