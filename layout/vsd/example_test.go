package vsd_test

import (
	"fmt"
	"log"
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func Example() {
	d := vsd.Data{
		KVNR: "X110639491", Geburtsdatum: "19800230", Vorname: "Jördis", Nachname: "Probe", Geschlecht: "W",
		Beginn: "20200101", IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Testkasse",
		Versichertenart: "1", WOP: "72", Zuzahlungsstatus: "0", SelektivAerztlich: "9", SelektivZahnaerztlich: "9",
	}
	fmt.Println(d.Check())

	d.Geburtsdatum = "19800229"
	files, err := vsd.Build(&d, time.Now(), vsd.Options{})
	if err != nil {
		log.Fatal(err)
	}
	back, err := vsd.Parse(layout.Card{Files: files})
	fmt.Println(back.Vorname, back == d, err)
	// Output:
	// [Geburtsdatum: is not a day of the calendar]
	// Jördis true <nil>
}
