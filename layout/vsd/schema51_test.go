package vsd

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/layout"
)

const (
	pd51 = `<Versicherter><Versicherten_ID>X110639491</Versicherten_ID><Person><Geburtsdatum>19800102</Geburtsdatum>` +
		`<Vorname>Erika</Vorname><Nachname>Prüfer</Nachname><Geschlecht>W</Geschlecht></Person></Versicherter>`
	vd51 = `<Versicherter><Versicherungsschutz><Beginn>20100301</Beginn><Kostentraeger>` +
		`<Kostentraegerkennung>109500969</Kostentraegerkennung><Kostentraegerlaendercode>D</Kostentraegerlaendercode><Name>Kasse</Name>` +
		`<AbrechnenderKostentraeger><Kostentraegerkennung>109500969</Kostentraegerkennung><Name>Ost</Name></AbrechnenderKostentraeger>` +
		`</Kostentraeger></Versicherungsschutz><Zusatzinfos>%s</Zusatzinfos></Versicherter>`
	statutory51 = `<ZusatzinfosGKV><Rechtskreis>9</Rechtskreis><Versichertenart>5</Versichertenart>` +
		`<Versichertenstatus_RSA>0</Versichertenstatus_RSA><Zusatzinfos_Abrechnung_GKV>` +
		`<Kostenerstattung_ambulant>1</Kostenerstattung_ambulant><Kostenerstattung_stationaer>0</Kostenerstattung_stationaer>` +
		`</Zusatzinfos_Abrechnung_GKV></ZusatzinfosGKV>`
	private51 = `<ZusatzinfosPKV><PKV_Verbandstarif>01</PKV_Verbandstarif>` +
		`<Beihilfeberechtigung><Kennzeichnung>02</Kennzeichnung></Beihilfeberechtigung></ZusatzinfosPKV>`
	gvd51 = `<Zuzahlungsstatus><Status>0</Status></Zuzahlungsstatus>` +
		`<Besondere_Personengruppe>4</Besondere_Personengruppe><DMP_Kennzeichnung>2</DMP_Kennzeichnung>`
)

func (doc document) in51(content string) []byte {
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>`+
		`<%s xmlns="http://ws.gematik.de/fa/vsds/%[1]s/v5.1" CDM_VERSION="5.1.0">%s</%[1]s>`, doc.root.name, content)
}

// cardOf stores three documents as they are, without a copy of the GVD.
func cardOf(personal, general, protected []byte) layout.Card {
	member := gzipdoc.Pack(general, vd.size)[gzipdoc.LengthSize:]
	offsets := binary.BigEndian.AppendUint16([]byte{0, offsetsSize}, uint16(offsetsSize+len(member)-1))
	return layout.Card{Files: map[layout.Name]layout.File{
		layout.PD:  {Data: gzipdoc.Pack(personal, pd.size)},
		layout.VD:  {Data: slices.Concat(offsets, []byte{0xFF, 0xFF, 0xFF, 0xFF}, member)},
		layout.GVD: {Data: gzipdoc.Pack(protected, gvd.size)},
	}}
}

func TestReadSchema51(t *testing.T) {
	private := Data{
		KVNR: "X110639491", Geburtsdatum: "19800102", Vorname: "Erika", Nachname: "Prüfer", Geschlecht: "W",
		Beginn: "20100301", IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Kasse",
		AbrechnenderIK: "109500969", AbrechnenderName: "Ost", Zuzahlungsstatus: "0", BesonderePersonengruppe: "4", DMP: "2",
	}
	statutory := private
	statutory.Versichertenart, statutory.KostenerstattungAerztlich, statutory.KostenerstattungStationaer = "5", "1", "0"
	all := []layout.Name{layout.PD, layout.VD, layout.GVD}
	for insurance, want := range map[string]Content{
		statutory51: {statutory, all, []Retired{{"Rechtskreis", "9"}, {"Versichertenstatus_RSA", "0"}}},
		private51:   {private, all, []Retired{{"PKV_Verbandstarif", "01"}, {"Kennzeichnung", "02"}}},
	} {
		got, err := Read(cardOf(pd.in51(pd51), vd.in51(fmt.Sprintf(vd51, insurance)), gvd.in51(gvd51)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
		if len(got.Check()) > 0 || len(got.Data.Check()) == 0 {
			t.Errorf("schema 5.1 objects to %v, and 5.2 to %v", got.Check(), got.Data.Check())
		}
	}
}
