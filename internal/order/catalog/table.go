package catalog

import "github.com/tkpers/tkpers/layout/vsd"

var (
	locks   = Lock{After: true}
	unlocks = Lock{Before: true}
)

const (
	lockTitle   = "Sperrung der Gesundheitsanwendungen"
	unlockTitle = "Entsperrung der Gesundheitsanwendungen"
)

// table is Annex C, sorted by code. Values read {element, before, after}, where
// 20xx is last year, 20xy this year and 20xz next year.
var table = []*Category{
	{Code: "010", Title: "Korrektur von Ortsname, Straßenname und Anschriftenzusatz", rule: fullFields},
	{Code: "012", Title: "Umzug innerhalb der Stadt", rule: moveInTown},
	{Code: "013", Title: "Einrichtung oder Änderung eines Postfachs", rule: newBox},
	{Code: "014", Title: "Umzug in andere Stadt", rule: moveInRegion},
	{Code: "015", Title: "Umzug in anderen KV-Bezirk", rule: moveAway},
	{Code: "017", Title: "Korrektur falsche Hausnummer", rule: correctHouseNumber},
	{Code: "018", Title: "Korrektur falscher Straßenname", rule: correctStreet},
	{Code: "019", Title: "Korrektur falsche Postleitzahl", rule: correctPostcode},
	{Code: "020", Title: "Korrektur falscher Ortsname", rule: correctTown},

	{Code: "023", Title: "Zuzahlungsbefreiung bis Ende des Vorjahres",
		values: values{{vsd.Zuzahlungsstatus, "0", "1"}, {vsd.ZuzahlungGueltigBis, none, "20xx1231"}}},
	{Code: "024", Title: "Zuzahlungsbefreiung bis Jahresende",
		values: values{{vsd.Zuzahlungsstatus, "0", "1"}, {vsd.ZuzahlungGueltigBis, none, "20xy1231"}}},
	{Code: "025", Title: "Änderung der Zuzahlungsbefreiung",
		values: values{{vsd.Zuzahlungsstatus, "1", "1"}, {vsd.ZuzahlungGueltigBis, "20xx1231", "20xy1231"}}},
	{Code: "026", Title: "Änderung der Zuzahlungsbefreiung",
		values: values{{vsd.Zuzahlungsstatus, "1", "1"}, {vsd.ZuzahlungGueltigBis, "20xx0630", "20xy1231"}}},

	{Code: "028", Title: "Zuordnung zu einem DMP", values: values{{vsd.DMP, none, "1"}}},
	{Code: "029", Title: "Zuordnung zu einem DMP", values: values{{vsd.DMP, none, "2"}}},
	{Code: "030", Title: "Änderung DMP", values: values{{vsd.DMP, "3", "4"}}},
	{Code: "031", Title: "Änderung DMP", values: values{{vsd.DMP, "5", "6"}}},

	{Code: "034", Title: "Änderung der besonderen Personengruppe", values: values{{vsd.BesonderePersonengruppe, "4", "6"}}},
	{Code: "035", Title: "Änderung der besonderen Personengruppe", values: values{{vsd.BesonderePersonengruppe, "7", "8"}}},
	{Code: "036", Title: "Zuordnung zu besonderer Personengruppe", values: values{{vsd.BesonderePersonengruppe, none, "4"}}},
	{Code: "037", Title: "Zuordnung zu besonderer Personengruppe", values: values{{vsd.BesonderePersonengruppe, none, "6"}}},
	{Code: "038", Title: "Zuordnung zu besonderer Personengruppe", values: values{{vsd.BesonderePersonengruppe, none, "7"}}},
	{Code: "039", Title: "Zuordnung zu besonderer Personengruppe", values: values{{vsd.BesonderePersonengruppe, none, "8"}}},

	{Code: "041", Title: "Änderung der Versichertenart", values: values{{vsd.Versichertenart, "1", "3"}}},
	{Code: "042", Title: "Änderung der Versichertenart", values: values{{vsd.Versichertenart, "3", "5"}}},
	{Code: "043", Title: "Änderung der Versichertenart", values: values{{vsd.Versichertenart, "5", "1"}}},

	{Code: "046", Title: "Setzen Selektivvertragskennzeichen ärztlich", values: values{{vsd.SelektivAerztlich, "9", "1"}}},
	{Code: "047", Title: "Setzen Selektivvertragskennzeichen zahnärztlich", values: values{{vsd.SelektivZahnaerztlich, "9", "1"}}},
	{Code: "048", Title: "Setzen Selektivvertragskennzeichen ärztlich", values: values{{vsd.SelektivAerztlich, "0", "1"}}},
	{Code: "049", Title: "Setzen Selektivvertragskennzeichen zahnärztlich", values: values{{vsd.SelektivZahnaerztlich, "0", "1"}}},

	{Code: "051", Title: "Setzen eingeschränkt ruhender Leistungsanspruch",
		values: values{{vsd.RuhenBeginn, none, "20xx0101"}, {vsd.RuhenEnde, none, none}, {vsd.RuhenArt, none, "2"}}},
	{Code: "052", Title: "Änderung eingeschränkt ruhender Leistungsanspruch",
		values: values{{vsd.RuhenBeginn, "20xx0101", "20xx0101"}, {vsd.RuhenEnde, none, "20xy1231"}, {vsd.RuhenArt, "2", "2"}}},
	{Code: "053", Title: "Setzen vollständig ruhender Leistungsanspruch",
		values: values{{vsd.RuhenBeginn, none, "20xx0101"}, {vsd.RuhenEnde, none, "20xy1231"}, {vsd.RuhenArt, none, "1"}}},

	{Code: "056", Title: "Angabe eines abrechnenden Kostenträgers",
		values: values{{vsd.AbrechnenderIK, none, firstPayerIK}, {vsd.AbrechnenderLand, none, germany}, {vsd.AbrechnenderName, none, firstPayerName}}},
	{Code: "057", Title: "Änderung eines abrechnenden Kostenträgers", rule: otherPayer},

	{Code: "059", Title: "Setzen der Kostenerstattung ärztliche Versorgung",
		values: values{{vsd.KostenerstattungAerztlich, "0", "1"}}, rule: allRefunds},
	{Code: "060", Title: "Setzen der Kostenerstattung zahnärztliche Versorgung",
		values: values{{vsd.KostenerstattungZahnaerztlich, "0", "1"}}, rule: allRefunds},
	{Code: "061", Title: "Setzen der Kostenerstattung stationärer Bereich",
		values: values{{vsd.KostenerstattungStationaer, "0", "1"}}, rule: allRefunds},
	{Code: "062", Title: "Setzen der Kostenerstattung veranlasste Leistungen",
		values: values{{vsd.KostenerstattungVeranlasst, "0", "1"}}, rule: allRefunds},

	{Code: "064", Title: "Setzen des Versicherungsschutz-Endes", values: values{{vsd.Ende, none, "20xx1231"}}},
	{Code: "065", Title: "Setzen des Versicherungsschutz-Endes", values: values{{vsd.Ende, none, "20xy1231"}}},
	{Code: "067", Title: "Verlängern des Versicherungsschutzes", values: values{{vsd.Ende, "20xx1231", "20xy1231"}}},
	{Code: "068", Title: "Verkürzen des Versicherungsschutzes", values: values{{vsd.Ende, "20xy1231", "20xx1231"}}},

	{Code: "069", Title: "Umzug in anderen KV-Bezirk und besondere Personengruppe",
		values: values{{vsd.BesonderePersonengruppe, none, "4"}}, rule: moveAway},
	{Code: "070", Title: "Einrichtung eines Postfachs und besondere Personengruppe",
		values: values{{vsd.BesonderePersonengruppe, none, "4"}}, rule: firstBox},

	{Code: "080", Title: "Vorname mit einem Zeichen", rule: oneLetter},
	{Code: "081", Title: "Adresse ohne Postleitzahl", rule: noPostcode},
	{Code: "082", Title: "AUT-Zertifikat in der Zukunft", certificates: certificates{firstDay: "20xz0101", lastDay: "20xz1231"}},
	{Code: "083", Title: "Abgelaufenes AUT-Zertifikat", certificates: certificates{lastDay: "20xx1231", orDayOfIssue: true}},
	{Code: "084", Title: "Abgelaufenes AUT-Zertifikat", certificates: certificates{lastDay: "20xx0930"}},
	{Code: "085", Title: "Gesperrtes AUT-Zertifikat", certificates: certificates{revoked: true}},

	{Code: "090", Title: lockTitle, Lock: locks},
	{Code: "091", Title: unlockTitle, Lock: unlocks},
	{Code: "092", Title: lockTitle + " und Umzug in andere Stadt", Lock: locks, rule: moveInRegion},

	{Code: "093", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "094", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "095", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "096", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "097", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "098", Title: lockTitle, Lock: locks, Virtual: true},
	{Code: "101", Title: unlockTitle, Lock: unlocks, Virtual: true},
	{Code: "102", Title: unlockTitle, Lock: unlocks, Virtual: true},
	{Code: "103", Title: unlockTitle, Lock: unlocks, Virtual: true},
	{Code: "104", Title: unlockTitle, Lock: unlocks, Virtual: true},
	{Code: "105", Title: unlockTitle, Lock: unlocks, Virtual: true},
	{Code: "106", Title: unlockTitle, Lock: unlocks, Virtual: true},
}
