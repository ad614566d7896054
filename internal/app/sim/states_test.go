package sim

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/virtual"
)

const (
	imageWithStates = "../verify/testdata/pin-and-folder-states.xml"

	selectNFD  = "00A4040C06D27600014407"
	pinStatus  = "80200001"
	presentPUK = "002C0101082812345678FFFFFF "
	// wrongChange is the one way to a transport PIN's counter.
	wrongChange = "002400011026999999FFFFFFFF26654321FFFFFFFF"
)

func TestAnImagesStatesAreServed(t *testing.T) {
	m := must(fromImage(imageWithStates, keys.Options{}))
	if got := report.List("\n", m.Warnings).String(); strings.Contains(got, "not served") {
		t.Errorf("got the warnings %s", got)
	}
	for commands, want := range map[string]string{selectHCA: "9000", selectNFD: "6283", pinStatus: "62C1", wrongChange: "63C0"} {
		for _, unwritten := range []bool{false, true} {
			if got := lastAnswer(must(m.Card(Options{Unwritten: unwritten})), commands); got != want {
				t.Errorf("%s gives %s, want %s (unwritten: %v)", commands, got, want, unwritten)
			}
		}
	}
}

func TestAStateThatIsNotServedGetsAWarning(t *testing.T) {
	path := filepath.Join(t.TempDir(), "card.xml")
	if err := os.WriteFile(path, bytes.Replace(must(os.ReadFile(imageWithStates)), []byte(">DEACTIVATED"), []byte(">TERMINATED"), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	got := report.List("\n", must(fromImage(path, keys.Options{})).Warnings).String()
	if want := "DF.NFD has the life cycle status TERMINATED; this state is not served"; !strings.Contains(got, want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}

func answers(commands, want string) func(*virtual.Card) bool {
	return func(card *virtual.Card) bool { return lastAnswer(card, commands) == want }
}

// inDocuments reports whether the VD, and all other documents that can be unpacked, have a text.
func inDocuments(text string) func(*virtual.Card) bool {
	return func(card *virtual.Card) bool {
		docs, _ := vsd.Documents(card.Content())
		for _, xml := range docs {
			if xml != nil && !bytes.Contains(xml, []byte(text)) {
				return false
			}
		}
		return docs[layout.VD] != nil
	}
}

func fileOf(card *virtual.Card, name layout.Name) []byte { return card.Content().Files[name].Data }

// signs tell whether a card has a fault, even behind a lock or a blocked PIN.
var signs = map[string]func(*virtual.Card) bool{
	"locked":                 answers(selectHCA, "6283"),
	"open-transaction":       func(c *virtual.Card) bool { return fileOf(c, layout.StatusVD)[0] == '1' },
	"unknown-schema-version": inDocuments(`CDM_VERSION="9.0.0"`),
	"unknown-card-version":   answers("00B2028400", "00900000009000"),
	"small-buffers":          func(c *virtual.Card) bool { return bytes.Equal(fileOf(c, layout.ATR), smallBuffers.Bytes()) },
	"prefixed-namespaces":    inDocuments("</vsd:"),
	"gvd-before-vd":          func(c *virtual.Card) bool { return binary.BigEndian.Uint16(fileOf(c, layout.VD)[gvdOffsets:]) == 8 },
	"no-gvd-copy": func(c *virtual.Card) bool {
		return binary.BigEndian.Uint16(fileOf(c, layout.VD)[gvdOffsets:]) == 0xFFFF
	},
	"broken-gzip": func(c *virtual.Card) bool {
		docs, _ := vsd.Documents(c.Content())
		return docs[layout.PD] == nil
	},
	"no-health-application": answers(selectHCA, "6A82"),
	"pin-blocked":           answers(pinStatus, "63C0"),
	"pin-last-try":          answers(wrongChange, "63C0"),
	"pin-transport":         answers(presentPUK+pinStatus, "62C1"),
	"puk-spent":             answers(presentPUK, "6983"),
	"nfd-hidden": func(c *virtual.Card) bool {
		return slices.Contains(c.Content().Hidden, layout.DFNFD) && answers(selectNFD, "6283")(c)
	},
}

func TestEveryPairOfFaultsCombinesOrIsRefusedByName(t *testing.T) {
	inHCA := []string{"locked", "open-transaction", "unknown-schema-version", "prefixed-namespaces", "gvd-before-vd", "no-gvd-copy", "broken-gzip", "nfd-hidden"}
	contradicts := func(a, b string) bool {
		return a == "gvd-before-vd" && b == "no-gvd-copy" || a == "pin-blocked" && b == "pin-last-try" || a == "no-health-application" && slices.Contains(inHCA, b)
	}
	m := sample()
	for _, a := range Faults {
		if signs[a.Name](must(m.Card(Options{}))) {
			t.Errorf("a sound card shows %s", a)
		}
		for _, b := range Faults {
			set, err := ChooseFaults(a.Name, b.Name)
			if refused := contradicts(a.Name, b.Name) || contradicts(b.Name, a.Name); refused != (err != nil) {
				t.Errorf("%s and %s: got %v, want a refusal: %v", a, b, err, refused)
			} else if refused && (!strings.Contains(err.Error(), a.Name) || !strings.Contains(err.Error(), b.Name)) {
				t.Errorf("%s and %s: %v does not name both", a, b, err)
			} else if !refused && !signs[a.Name](must(m.Card(Options{Faults: set}))) {
				t.Errorf("with %s, the card lacks %s", b, a)
			}
		}
	}
}

func TestAllFaultsThatGoTogetherAtOnce(t *testing.T) {
	var names []string
	for _, f := range slices.Backward(Faults) {
		if !slices.Contains([]string{"no-health-application", "no-gvd-copy", "pin-blocked"}, f.Name) {
			names = append(names, f.Name)
		}
	}
	for _, name := range names {
		if !signs[name](must(sample().Card(Options{Faults: must(ChooseFaults(names...))}))) {
			t.Errorf("the card lacks %s", name)
		}
	}
}

func TestACardThatCannotHaveAFaultIsRefused(t *testing.T) {
	old, withoutPIN := sample(), sample()
	if err := old.Age(layout.G1Plus); err != nil {
		t.Fatal(err)
	}
	withoutPIN.Secrets.PIN = ""
	for name, m := range map[string]*Model{"nfd-hidden": old, "pin-blocked": withoutPIN, "puk-spent": withoutPIN} {
		if _, err := m.Card(Options{Faults: must(ChooseFaults(name))}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v, want a refusal that names it", name, err)
		}
	}
}

func TestAStateWithoutACANGetsThatOfItsCard(t *testing.T) {
	m, o := sample(), Options{State: filepath.Join(t.TempDir(), "card.json")}
	m.Secrets.CAN = ""
	must(m.Card(o))
	for _, can := range []string{"654321", "111111"} {
		m.Secrets.CAN = can
		must(m.Card(o))
		if !bytes.Contains(must(os.ReadFile(o.State)), []byte(`"can": "654321"`)) {
			t.Errorf("after a card with the CAN %s, the state does not have the first", can)
		}
	}
}
