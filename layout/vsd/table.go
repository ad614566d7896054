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
	name string
	file layout.Name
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
	KVNR:              {"KVNR", layout.PD, "Versicherter/Versicherten_ID", insurantID},
	Geburtsdatum:      {"Geburtsdatum", layout.PD, person + "Geburtsdatum", birthDate},
	Vorname:           {"Vorname", layout.PD, person + "Vorname", text(45)},
	Nachname:          {"Nachname", layout.PD, person + "Nachname", text(45)},
	Geschlecht:        {"Geschlecht", layout.PD, person + "Geschlecht", gender},
	Vorsatzwort:       {"Vorsatzwort", layout.PD, person + "Vorsatzwort?", text(20)},
	Namenszusatz:      {"Namenszusatz", layout.PD, person + "Namenszusatz?", text(20)},
	Titel:             {"Titel", layout.PD, person + "Titel?", text(20)},
	PostfachPLZ:       {"PostfachPLZ", layout.PD, postBox + "Postleitzahl?", text(10)},
	PostfachOrt:       {"PostfachOrt", layout.PD, postBox + "Ort", text(40)},
	Postfach:          {"Postfach", layout.PD, postBox + "Postfach", text(8)},
	PostfachLand:      {"PostfachLand", layout.PD, postBox + "Land/Wohnsitzlaendercode", country},
	PLZ:               {"PLZ", layout.PD, street + "Postleitzahl?", text(10)},
	Ort:               {"Ort", layout.PD, street + "Ort", text(40)},
	Land:              {"Land", layout.PD, street + "Land/Wohnsitzlaendercode", country},
	Strasse:           {"Strasse", layout.PD, street + "Strasse?", text(46)},
	Hausnummer:        {"Hausnummer", layout.PD, street + "Hausnummer?", text(9)},
	Anschriftenzusatz: {"Anschriftenzusatz", layout.PD, street + "Anschriftenzusatz?", text(40)},

	// EF.VD
	Beginn:                        {"Beginn", layout.VD, cover + "Beginn", date},
	Ende:                          {"Ende", layout.VD, cover + "Ende?", date},
	IK:                            {"IK", layout.VD, insurer + "Kostentraegerkennung", institution},
	KostentraegerLand:             {"KostentraegerLand", layout.VD, insurer + "Kostentraegerlaendercode", country},
	KostentraegerName:             {"KostentraegerName", layout.VD, insurer + "Name", text(45)},
	AbrechnenderIK:                {"AbrechnenderIK", layout.VD, payer + "Kostentraegerkennung", institution},
	AbrechnenderLand:              {"AbrechnenderLand", layout.VD, payer + "Kostentraegerlaendercode", country},
	AbrechnenderName:              {"AbrechnenderName", layout.VD, payer + "Name", text(45)},
	Versichertenart:               {"Versichertenart", layout.VD, gkv + "Versichertenart", digitCode(1, versichertenarten)},
	KostenerstattungAerztlich:     {"KostenerstattungAerztlich", layout.VD, refund + "AerztlicheVersorgung", flag},
	KostenerstattungZahnaerztlich: {"KostenerstattungZahnaerztlich", layout.VD, refund + "ZahnaerztlicheVersorgung", flag},
	KostenerstattungStationaer:    {"KostenerstattungStationaer", layout.VD, refund + "StationaererBereich", flag},
	KostenerstattungVeranlasst:    {"KostenerstattungVeranlasst", layout.VD, refund + "VeranlassteLeistungen", flag},
	WOP:                           {"WOP", layout.VD, billing + "WOP", digitCode(2, regions)},

	// EF.GVD
	Zuzahlungsstatus:        {"Zuzahlungsstatus", layout.GVD, "Zuzahlungsstatus/Status", flag},
	ZuzahlungGueltigBis:     {"ZuzahlungGueltigBis", layout.GVD, "Zuzahlungsstatus/Gueltig_bis?", date},
	BesonderePersonengruppe: {"BesonderePersonengruppe", layout.GVD, "BesonderePersonengruppe?", integerCode(2, personengruppen)},
	DMP:                     {"DMP", layout.GVD, "DMP_Kennzeichnung?", integerCode(2, programmes)},
	SelektivAerztlich:       {"SelektivAerztlich", layout.GVD, "Selektivvertraege/Aerztlich", integerCode(1, contracts)},
	SelektivZahnaerztlich:   {"SelektivZahnaerztlich", layout.GVD, "Selektivvertraege/Zahnaerztlich", integerCode(1, contracts)},
	SelektivArt:             {"SelektivArt", layout.GVD, "Selektivvertraege/Art?", fourFlags},
	RuhenBeginn:             {"RuhenBeginn", layout.GVD, suspension + "Beginn", date},
	RuhenEnde:               {"RuhenEnde", layout.GVD, suspension + "Ende?", date},
	RuhenArt:                {"RuhenArt", layout.GVD, suspension + "ArtDesRuhens", integerCode(1, suspensions)},
}
