package main

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// The first row of examples/order.csv.
const (
	exampleICCSN  = "80276881230000000001"
	examplePerson = "Jördis Müßig-Probe"
)

func TestAnotherProgramReadsWhatWriteWrote(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		batch, reader := buildExample(t), d.Readers[0]
		startSim(t, reader, batch, "--iccsn", exampleICCSN, "--unwritten")
		if before := personIn(t, readPDWithOpenSC(t, reader)); before == examplePerson || before == "" {
			t.Fatalf("the unwritten card holds %q, want another person", before)
		}

		tkpers(t, exitOK, "write", batch, "--reader", reader.Name, "--count", "1")

		document := readPDWithOpenSC(t, reader)
		if after := personIn(t, document); after != examplePerson {
			t.Errorf("the written card holds %q, want %q", after, examplePerson)
		}
		schema := testenv.Refdata(t, "schemas/fa/vsds/Schema_VSD.xsd")
		testenv.Run(t, document, "xmllint", "--noout", "--nonet", "--schema", schema, "-")
	})
}

func TestReaders(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		pull := startSim(t, d.Readers[1], buildExample(t), "--iccsn", exampleICCSN)
		want := "reader,card,atr\nVirtual PCD 00 00,none,\nVirtual PCD 00 01,present,3B909681B1FE451F0391\n"
		if got, _ := tkpers(t, exitOK, "readers", "--format", "csv"); got != want {
			t.Errorf("got:\n%swant:\n%s", got, want)
		}

		pull()
		stdout, _ := tkpers(t, exitOK, "readers")
		wantText(t, stdout, "Virtual PCD 00 01  none")

		d.StartWithoutReaders()
		_, stderr := tkpers(t, exitFault, "readers")
		wantText(t, stderr, "no card reader found")

		d.Stop()
		_, stderr = tkpers(t, exitFault, "readers")
		wantText(t, stderr, "the PC/SC service is not running")
	})
}

// tkpers runs the program, which TestMain has put on the PATH, and checks its exit status.
func tkpers(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	return start(t, args...).wait(status)
}

// A process is the program running beside the test. It ends with the test at the latest.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	ended          func() error
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.CommandContext(t.Context(), "tkpers", args...)}
	p.cmd.Stdout, p.cmd.Stderr, p.ended = &p.stdout, &p.stderr, sync.OnceValue(p.cmd.Wait)
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := p.ended(); t.Failed() {
			t.Logf("tkpers %s: %v\n%s%s", strings.Join(args, " "), err, &p.stdout, &p.stderr)
		}
	})
	return p
}

// wait waits for the program's end and checks its exit status.
func (p *process) wait(status int) (stdout, stderr string) {
	p.t.Helper()
	if err := p.ended(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		p.t.Fatal(err)
	}
	if got := p.cmd.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("tkpers %s: exit status %d, want %d", p.cmd.Args[1], got, status)
	}
	return p.stdout.String(), p.stderr.String()
}

// interrupt does what Ctrl-C does.
func (p *process) interrupt() {
	p.t.Helper()
	if err := p.cmd.Process.Signal(os.Interrupt); err != nil {
		p.t.Fatal(err)
	}
}

// startSim runs "tkpers sim" on the reader and waits until pcscd sees the card.
// The function that it returns pulls the card and waits until pcscd has seen that too.
func startSim(t *testing.T, reader *pcscd.Reader, batch string, flags ...string) (pull func()) {
	t.Helper()
	sim := start(t, append([]string{"sim", batch, "--vpcd", reader.Addr}, flags...)...)
	reader.AwaitCard()
	return func() {
		t.Helper()
		sim.interrupt()
		sim.wait(exitOK)
		reader.AwaitEmpty()
	}
}

// buildExample builds examples/order.csv and returns the batch's folder.
func buildExample(t *testing.T) string {
	t.Helper()
	batch := filepath.Join(t.TempDir(), "batch")
	tkpers(t, exitOK, "build", "../../examples/order.csv", "-o", batch, "--no-pdf",
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
	return batch
}

func wantText(t *testing.T, output, want string) {
	t.Helper()
	if !strings.Contains(output, want) {
		t.Errorf("%q is missing in:\n%s", want, output)
	}
}

// readPDWithOpenSC returns the document in EF.PD. It uses none of our code, and
// fails if bytes follow the document.
func readPDWithOpenSC(t *testing.T, reader *pcscd.Reader) []byte {
	t.Helper()
	args := []string{"--reader", reader.Name, "--card-driver", "default", "-s", "00A4040C06D27600000102", "-s", "00A4020C02D001"}
	for offset := 0; offset < 850; offset += 256 {
		args = append(args, "-s", fmt.Sprintf("00B0%04X00", offset))
	}
	out := testenv.Run(t, nil, "opensc-tool", args...)
	file := dumpedBytes(t, string(out))
	if len(file) < 2 || int(binary.BigEndian.Uint16(file)) != len(file)-2 {
		t.Fatalf("EF.PD is not as long as its first two bytes say:\n%s", out)
	}
	return testenv.Run(t, file[2:], "gunzip")
}

// dumpedBytes joins the data of the responses that opensc-tool has printed. A
// line has up to 16 bytes in hex, then as text; only a first line is not padded.
func dumpedBytes(t *testing.T, out string) []byte {
	t.Helper()
	var data []byte
	first := false
	for line := range strings.SplitSeq(out, "\n") {
		if strings.HasPrefix(line, "Sending") || strings.HasPrefix(line, "Received") || line == "" {
			first = true
			continue
		}
		columns := 16
		if first {
			columns, first = len(line)/4, false
		}
		b, err := hex.DecodeString(strings.ReplaceAll(line[:min(3*columns, len(line))], " ", ""))
		if err != nil {
			t.Fatalf("opensc-tool printed %q: %v", line, err)
		}
		data = append(data, b...)
	}
	return data
}

// personIn returns the first and last name that xmllint finds in the document of EF.PD.
func personIn(t *testing.T, document []byte) string {
	t.Helper()
	const name = `concat(//*[local-name()="Vorname"], " ", //*[local-name()="Nachname"])`
	return strings.TrimSpace(string(testenv.Run(t, document, "xmllint", "--xpath", name, "-")))
}

// keyringOf returns the keys that a batch was built with.
func keyringOf(t *testing.T, b *batch.Batch) *batch.Keyring {
	t.Helper()
	keyring, err := b.Keyring(keys.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return keyring
}
