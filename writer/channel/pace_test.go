package channel

import (
	"bytes"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/pace"
)

// recording is a dialogue that gematik had with a test card, from the start of PACE on.
type recording struct {
	t     *testing.T
	can   string
	keys  []byte // the host's private ones
	lines []recordedLine
}

type recordedLine struct {
	CAN    string
	Keys   []string
	TX, RX string
}

func readReference(t *testing.T, name string) string {
	text, err := os.ReadFile(testenv.Refdata(t, "pace-recordings/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readRecording(t *testing.T, name string) *recording {
	var lines []recordedLine
	for text := range strings.Lines(readReference(t, name)) {
		var line recordedLine
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	start := slices.IndexFunc(lines, func(l recordedLine) bool { return strings.HasPrefix(l.TX, "0022C1A4") })
	return &recording{t, lines[0].CAN, exchanges.Hex(t, strings.Join(lines[0].Keys, "")), lines[start:]}
}

func (r *recording) Transmit(command []byte) ([]byte, error) {
	if len(r.lines) == 0 || !bytes.Equal(command, exchanges.Hex(r.t, r.lines[0].TX)) {
		r.t.Fatalf("sent %X, and the recording goes on with %+v", command, r.lines[:min(1, len(r.lines))])
	}
	answer := r.lines[0].RX
	r.lines = r.lines[1:]
	return exchanges.Hex(r.t, answer), nil
}

// plainExchange matches the plain form of a secured exchange in decoded.txt.
var plainExchange = regexp.MustCompile(`> (\w{8}) data=(\w*) le=(\w*) .*\n< sw=(\w{4}) .* data=(\w*)`)

func TestTheHostReplaysTheRecordingsOfARealCard(t *testing.T) {
	runs, secured := 0, 0
	for _, section := range strings.Split(readReference(t, "decoded.txt"), "\n[")[1:] {
		name, decoded, _ := strings.Cut(section, "]")
		t.Run(name, func(t *testing.T) {
			card := readRecording(t, name)
			session, err := pace.Host{Password: pace.FromCAN(card.can), Random: bytes.NewReader(card.keys), Extended: true}.Run(card)
			if err != nil {
				t.Fatal(err)
			}
			runs++
			opened := &Channel{transport: card, session: session}
			for _, m := range plainExchange.FindAllStringSubmatch(decoded, -1) {
				header := exchanges.Hex(t, m[1])
				ne := map[string]int{"20": 0x20, "0000": apdu.WildcardExtended}[m[3]]
				command := apdu.Command{CLA: header[0], INS: header[1], P1: header[2], P2: header[3], Data: exchanges.Hex(t, m[2]), Ne: ne}
				if got, err := opened.Transmit(command.Bytes()); err != nil || !bytes.Equal(got, exchanges.Hex(t, m[5]+m[4])) {
					t.Fatalf("%s: got %X, %v; want %s%s", m[1], got, err, m[5], m[4])
				}
				secured++
			}
			if len(card.lines) > 0 {
				t.Errorf("%d exchanges were not replayed", len(card.lines))
			}
		})
	}
	if runs != 7 || secured != 22 {
		t.Errorf("replayed %d runs and %d secured exchanges, want 7 and 22", runs, secured)
	}
}
