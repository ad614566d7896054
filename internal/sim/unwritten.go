package sim

import (
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// unwritten returns the card with the stranger's VSD. Each file is longer than
// the finished one where it has room, so a write that leaves old bytes shows.
func unwritten(finished layout.Card) (layout.Card, error) {
	files, err := vsd.Build(&stranger, time.Date(2020, 2, 2, 2, 2, 2, 0, time.UTC), vsd.Options{})
	if err != nil {
		return layout.Card{}, err
	}
	for name, file := range files {
		row, _ := layout.Lookup(finished.Generation, name)
		for len(file.Data) < min(len(finished.Files[name].Data)+1, row.Size) {
			file.Data = append(file.Data, 0)
		}
		files[name] = file
	}
	files[layout.GDO] = finished.Files[layout.GDO]
	return layout.Card{Generation: finished.Generation, Files: files}, nil
}

var stranger = vsd.Data{
	KVNR: "Z987654321", Geburtsdatum: "19470815", Geschlecht: "X",
	Titel: "Prof. Dr. rer. nat.", Vorname: "Wolfhardine Quirina Xaveria Ulrike",
	Namenszusatz: "Reichsfreifrau", Vorsatzwort: "von und zu", Nachname: "Vorbesitz-Altbestand-Überschreibmich",
	PostfachPLZ: "79098", PostfachOrt: "Freiburg im Breisgau", Postfach: "47110815", PostfachLand: "D",
	PLZ: "82467", Ort: "Garmisch-Partenkirchen", Land: "D", WOP: "71",
	Strasse: "Allee der längst zu überschreibenden Daten", Hausnummer: "1234-56 b", Anschriftenzusatz: "Hinterhaus, dritter Stock, links",
	Beginn: "19650901", Ende: "20491231", Versichertenart: "5",
	IK: "999567890", KostentraegerLand: "D", KostentraegerName: "Vorherige Versuchskasse für Altbestände",
	AbrechnenderIK: "995134569", AbrechnenderLand: "D", AbrechnenderName: "Abrechnungsstelle Zweigwerk Quellbach",
	KostenerstattungAerztlich: "1", KostenerstattungZahnaerztlich: "0", KostenerstattungStationaer: "1", KostenerstattungVeranlasst: "0",
	Zuzahlungsstatus: "1", ZuzahlungGueltigBis: "20201231", BesonderePersonengruppe: "9", DMP: "58",
	SelektivAerztlich: "1", SelektivZahnaerztlich: "0", SelektivArt: "1011",
	RuhenBeginn: "20190304", RuhenEnde: "20191127", RuhenArt: "2",
}
