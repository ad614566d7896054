package sim

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/virtual"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sample() *Model { return must(sampleModel(sampleICCSN, keys.Options{})) }

func faulty(m *Model, name string) *virtual.Card {
	return must(m.Card(Options{Faults: must(ChooseFaults(name))}))
}

// lastAnswer sends commands in hex, and returns the answer to the last.
func lastAnswer(card *virtual.Card, commands string) (answer string) {
	for command := range strings.FieldsSeq(commands) {
		answer = fmt.Sprintf("%X", must(card.Transmit(must(hex.DecodeString(command)))))
	}
	return answer
}

const selectHCA = "00A4040C06D27600000102 "

func TestFaultsOnTheWire(t *testing.T) {
	for _, c := range []struct{ fault, commands, want string }{
		{"locked", selectHCA, "6283"},
		{"no-health-application", selectHCA, "6A82"},
		{"no-health-application", "00A4040C06D27600014407", "6A82"},
		{"no-health-application", "00B202F400", "610C4F0AA000000167455349474E9000"},
		{"open-transaction", selectHCA + "00B08C0001", "319000"},
		{"unknown-schema-version", selectHCA + "00B08C0F05", "00900000009000"},
		{"unknown-card-version", "00B2028400", "00900000009000"},
		{"unknown-card-version", "00B0910000", "EF0AC003020000C1030900009000"},
		{"small-buffers", selectHCA + "00B08100000101", "6700"},
		{"gvd-before-vd", selectHCA + "00B0820402", "00089000"},
		{"no-gvd-copy", selectHCA + "00B0820404", "FFFFFFFF9000"},
	} {
		if got := lastAnswer(faulty(sample(), c.fault), c.commands); got != c.want {
			t.Errorf("%s: %s gives %s, want %s", c.fault, c.commands, got, c.want)
		}
		if lastAnswer(must(sample().Card(Options{})), c.commands) == c.want {
			t.Errorf("%s: a sound card answers the same", c.fault)
		}
	}
}

// A card that a reader must accept stays valid, and keeps its values.
func TestHarmlessFaultsKeepTheData(t *testing.T) {
	schema := testenv.Refdata(t, "schemas/fa/vsds/Schema_VSD.xsd")
	for _, m := range []*Model{sample(), must(fromImage(testenv.Refdata(t, g21Image), keys.Options{}))} {
		for _, fault := range []string{"prefixed-namespaces", "gvd-before-vd", "no-gvd-copy"} {
			card := faulty(m, fault).Content()
			if got, want := must(vsd.Parse(card)), must(vsd.Parse(m.Content)); got != want {
				t.Errorf("%s: got %+v, want %+v", fault, got, want)
			}
			file := card.Files[layout.VD].Data
			xml := testenv.Run(t, file[binary.BigEndian.Uint16(file):binary.BigEndian.Uint16(file[2:])+1], "gzip", "-d")
			testenv.Run(t, xml, "xmllint", "--noout", "--nonet", "--schema", schema, "-")
			if bytes.Contains(xml, []byte("<vsd:Beginn>")) != (fault == "prefixed-namespaces") {
				t.Errorf("%s: %s", fault, xml)
			}
		}
	}
}

func TestDocumentsOfHarmfulFaults(t *testing.T) {
	m := sample()
	docs, err := vsd.Documents(faulty(m, "broken-gzip").Content())
	if err == nil || docs[layout.PD] != nil || docs[layout.VD] == nil {
		t.Errorf("broken-gzip: %v", err)
	}
	for name, xml := range must(vsd.Documents(faulty(m, "unknown-schema-version").Content())) {
		if !bytes.Contains(xml, []byte(`CDM_VERSION="9.0.0" xmlns="http://ws.gematik.de/fa/vsdm/vsd/v9.0"`)) {
			t.Errorf("%s: %s", name, xml)
		}
	}
}

func TestStateKeepsTheFault(t *testing.T) {
	m := sample()
	o := Options{Faults: must(ChooseFaults("No health application")), State: filepath.Join(t.TempDir(), "card.json")}
	must(m.Card(o))
	o.Faults = must(ChooseFaults("locked"))
	if got := lastAnswer(must(m.Card(o)), selectHCA); got != "6A82" || len(m.Warnings) != 1 {
		t.Errorf("got %s and the warnings %q", got, m.Warnings)
	}
}
