package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// These tests open what the released program stored, through the commands alone.
// The README in testdata/released describes the data.
const (
	releasedUpdated   = "80276881230000000001"
	releasedEmergency = "80276881230000000002"
	releasedOpen      = "80276881230000000003"
	releasedPlain     = "80276881230000000004"
)

// A releasedCopy is a folder with a copy of testdata/released.
type releasedCopy struct {
	t   *testing.T
	dir string
}

func copyReleased(t *testing.T) releasedCopy {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/released")); err != nil {
		t.Fatal(err)
	}
	return releasedCopy{t, dir}
}

func (r releasedCopy) path(name string) string { return filepath.Join(r.dir, name) }

func (r releasedCopy) read(name string) string {
	r.t.Helper()
	content, err := os.ReadFile(r.path(name))
	if err != nil {
		r.t.Fatal(err)
	}
	return string(content)
}

// run runs a command that must succeed, and returns its standard output.
func (r releasedCopy) run(args ...string) string {
	r.t.Helper()
	stdout, _ := tkpers(r.t, exitOK, args...)
	return stdout
}

// wantRows checks that a command's CSV has these rows and no others. A row may go on with further columns.
func (r releasedCopy) wantRows(want []string, args ...string) {
	r.t.Helper()
	output := r.run(append(args, "--format", "csv")...)
	got := strings.Split(strings.TrimSpace(output), "\n")[1:]
	if len(got) != len(want) {
		r.t.Fatalf("tkpers %s: got %d rows, want %d:\n%s", args[0], len(got), len(want), output)
	}
	for i := range want {
		if !strings.HasPrefix(got[i]+",", want[i]+",") {
			r.t.Errorf("tkpers %s:\ngot  %s\nwant %s", args[0], got[i], want[i])
		}
	}
}

// lines returns the lines of a file.
func (r releasedCopy) lines(name string) []string {
	r.t.Helper()
	return strings.Split(strings.TrimSpace(r.read(name)), "\n")
}

// wantSums checks the files in a folder against a list in the form of sha256sum.
func (r releasedCopy) wantSums(folder, list string) {
	r.t.Helper()
	for _, line := range r.lines(list) {
		want, name, _ := strings.Cut(line, "  ")
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(r.read(folder+"/"+name)))); got != want {
			r.t.Errorf("%s/%s has the checksum %s, want %s", folder, name, got, want)
		}
	}
}

// wantJSON checks that output has each member of the named file, with its value. It may have more.
func (r releasedCopy) wantJSON(output, name string) {
	r.t.Helper()
	var got, want any
	if err := json.Unmarshal([]byte(output), &got); err != nil {
		r.t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(r.read(name)), &want); err != nil {
		r.t.Fatal(err)
	}
	if !hasMembers(got, want) {
		r.t.Errorf("got:\n%s\nwant the members of %s:\n%s", output, name, r.read(name))
	}
}

func hasMembers(got, want any) bool {
	wantObject, isObject := want.(map[string]any)
	if !isObject {
		return reflect.DeepEqual(got, want)
	}
	gotObject, _ := got.(map[string]any)
	for name, value := range wantObject {
		if !hasMembers(gotObject[name], value) {
			return false
		}
	}
	return true
}

// wantRestored checks that a virtual card's state has each file of a released backup, byte for byte.
func (r releasedCopy) wantRestored(state, backupName string) {
	r.t.Helper()
	content, err := os.ReadFile("testdata/released/batch/backup/" + backupName + ".json")
	if err != nil {
		r.t.Fatal(err)
	}
	var backup struct{ Files map[string]string }
	if err := json.Unmarshal(content, &backup); err != nil || len(backup.Files) == 0 {
		r.t.Fatalf("the backup %s has no files: %v", backupName, err)
	}
	card := r.read(state)
	for name, data := range backup.Files {
		if !strings.Contains(card, `"`+data+`"`) {
			r.t.Errorf("the card lacks %s of the backup %s", name, backupName)
		}
	}
}

func TestReleasedJournalGivesEachCardsState(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	r.wantRows([]string{
		releasedUpdated + ",A010601201,Jördis Müßig-Probe,012,updated,2026-12-25T09:22:55Z,Virtual PCD 00 00",
		releasedEmergency + ",A010600019,Šimon Œuvre-Žák,,written,2026-12-25T09:22:58Z,Virtual PCD 00 00",
		releasedOpen + ",A010600021,Ada Offen,,open",
	}, "status", r.path("batch"))
	r.wantRows([]string{releasedPlain + ",A010600033,Bruno Schlicht,,open"}, "status", r.path("plain"))
}

func TestReleasedBatchesExportAsBefore(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	r.run("export", r.path("batch"), "--as", "xml", "-o", r.path("xml"))
	r.wantSums("xml", "expected/batch.sha256")
	r.run("export", r.path("batch"), "--as", "xml", "--after", "-o", r.path("after"))
	r.wantSums("after", "expected/after.sha256")
	r.run("export", r.path("plain"), "--as", "xml", "-o", r.path("plain-xml"))
	r.wantSums("plain-xml", "expected/plain.sha256")

	r.run("export", r.path("batch"), "--as", "manufacturer", "--iccsn", releasedEmergency, "-o", r.path("again"))
	for _, line := range r.lines("delivery/SHA256SUMS") {
		_, name, _ := strings.Cut(line, "  ")
		got := r.read("again/" + name)
		switch filepath.Base(name) {
		case "README.md", "front.pdf": // Prose and drawing may change.
		case "card.json":
			r.wantJSON(got, "delivery/"+name)
		default:
			if got != r.read("delivery/"+name) {
				t.Errorf("%s differs from the released export", name)
			}
		}
	}
}

func TestReleasedCardsVerifyAsImages(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	r.run("export", r.path("batch"), "--as", "cardimage", "-o", r.path("images"))
	for _, card := range []string{releasedUpdated, releasedEmergency, releasedOpen} {
		report := r.run("verify", "--image", r.path("images/"+card+".xml"), "--batch", r.path("batch"), "--pki", r.path("pki"), "--format", "csv")
		rules := []string{"keys", "cert-issuer", "batch", "state", "batch-certificates"}
		if card == releasedEmergency {
			rules = append(rules, "nfd-dpe", "nfd-signature")
		}
		for _, rule := range rules {
			if !regexp.MustCompile(`(?m)^` + rule + `,[^,]*,pass,`).MatchString(report) {
				t.Errorf("card %s does not pass the rule %s:\n%s", card, rule, report)
			}
		}
	}
}

func TestReleasedBatchesArePrintedAndRehearsed(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	r.wantRows([]string{
		releasedUpdated + ",A010601201,Jördis Müßig-Probe,012,virtual card,write,done",
		releasedEmergency + ",A010600019,Šimon Œuvre-Žák,,virtual card,write,done",
		releasedOpen + ",A010600021,Ada Offen,,virtual card,write,done",
	}, "write", r.path("batch"), "--virtual", "--pki", r.path("pki"))
	r.wantRows([]string{releasedPlain + ",A010600033,Bruno Schlicht,,virtual card,write,done"}, "write", r.path("plain"), "--virtual")

	r.run("pdf", r.path("batch"))
	r.run("pdf", r.path("plain"))
	fronts := pdfText(t, r.path("batch/fronts.pdf")) + pdfText(t, r.path("plain/fronts.pdf"))
	for _, text := range []string{"Müßig-Probe", "A010601201", "A010600019", "123123", "A010600021", "A010600033"} {
		wantText(t, fronts, text)
	}
}

func TestReleasedRegisterIsContinued(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	register := r.path("register.sqlite")
	registered := []string{
		releasedUpdated + ",A010601201,012,batch,2026-12-25T09:22:52Z",
		releasedEmergency + ",A010600019,,batch,2026-12-25T09:22:52Z",
		releasedOpen + ",A010600021,,batch,2026-12-25T09:22:52Z",
		releasedPlain + ",A010600033,,plain,2026-12-25T09:22:52Z",
	}
	r.wantRows(registered, "register", "list", register)

	r.build("next", "--register", register)
	registered = append(registered, "80276881230000000005,A010600045,,next")
	r.wantRows(registered, "register", "list", register)

	// The register still knows the released batch, so a build that replaces it keeps its numbers.
	r.build("plain", "--register", register)
	r.wantRows([]string{releasedPlain + ",A010600033"}, "status", r.path("plain"))
}

func TestReleasedDeliveryListBuildsTheSameCards(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	r.run("build", r.path("plain/cards.xlsx"), "-o", r.path("again"), "--no-pdf")
	r.run("export", r.path("again"), "--as", "xml", "-o", r.path("xml"))
	r.wantSums("xml", "expected/plain.sha256")
	if got, want := r.read("again/keys.csv"), r.read("plain/keys.csv"); got != want {
		t.Errorf("got the keys:\n%swant:\n%s", got, want)
	}
}

// build builds plain.csv into a folder.
func (r releasedCopy) build(folder string, flags ...string) {
	r.t.Helper()
	r.run(append([]string{
		"build", r.path("plain.csv"), "-o", r.path(folder), "--no-pdf", "--time", "2020-01-15T12:00:00Z",
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "A0106",
	}, flags...)...)
}

func TestReleasedPKIShowsRevokesAndIssues(t *testing.T) {
	t.Parallel()
	r := copyReleased(t)
	pki := r.path("pki")
	r.wantRows(r.lines("expected/pki.csv")[1:], "pki", "show", pki)
	r.wantRows(r.lines("expected/issued.csv")[1:], "pki", "show", pki, "--issued")

	r.run("pki", "revoke", pki, releasedOpen)
	issued := r.run("pki", "show", pki, "--issued", "--format", "csv")
	for _, row := range r.lines("expected/issued.csv")[1:] {
		revoked := regexp.MustCompile(regexp.QuoteMeta(row) + `\d{4}-`).MatchString(issued)
		if want := strings.Contains(row, releasedOpen); revoked != want {
			t.Errorf("%s: revoked is %v, want %v", row, revoked, want)
		}
	}

	r.build("next", "--pki", pki, "--qes", "--first-serial", "9")
	if r.read("next/pki/ca.pem") != r.read("batch/pki/ca.pem") {
		t.Error("the new batch has other CAs than the released one")
	}
	r.run("export", r.path("next"), "--as", "cardimage", "-o", r.path("images"))
	report := r.run("verify", "--image", r.path("images/80276881230000000009.xml"), "--batch", r.path("next"), "--format", "csv")
	wantText(t, report, "cert-issuer,Card-G2-A_3543,pass,")
}

func TestReleasedCardIsReadUpdatedAndRestored(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		r := copyReleased(t)
		batch := r.path("batch")
		pull := startSim(t, d.Readers[0], batch, "--iccsn", releasedUpdated, "--state", r.path("card.json"))
		r.wantJSON(r.run("read", "--format", "json"), "expected/updated.json")

		r.run("update", batch, "--revert", "--count", "1")
		r.wantJSON(r.run("read", "--format", "json"), "expected/written.json")
		r.run("update", batch, "--count", "1")
		r.wantJSON(r.run("read", "--format", "json"), "expected/updated.json")

		r.run("write", batch, "--restore", "--count", "1")
		r.wantJSON(r.run("read", "--format", "json"), "expected/unwritten.json")
		pull()
		r.wantRestored("card.json", releasedUpdated)
	})
}

func TestReleasedBackupsOfNFDAndDPEAreRestored(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		r := copyReleased(t)
		pull := startSim(t, d.Readers[0], r.path("batch"), "--iccsn", releasedEmergency, "--state", r.path("second.json"))
		r.run("write", r.path("batch"), "--restore", "--pki", r.path("pki"), "--count", "1")
		pull()
		for _, part := range []string{"", ".DF.NFD", ".DF.DPE"} {
			r.wantRestored("second.json", releasedEmergency+part)
		}
	})
}

func TestReleasedScriptPersonalisesTheOpenCard(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		r, reader := copyReleased(t), d.Readers[0]
		startSim(t, reader, "--blank")
		r.wantRows([]string{releasedOpen + ",A010600021,Ada Offen,," + reader.Name + ",write,done"},
			"write", r.path("batch"), "--script", r.path("blank.script"), "--reader", reader.Name, "--count", "1")
		wantText(t, r.run("verify", "--batch", r.path("batch"), "--format", "csv"), "batch-certificates,,pass,")
	})
}

func TestDemoRunsAgainInAReleasedFolder(t *testing.T) {
	t.Parallel()
	demo := exec.CommandContext(t.Context(), "tkpers", "demo", "-o", "demo")
	demo.Dir = copyReleased(t).dir
	output, err := demo.CombinedOutput()
	if err != nil {
		t.Fatalf("tkpers demo: %v\n%s", err, output)
	}
	wantText(t, string(output), "Built a TU set: 66 cards")
}
