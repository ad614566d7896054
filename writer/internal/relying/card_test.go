// Package relying has only tests. They send a card that tkpers has built what
// PoPP, the E-Rezept app, CardLink and a Konnektor send to an eGK, in the bytes
// of gematik's published clients and recordings. OpenSSL does the host's part of
// every signature, cryptogram and key agreement.
package relying

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
	"github.com/tkpers/tkpers/writer/virtual"
)

const (
	number = "80276881230000000001"
	can    = "123123"

	selectMF    = "00A4040C"
	selectHCA   = "00A4040C 06 D27600000102"
	selectESIGN = "00A4040C 0A A000000167455349474E"
	verifyHome  = "00200002 08 26123456FFFFFFFF"
)

// folder holds the order, the batch and the PKI that all tests share.
var folder string

func TestMain(m *testing.M) {
	folder = must(os.MkdirTemp("", "relying"))
	defer os.RemoveAll(folder) //nolint:errcheck // a temporary folder
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// issued is what the one build has made.
type issued struct {
	batch *batch.Batch
	pki   *pki.PKI
}

// built builds one card for all tests, since RSA keys take long.
var built = sync.OnceValue(func() issued {
	options := build.Options{
		Order: filepath.Join(folder, "order.csv"), Dir: filepath.Join(folder, "batch"), PKI: filepath.Join(folder, "pki"), NoPDF: true,
		Settings: order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"},
	}
	rows := "ICCSN;CAN;Vorname;Nachname;Geburtsdatum;Geschlecht;PLZ;Ort;Beginn;Versichertenart;WOP\n" +
		number + ";" + can + ";Anna;Probe;01.02.1980;W;10117;Berlin;01.01.2020;1;72\n"
	if err := os.WriteFile(options.Order, []byte(rows), 0o600); err != nil {
		panic(err)
	}
	if result := must(build.Run(context.Background(), options, report.UI{})); len(result.Faults) > 0 {
		panic(fmt.Sprint(result.Faults))
	}
	return issued{must(batch.Open(options.Dir)), must(pki.Open(options.PKI))}
})

// A host talks to a card, under secure messaging once it has a session.
type host struct {
	*testing.T
	card    *virtual.Card
	session *sm.Session
	// exposed sends the data of secured commands without enciphering them.
	exposed bool
}

// insert returns a host with a fresh copy of the built card, as sim serves it.
func insert(t *testing.T) *host {
	card, _ := must(sim.Make(sim.Options{Batch: built().batch.Path("."), ICCSN: number}, report.UI{})).(*virtual.Card)
	return &host{T: t, card: card}
}

// tap is insert for a contactless reader.
func tap(t *testing.T) *host {
	h := insert(t)
	h.card.SetContactless(true)
	return h
}

// runPACE sends the steps with extended length, as gematik's clients do.
func (h *host) runPACE() {
	h.Helper()
	var err error
	if h.session, err = (pace.Host{Password: pace.FromCAN(can), Random: rand.Reader, Extended: true}).Run(h.card); err != nil {
		h.Fatal(err)
	}
}

// exchange sends a command, which is in hex once the arguments are put into it.
func (h *host) exchange(format string, args ...any) apdu.Response {
	h.Helper()
	command := exchanges.Hex(h, fmt.Sprintf(format, args...))
	if h.session == nil {
		return must(apdu.ParseResponse(must(h.card.Transmit(command))))
	}
	plain := must(sm.ParseCommand(command))
	plain.Enciphered = !h.exposed
	secured := must(apdu.Exchange(h.card, h.session.WrapCommand(plain)))
	response, err := h.session.UnwrapResponse(secured.Data)
	if err != nil {
		h.Fatalf("%X gave %X: %v", command, secured.Bytes(), err)
	}
	if isSecret(plain) && len(response.Data) > 0 && bytes.Contains(secured.Data, response.Data) {
		h.Errorf("%X was answered in the clear", command)
	}
	return response
}

// isSecret reports whether a command uses a private key or asks for random bytes.
func isSecret(c sm.Command) bool { return slices.Contains([]byte{0x2A, 0x84, 0x88}, c.INS) }

// expect returns the data of an answer that must have a status.
func (h *host) expect(want apdu.Status, format string, args ...any) []byte {
	h.Helper()
	response := h.exchange(format, args...)
	if response.Status != want {
		h.Fatalf("%s gave %v, want %v", fmt.Sprintf(format, args...), response.Status, want)
	}
	return response.Data
}

// send returns the data of a command that must succeed.
func (h *host) send(format string, args ...any) []byte {
	h.Helper()
	return h.expect(apdu.OK, format, args...)
}

// read returns the answer to a READ BINARY, which must be the whole of a file.
func (h *host) read(name layout.Name, command string) []byte {
	h.Helper()
	return h.wantFile(name, h.send("%s", command))
}

func (h *host) wantFile(name layout.Name, got []byte) []byte {
	h.Helper()
	if want := h.card.Content().Files[name].Data; len(got) == 0 || !bytes.Equal(got, want) {
		h.Fatalf("%s was read as\n%X, want\n%X", name, got, want)
	}
	return got
}

func random(n int) []byte {
	b := make([]byte, n)
	must(rand.Read(b))
	return b
}
