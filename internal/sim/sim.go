// Package sim makes virtual cards of a batch's records.
package sim

import (
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Options say in which state a card starts.
type Options struct {
	// Unwritten gives the card as it might come from its manufacturer: with its
	// ICCSN and keys, and with another person's longer data.
	Unwritten bool
	// State names a file that keeps the card. Once it exists, the card is the one in it.
	State string
}

// FromBatch returns the virtual card with an ICCSN of the batch in dir.
func FromBatch(dir string, n iccsn.ICCSN, o Options) (*virtual.Card, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, err
	}
	index, err := b.Index()
	if err != nil {
		return nil, err
	}
	record, err := index.Record(n)
	if err != nil {
		return nil, err
	}
	return Card(b, record, o)
}

// Card returns the virtual card of a record.
func Card(b *batch.Batch, r batch.Record, o Options) (*virtual.Card, error) {
	if o.State == "" {
		return fresh(b, r, o)
	}
	card, err := virtual.Load(o.State)
	if errors.Is(err, fs.ErrNotExist) {
		card, err = fresh(b, r, o)
	}
	if err != nil {
		return nil, err
	}
	if n, _ := card.Content().ICCSN(); n != r.ICCSN {
		return nil, fmt.Errorf("%s keeps card %v, not %v: name another file", o.State, n, r.ICCSN)
	}
	return card, card.Persist(o.State)
}

func fresh(b *batch.Batch, r batch.Record, o Options) (*virtual.Card, error) {
	content := r.Card(b.Settings.Generation)
	if o.Unwritten {
		var err error
		if content, err = unwritten(content); err != nil {
			return nil, err
		}
	}
	secrets, err := b.Secrets(r.ICCSN)
	if err != nil {
		return nil, err
	}
	return virtual.New(content, secrets)
}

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
