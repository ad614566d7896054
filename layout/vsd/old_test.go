package vsd

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/layout"
)

var oldPerson = Data{
	KVNR: "X110639491", Geburtsdatum: "19800102", Vorname: "Erika", Nachname: "Prüfer", Geschlecht: "W",
	Beginn: "20100301", IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Kasse", Versichertenart: "5", WOP: "72",
	Zuzahlungsstatus: "0", BesonderePersonengruppe: "4", DMP: "2", SelektivAerztlich: "1", SelektivZahnaerztlich: "9",
}

func TestBuildOldInSchema51(t *testing.T) {
	// The time and the status file are those of gemLF_Impl_eGK's Annex B1.
	files, lost, err := BuildOld(&oldPerson, time.Date(2009, 7, 10, 14, 44, 41, 0, time.UTC), layout.G1, Options{})
	if err != nil || !slices.Equal(lost, []Element{SelektivAerztlich}) {
		t.Fatalf("lost %v, %v", lost, err)
	}
	if got := files[layout.StatusVD].Data; string(got) != "020090710144441\x00\x50\x01\x00\x00\x00\x00\x00\x00\x00" {
		t.Errorf("status %X", got)
	}
	card := layout.Card{Files: files}
	xml, _ := Documents(card)
	for name, want := range map[layout.Name]string{
		layout.PD: `CDM_VERSION="5.1.0" xmlns="http://ws.gematik.de/fa/vsds/UC_PersoenlicheVersichertendatenXML/v5.1"`,
		layout.VD: `<Versichertenart>5</Versichertenart><Versichertenstatus_RSA>0</Versichertenstatus_RSA><Zusatzinfos_Abrechnung_GKV>` +
			`<Kostenerstattung_ambulant>0</Kostenerstattung_ambulant><Kostenerstattung_stationaer>0</Kostenerstattung_stationaer><WOP>72</WOP>`,
		layout.GVD: gvd51 + "</UC_",
	} {
		if !bytes.Contains(xml[name], []byte(want)) {
			t.Errorf("%s: %s", name, xml[name])
		}
	}
	if content, err := Read(card); err != nil || len(content.Check()) > 0 {
		t.Errorf("%v, %v", content.Check(), err)
	}
}

func TestSchema51DemandsAPostcode(t *testing.T) {
	d := oldPerson
	d.Ort, d.Land = "Wien", "A"
	if _, _, err := BuildOld(&d, time.Now(), layout.G1, Options{}); err == nil || !strings.Contains(err.Error(), "PLZ is empty") {
		t.Errorf("G1: %v", err)
	}
	if _, _, err := BuildOld(&d, time.Now(), layout.G1Plus, Options{}); err != nil {
		t.Errorf("G1plus: %v", err)
	}
}
