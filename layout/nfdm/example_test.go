package nfdm_test

import (
	"fmt"
	"log"
	"time"

	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

func ExampleAuto() {
	person := vsd.Data{KVNR: "X110639491", Geburtsdatum: "19800131", Vorname: "Erika", Nachname: "Probe", Geschlecht: "W"}
	xml, err := nfdm.Auto(nfdm.NFD, &person, time.Now())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(nfdm.Inspect(nfdm.NFD, xml))
	// Output: {X110639491 false} <nil>
}

func ExampleEmergency() {
	now := time.Now()
	var e nfdm.Emergency
	e.Datum, e.Zeit = nfdm.DateOf(now), nfdm.TimeOf(now)
	e.Versicherter = nfdm.Versicherter{KVNR: "X110639491", Geburtsdatum: "19800131", Vorname: "Erika", Nachname: "Probe", Geschlecht: "W"}
	e.Einwilligung = nfdm.NFDEinwilligung{
		Nachname: "Testarzt", Vorname: "Toni",
		Adresse: nfdm.Adresse{PLZ: "10117", Ort: "Berlin", Strasse: "Testweg", Hausnummer: "1"},
	}
	e.Befunddaten = &nfdm.Befunddaten{Diagnosen: []nfdm.Diagnose{{Code: new("J45.9"), Text: "Asthma bronchiale"}}}
	xml, err := e.XML()
	if err != nil {
		log.Fatal(err)
	}

	read, err := nfdm.ParseEmergency(xml)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(read.Befunddaten.Diagnosen[0].Text)

	read.Befunddaten.Diagnosen[0].Code = new("J45.9 oder J45.0")
	_, err = read.XML()
	fmt.Println(err)
	// Output:
	// Asthma bronchiale
	// Notfalldaten/NFD_Befunddaten/Diagnosen[1]/Diagnose_Code: has 16 characters, but the schema allows at most 10
}

func ExampleLookup() {
	rule, _ := nfdm.Lookup(nfdm.NFD, "Diagnosen/Diagnose_Text")
	fmt.Println(rule.Path, rule.MaxLength)
	// Output: Notfalldaten/NFD_Befunddaten/Diagnosen/Diagnose_Text 255
}
