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
