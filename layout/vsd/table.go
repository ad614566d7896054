package vsd

import "github.com/tkpers/tkpers/layout"

// The elements, in the schema's order.
const (
	KVNR Element = iota
	Geburtsdatum
	Vorname
	Nachname
	Geschlecht
	Vorsatzwort
	Namenszusatz
	Titel
	PostfachPLZ
	PostfachOrt
	Postfach
	PostfachLand
	PLZ
	Ort
	Land
	Strasse
	Hausnummer
	Anschriftenzusatz
	Beginn
	Ende
	IK
	KostentraegerLand
	KostentraegerName
	AbrechnenderIK
	AbrechnenderLand
	AbrechnenderName
	Versichertenart
	KostenerstattungAerztlich
	KostenerstattungZahnaerztlich
	KostenerstattungStationaer
	KostenerstattungVeranlasst
	WOP
	Zuzahlungsstatus
	ZuzahlungGueltigBis
	BesonderePersonengruppe
	DMP
	SelektivAerztlich
	SelektivZahnaerztlich
	SelektivArt
	RuhenBeginn
	RuhenEnde
	RuhenArt
)

// row is what Schema_VSD.xsd 5.2.0 says about one element.
type row struct {
	name  string
	field func(*Data) *string
	file  layout.Name
	// path starts below the root. A step that ends in ? is optional.
	path string
	valueType
}

const (
	person     = "Versicherter/Person/"
	postBox    = person + "PostfachAdresse?/"
	street     = person + "StrassenAdresse?/"
	cover      = "Versicherter/Versicherungsschutz/"
	insurer    = cover + "Kostentraeger/"
	payer      = insurer + "AbrechnenderKostentraeger?/"
	gkv        = "Versicherter/Zusatzinfos/ZusatzinfosGKV/"
	billing    = gkv + "Zusatzinfos_Abrechnung_GKV/"
	refund     = billing + "Kostenerstattung?/"
	suspension = "RuhenderLeistungsanspruch?/"
)

var table = [...]row{
	// EF.PD
	KVNR: {"KVNR", func(d *Data) *string { return &d.KVNR },
		layout.PD, "Versicherter/Versicherten_ID", insurantID},
	Geburtsdatum: {"Geburtsdatum", func(d *Data) *string { return &d.Geburtsdatum },
		layout.PD, person + "Geburtsdatum", birthDate},
	Vorname: {"Vorname", func(d *Data) *string { return &d.Vorname },
		layout.PD, person + "Vorname", text(45)},
	Nachname: {"Nachname", func(d *Data) *string { return &d.Nachname },
		layout.PD, person + "Nachname", text(45)},
	Geschlecht: {"Geschlecht", func(d *Data) *string { return &d.Geschlecht },
		layout.PD, person + "Geschlecht", gender},
	Vorsatzwort: {"Vorsatzwort", func(d *Data) *string { return &d.Vorsatzwort },
		layout.PD, person + "Vorsatzwort?", text(20)},
	Namenszusatz: {"Namenszusatz", func(d *Data) *string { return &d.Namenszusatz },
		layout.PD, person + "Namenszusatz?", text(20)},
	Titel: {"Titel", func(d *Data) *string { return &d.Titel },
		layout.PD, person + "Titel?", text(20)},
	PostfachPLZ: {"PostfachPLZ", func(d *Data) *string { return &d.PostfachPLZ },
		layout.PD, postBox + "Postleitzahl?", text(10)},
	PostfachOrt: {"PostfachOrt", func(d *Data) *string { return &d.PostfachOrt },
		layout.PD, postBox + "Ort", text(40)},
	Postfach: {"Postfach", func(d *Data) *string { return &d.Postfach },
		layout.PD, postBox + "Postfach", text(8)},
	PostfachLand: {"PostfachLand", func(d *Data) *string { return &d.PostfachLand },
		layout.PD, postBox + "Land/Wohnsitzlaendercode", country},
	PLZ: {"PLZ", func(d *Data) *string { return &d.PLZ },
		layout.PD, street + "Postleitzahl?", text(10)},
	Ort: {"Ort", func(d *Data) *string { return &d.Ort },
		layout.PD, street + "Ort", text(40)},
	Land: {"Land", func(d *Data) *string { return &d.Land },
		layout.PD, street + "Land/Wohnsitzlaendercode", country},
	Strasse: {"Strasse", func(d *Data) *string { return &d.Strasse },
		layout.PD, street + "Strasse?", text(46)},
	Hausnummer: {"Hausnummer", func(d *Data) *string { return &d.Hausnummer },
		layout.PD, street + "Hausnummer?", text(9)},
	Anschriftenzusatz: {"Anschriftenzusatz", func(d *Data) *string { return &d.Anschriftenzusatz },
		layout.PD, street + "Anschriftenzusatz?", text(40)},

	// EF.VD
	Beginn: {"Beginn", func(d *Data) *string { return &d.Beginn },
		layout.VD, cover + "Beginn", date},
	Ende: {"Ende", func(d *Data) *string { return &d.Ende },
		layout.VD, cover + "Ende?", date},
	IK: {"IK", func(d *Data) *string { return &d.IK },
		layout.VD, insurer + "Kostentraegerkennung", institution},
	KostentraegerLand: {"KostentraegerLand", func(d *Data) *string { return &d.KostentraegerLand },
		layout.VD, insurer + "Kostentraegerlaendercode", country},
	KostentraegerName: {"KostentraegerName", func(d *Data) *string { return &d.KostentraegerName },
		layout.VD, insurer + "Name", text(45)},
	AbrechnenderIK: {"AbrechnenderIK", func(d *Data) *string { return &d.AbrechnenderIK },
		layout.VD, payer + "Kostentraegerkennung", institution},
	AbrechnenderLand: {"AbrechnenderLand", func(d *Data) *string { return &d.AbrechnenderLand },
		layout.VD, payer + "Kostentraegerlaendercode", country},
	AbrechnenderName: {"AbrechnenderName", func(d *Data) *string { return &d.AbrechnenderName },
		layout.VD, payer + "Name", text(45)},
	Versichertenart: {"Versichertenart", func(d *Data) *string { return &d.Versichertenart },
		layout.VD, gkv + "Versichertenart", digitCode(1, versichertenarten)},
	KostenerstattungAerztlich: {"KostenerstattungAerztlich", func(d *Data) *string { return &d.KostenerstattungAerztlich },
		layout.VD, refund + "AerztlicheVersorgung", flag},
	KostenerstattungZahnaerztlich: {"KostenerstattungZahnaerztlich", func(d *Data) *string { return &d.KostenerstattungZahnaerztlich },
		layout.VD, refund + "ZahnaerztlicheVersorgung", flag},
	KostenerstattungStationaer: {"KostenerstattungStationaer", func(d *Data) *string { return &d.KostenerstattungStationaer },
		layout.VD, refund + "StationaererBereich", flag},
	KostenerstattungVeranlasst: {"KostenerstattungVeranlasst", func(d *Data) *string { return &d.KostenerstattungVeranlasst },
		layout.VD, refund + "VeranlassteLeistungen", flag},
	WOP: {"WOP", func(d *Data) *string { return &d.WOP },
		layout.VD, billing + "WOP", digitCode(2, regions)},

	// EF.GVD
	Zuzahlungsstatus: {"Zuzahlungsstatus", func(d *Data) *string { return &d.Zuzahlungsstatus },
		layout.GVD, "Zuzahlungsstatus/Status", flag},
	ZuzahlungGueltigBis: {"ZuzahlungGueltigBis", func(d *Data) *string { return &d.ZuzahlungGueltigBis },
		layout.GVD, "Zuzahlungsstatus/Gueltig_bis?", date},
	BesonderePersonengruppe: {"BesonderePersonengruppe", func(d *Data) *string { return &d.BesonderePersonengruppe },
		layout.GVD, "BesonderePersonengruppe?", integerCode(2, personengruppen)},
	DMP: {"DMP", func(d *Data) *string { return &d.DMP },
		layout.GVD, "DMP_Kennzeichnung?", integerCode(2, programmes)},
	SelektivAerztlich: {"SelektivAerztlich", func(d *Data) *string { return &d.SelektivAerztlich },
		layout.GVD, "Selektivvertraege/Aerztlich", integerCode(1, contracts)},
	SelektivZahnaerztlich: {"SelektivZahnaerztlich", func(d *Data) *string { return &d.SelektivZahnaerztlich },
		layout.GVD, "Selektivvertraege/Zahnaerztlich", integerCode(1, contracts)},
	SelektivArt: {"SelektivArt", func(d *Data) *string { return &d.SelektivArt },
		layout.GVD, "Selektivvertraege/Art?", fourFlags},
	RuhenBeginn: {"RuhenBeginn", func(d *Data) *string { return &d.RuhenBeginn },
		layout.GVD, suspension + "Beginn", date},
	RuhenEnde: {"RuhenEnde", func(d *Data) *string { return &d.RuhenEnde },
		layout.GVD, suspension + "Ende?", date},
	RuhenArt: {"RuhenArt", func(d *Data) *string { return &d.RuhenArt },
		layout.GVD, suspension + "ArtDesRuhens", integerCode(1, suspensions)},
}
