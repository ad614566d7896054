package read

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// autoWith returns an invented document after pairs of replacements.
func autoWith(kind nfdm.Kind, pairs ...string) []byte {
	holder := vsd.Data{KVNR: "X110639491", Geburtsdatum: "19800131", Vorname: "Ada", Nachname: "Probe", Geschlecht: "W"}
	xml := must(nfdm.Auto(kind, &holder, time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)))
	return []byte(strings.NewReplacer(pairs...).Replace(string(xml)))
}

func showing(kind nfdm.Kind, xml []byte) (c Card) {
	c.addFiles(layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{kind.File(): {Data: gzipdoc.Pack(xml, 12000)}}})
	return c
}

func wantFields(t *testing.T, c Card, want ...Field) {
	t.Helper()
	for _, field := range want {
		if !slices.Contains(c.Fields(), field) {
			t.Errorf("want %q among %q", field, c.Fields())
		}
	}
}

func TestDocumentsAreShownByEntry(t *testing.T) {
	wantFields(t, showing(nfdm.NFD, autoWith(nfdm.NFD, `m="1" dud="St`+"\xFC"+`ck"`, `h="1/2" du="6"`)),
		Field{"NFD person: born", "1980-01-31"},
		Field{"NFD physician 1: address", "Testweg 1, 10117 Berlin"},
		Field{"NFD allergy 2", "Erdnüsse"},
		Field{"NFD diagnosis 1: certainty", "confirmed (G)"},
		Field{"NFD medication 1: dosage", "0-0-0-1/2 Tropfen (6)"},
		Field{"NFD medication 2: dosage", "1-0-1-0 Stück"},
		Field{"NFD signature", "none"})
	wantFields(t, showing(nfdm.DPE, autoWith(nfdm.DPE)),
		Field{"DPE power of attorney: attorney", "Kim Testkontakt, Testweg 1, 10117 Berlin"})
}

func TestEntriesFollowTheWording(t *testing.T) {
	german := report.NewWording(report.Phrases{"diagnosis": "Diagnose", "certainty": "Sicherheit", "confirmed": "gesichert"})
	wantFields(t, showing(nfdm.NFD, autoWith(nfdm.NFD)).In(german), Field{"NFD Diagnose 1: Sicherheit", "gesichert (G)"})
}

// Each value of the schemas stands alone in a document, and must be shown under a label, not a path.
func TestEveryValueOfTheSchemasHasALabel(t *testing.T) {
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		rules := slices.DeleteFunc(nfdm.Rules(kind), func(r nfdm.Rule) bool { return !r.HasValue })
		if len(rules) < 40 {
			t.Fatalf("the %v has only %d values", kind, len(rules))
		}
		for _, rule := range rules {
			steps := strings.Split(kind.String()+"_Document/"+rule.Path, "/")
			inner := ">marker"
			if name, ok := strings.CutPrefix(steps[len(steps)-1], "@"); ok {
				steps, inner = steps[:len(steps)-1], " "+name+`="marker">`
			}
			for _, step := range slices.Backward(steps) {
				inner = "><" + step + inner + "</" + step + ">"
			}
			fields := showing(kind, []byte(inner[1:])).Fields()
			if !slices.ContainsFunc(fields, func(f Field) bool {
				return strings.HasPrefix(f[0], kind.String()) && !strings.ContainsAny(f[0], "/@_") && strings.Contains(f[1], "marker")
			}) {
				t.Errorf("%s is not shown: %q", rule.Path, fields[3:])
			}
		}
	}
}

func TestAnInvalidDocumentIsShownWhole(t *testing.T) {
	const hex = "00112233445566778899AABBCCDDEEFF"
	c := showing(nfdm.NFD, autoWith(nfdm.NFD, ">G<", ">Q<", "Penicillin</n:Substanz>", hex+`</n:Substanz><n:Substanz>Gras</n:Substanz><n:Grad x="y">3</n:Grad>`))
	wantFields(t, c, Field{"NFD diagnosis 1: certainty", "Q"}, Field{"NFD allergy 1", hex},
		Field{"NFD allergy 1: Substanz[2]", "Gras"}, Field{"NFD allergy 1: Grad", "3"}, Field{"NFD allergy 1: Grad/@x", "y"})
	if notes := report.List("; ", c.Notes).String(); !strings.Contains(notes, "Diagnosesicherheit") || len(c.Findings) > 0 {
		t.Errorf("notes %q and findings %v, want only notes that name Diagnosesicherheit", notes, c.Findings)
	}
}

func TestADamagedDocumentIsShownUpToItsFault(t *testing.T) {
	xml, _, _ := bytes.Cut(autoWith(nfdm.NFD), []byte("Diabetes"))
	c := showing(nfdm.NFD, xml)
	wantFields(t, c, Field{"NFD diagnosis 1", "Essentielle Hypertonie"}, Field{"NFD diagnosis 2: code", "E11.90"})
	if text := string(must(json.Marshal(c.NFD))); len(c.Findings) != 1 || !strings.Contains(text, "E11.90") {
		t.Errorf("findings %v and JSON %s, want one finding and the second code", c.Findings, text)
	}
}

func TestDocumentsInJSON(t *testing.T) {
	const implant = `<n:NFD_Befunddaten><n:Besondere_Hinweise><n:Implantate>
		<n:Datum_Implantation xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>
		<n:Implantate>Stent</n:Implantate></n:Implantate></n:Besondere_Hinweise>`
	text := string(must(json.Marshal(showing(nfdm.NFD, autoWith(nfdm.NFD, "<n:NFD_Befunddaten>", implant)))))
	for _, want := range []string{
		`"nfd":{"NFD_Version":"1.4.0","Notfalldaten":{`, `"W":[{"w":"Ramipril","s":"5 mg"}]`,
		`"NFD_Benachrichtigungskontakt":{`, `{"Substanz":"Erdnüsse",`, `"xml":"`,
		`"Implantate":[{"Datum_Implantation":null,"Implantate":"Stent"}]`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("want %s in %s", want, text)
		}
	}
}

func TestADocumentCannotSteerTheTerminal(t *testing.T) {
	c := showing(nfdm.NFD, autoWith(nfdm.NFD, "Penicillin", "a&#x9B;2J&#x202E;&#13;b"))
	var out bytes.Buffer
	for _, err := range []error{
		report.Write(&out, report.Table, FieldHeader, c.Fields()), report.Write(&out, report.CSV, FieldHeader, c.Fields()), report.WriteJSON(&out, c),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if strings.ContainsAny(out.String(), "\u009B\u202E\r") || !strings.Contains(out.String(), `a\u009B2J`) {
		t.Errorf("control characters are not spelled out: %q", out.String())
	}
}
