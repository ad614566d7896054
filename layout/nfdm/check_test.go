package nfdm_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout/nfdm"
)

func TestAFaultNamesTheElementAndTheRule(t *testing.T) {
	const (
		medicine = "Notfalldaten/NFD_Medikationseintrag[1]/"
		allergy  = "Notfalldaten/NFD_Befunddaten/Allergien_Unvertraeglichkeiten[1]/"
	)
	for _, c := range []struct{ old, new, want string }{
		{"Penicillin", strings.Repeat("x", 51), allergy + "Substanz: has 51 characters, but the schema allows at most 50"},
		{"</n:Reaktion>", "</n:Reaktion><n:Reaktion/>", allergy + "Reaktion[2]: is one too many: the schema allows at most 1"},
		{"</n:Reaktion>", "</n:Reaktion><n:Farbe/>", allergy + "Farbe: is not in the schema at this place"},
		{"</n:M>", `</n:M><n:R t="x"/>`, medicine + "R: stands after M, where the schema does not allow it"},
		{` w="Ramipril"`, "", medicine + "M/W[1]/@w: is missing, but the schema demands it"},
		{` f="TAB"`, ` p="0"`, medicine + `M/@p: is "0", but must be a number from 1 to 99999999`},
		{">W<", ">F<", `Notfalldaten/NFD_Versicherter/Versicherter/Geschlecht: is "F", but must be "M", "W", "D" or "X"`},
		{"<n:SignatureArzt/>", "", "SignatureArzt: is missing, but the schema demands it"},
		{"<n:SignatureArzt/>", "x<n:SignatureArzt/>", "NFD_Document: has text, but the schema allows none here"},
	} {
		xml := bytes.Replace(auto(t, nfdm.NFD, erika()), []byte(c.old), []byte(c.new), 1)
		e, err := nfdm.ParseEmergency(xml)
		if err == nil || err.Error() != c.want {
			t.Errorf("got  %v\nwant %s", err, c.want)
		}
		if e.Versicherter.Vorname != "Erika" {
			t.Errorf("%s: the values were not read", c.want)
		}
	}
}

func TestXMLRefusesWhatTheSchemaForbids(t *testing.T) {
	for path, change := range map[string]func(*nfdm.Emergency){
		"Diagnosen[21]":               func(e *nfdm.Emergency) { e.Befunddaten.Diagnosen = make([]nfdm.Diagnose, 21) },
		"Diagnosen[2]/Diagnose_Text":  func(e *nfdm.Emergency) { e.Befunddaten.Diagnosen[1].Text = "\x00" },
		"NFD_BK_Kommunikation":        func(e *nfdm.Emergency) { e.Kontakt.Kommunikation = nil },
		"NFD_Medikationseintrag[1]/R": func(e *nfdm.Emergency) { e.Medikation[0].Rezeptur = &nfdm.Rezeptur{Text: "x"} },
		"NFD_VE_Adresse/Adresse/Ort":  func(e *nfdm.Emergency) { e.Einwilligung.Adresse.Ort = strings.Repeat("x", 41) },
		"M/@p":                        func(e *nfdm.Emergency) { e.Medikation[0].Arzneimittel.PZN = -1 },
	} {
		e, err := nfdm.ParseEmergency(auto(t, nfdm.NFD, erika()))
		if err != nil {
			t.Fatal(err)
		}
		change(&e)
		_, err = e.XML()
		if fault, ok := errors.AsType[nfdm.Fault](err); !ok || !strings.HasSuffix(fault.Path, "/"+path) {
			t.Errorf("got %v, want a fault at %s", err, path)
		}
	}
}

// FuzzCheck wants a document that passes the check to build again, as one that passes it too.
func FuzzCheck(f *testing.F) {
	for k := range schemas {
		f.Add(grower{value: plain, count: func(nfdm.Rule) int { return 1 }}.document(k).bytes())
	}
	f.Fuzz(func(t *testing.T, xml []byte) {
		for k := range schemas {
			_, valuesErr := nfdm.Values(k, xml)
			again, err := rebuild(k, xml)
			if faults := nfdm.Check(k, xml); (len(faults) == 0) != (err == nil && valuesErr == nil) {
				t.Fatalf("Check says %v, building %v, Values %v", faults, err, valuesErr)
			}
			if err != nil {
				continue
			}
			if third, err := rebuild(k, again); err != nil || !bytes.Equal(third, again) {
				t.Errorf("%v: %s became %s", err, again, third)
			}
		}
	})
}

func BenchmarkXML(b *testing.B) {
	e, err := nfdm.ParseEmergency(grower{value: plain, count: func(nfdm.Rule) int { return 1 }}.document(nfdm.NFD).bytes())
	for b.Loop() && err == nil {
		_, err = e.XML()
	}
	if err != nil {
		b.Fatal(err)
	}
}
