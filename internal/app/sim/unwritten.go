package sim

import (
	"maps"
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// unwritten returns the card with its own certificates and a stranger's data.
// Each file is longer than the finished one where it has room, so a write that
// leaves old bytes shows. NFD and DPE are there only if a write will replace
// them: the finished card has them, and trusts a root.
func unwritten(finished layout.Card, trustsRoot bool) (layout.Card, error) {
	files, err := vsd.Build(&stranger, longAgo, vsd.Options{})
	if err == nil && trustsRoot {
		err = addEmergencyData(files, finished)
	}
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
	keep := func(name layout.Name) {
		if file, ok := finished.Files[name]; ok {
			files[name] = file
		}
	}
	keep(layout.GDO)
	keep(layout.CVCA)
	for _, key := range layout.PrivateKeys(finished.Generation) {
		keep(key.Certificate)
	}
	return layout.Card{Generation: finished.Generation, Hidden: finished.Hidden, Files: files}, nil
}

// addEmergencyData adds the stranger's NFD and DPE, each if the finished card has one.
func addEmergencyData(files map[layout.Name]layout.File, finished layout.Card) error {
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		if xml, _ := nfdm.Parse(kind, finished); xml == nil {
			continue
		}
		xml, err := nfdm.Auto(kind, &stranger, longAgo)
		if err != nil {
			return err
		}
		built, err := nfdm.Build(kind, xml, longAgo)
		if err != nil {
			return err
		}
		maps.Copy(files, built)
	}
	return nil
}

var longAgo = time.Date(2020, 2, 2, 2, 2, 2, 0, time.UTC)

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
