package order

import "github.com/tkpers/tkpers/internal/sheet/table"

// headerSynonyms are the headers that insurers and practice software write, by
// column. Package table has those of ICCSN, KVNR, IK and Kategorie, and knows the
// usual abbreviations. Headers with a second meaning are left out: Zusatz, Nr.,
// Anschrift, Anrede, Bundesland, Kennzeichen.
var headerSynonyms = map[string]table.Names{
	"Titel":        {"Akademischer Titel", "Akad. Titel", "Akademischer Grad", "Akad. Grad"},
	"Vorname":      {"Vornamen", "Vorname(n)", "Vorn.", "Patientenvorname", "Versichertenvorname", "Forename", "First names"},
	"Namenszusatz": {"Namenszusätze", "Namenszus.", "Namenzusatz"},
	"Vorsatzwort":  {"Vorsatzworte", "Vorsatzwörter", "Vorsatz", "Namensvorsatz", "Namensvorsatzwort"},
	"Nachname":     {"Familienname", "Fam.-Name", "Zuname", "Nachn.", "Patientennachname", "Versichertennachname"},
	"Geburtsdatum": {"Geb.-Datum", "Geburtstag", "geboren", "geboren am", "geb. am", "geb.", "DOB", "Birthday"},
	"Geschlecht":   {"Geschl.", "Geschlechtskennzeichen"},

	"Strasse":           {"Str.", "Straßenname", "Street name"},
	"Hausnummer":        {"Haus-Nr.", "HNr.", "Hs.-Nr.", "House no."},
	"Anschriftenzusatz": {"Adresszusatz", "Adressenzusatz", "Anschriftzusatz", "Anschriftszusatz", "Adressergänzung"},
	"PLZ":               {"Postleitzahl", "Wohnort-PLZ", "PLZ Wohnort", "ZIP code"},
	"Ort":               {"Wohnort", "Stadt", "Ortsname"},
	"Land":              {"Wohnsitzländercode", "Wohnsitzland", "Ländercode", "Länderkennzeichen", "LKZ", "Country code"},
	"Postfach":          {"Postfachnummer", "Postf."},
	"PostfachPLZ":       {"Postfach-Postleitzahl", "PLZ Postfach", "PLZ des Postfachs", "PF-PLZ"},
	"PostfachOrt":       {"Ort Postfach", "Ort des Postfachs", "PF-Ort"},
	"PostfachLand":      {"Postfach-Wohnsitzländercode", "Postfach-Ländercode", "Postfach-Länderkennzeichen", "Land Postfach", "PF-Land"},

	"Beginn": {
		"Versicherungsbeginn", "Vers.-Beginn", "Versicherungsschutz Beginn", "Beginn Versicherungsschutz", "Beginn des Versicherungsschutzes",
		"Versichert seit", "Versichert ab", "Versichert von", "Mitglied seit", "Mitgliedschaftsbeginn", "Beginndatum", "Start date",
	},
	"Ende": {
		"Versicherungsende", "Vers.-Ende", "Versicherungsschutz Ende", "Ende Versicherungsschutz", "Ende des Versicherungsschutzes",
		"Versichert bis", "Mitglied bis", "Mitgliedschaftsende",
	},
	"Versichertenart": {"Vers.-Art", "Versichertenstatus", "Versichertenart MFR", "MFR"},
	"WOP":             {"WOP-Kennzeichen", "WOP-Code", "Wohnortprinzip", "KV-Bereich", "KV-Region", "KV-Bezirk"},

	"Kostentraeger": {
		"Krankenkasse", "Kasse", "Kassenname", "Kassenbezeichnung", "Name der Krankenkasse", "Name des Kostenträgers",
		"Krankenkasse bzw. Kostenträger", "Krankenversicherer", "Health insurer",
	},
	"KostentraegerLand": {"Kostenträgerländercode", "Kassenland", "Land der Krankenkasse", "Land des Kostenträgers"},
	"AbrechnenderIK": {
		"Abrechnungs-IK", "Abrechnendes IK", "Abrechnende IK", "Abr.-IK", "Abrechnender Kostenträger IK",
		"IK abrechnender Kostenträger", "IK des abrechnenden Kostenträgers", "Abrechnender Kostenträger Kennung",
	},
	"AbrechnenderName": {
		"Abrechnender Kostenträger", "Abrechnende Kasse", "Abrechnender Kostenträger Name", "Name abrechnender Kostenträger",
		"Name des abrechnenden Kostenträgers",
	},
	"AbrechnenderLand": {"Abrechnender Kostenträger Land", "Abrechnender Kostenträger Ländercode"},

	"KostenerstattungAerztlich":     {"Kostenerstattung ärztliche Versorgung", "Kostenerstattung Arzt", "KE ärztlich"},
	"KostenerstattungZahnaerztlich": {"Kostenerstattung zahnärztliche Versorgung", "Kostenerstattung Zahnarzt", "KE zahnärztlich"},
	"KostenerstattungStationaer":    {"Kostenerstattung stationärer Bereich", "Kostenerstattung Krankenhaus", "KE stationär"},
	"KostenerstattungVeranlasst":    {"Kostenerstattung veranlasste Leistungen", "KE veranlasst"},

	"Zuzahlungsstatus": {"Zuzahlungsbefreiung", "Zuzahlungsbefreit", "Von Zuzahlung befreit", "Zuz.-Status", "Gebührenbefreit", "Gebührenfrei"},
	"ZuzahlungGueltigBis": {
		"Zuzahlungsbefreiung bis", "Zuzahlungsbefreit bis", "Zuzahlungsbefreiung gültig bis", "Zuzahlungsstatus gültig bis",
		"Befreit bis", "Gebührenbefreit bis",
	},
	"BesonderePersonengruppe": {"Bes. Personengruppe", "Bes. Pers.-Gruppe", "Besondere Personengruppen", "Personengruppe", "BPG"},
	"DMP":                     {"DMP-Kennzeichen", "DMP-Programm", "Disease-Management-Programm"},
	"SelektivAerztlich":       {"Selektivvertrag ärztlich", "Selektivverträge ärztlich", "Ärztlicher Selektivvertrag"},
	"SelektivZahnaerztlich":   {"Selektivvertrag zahnärztlich", "Selektivverträge zahnärztlich", "Zahnärztlicher Selektivvertrag"},
	"SelektivArt":             {"Selektivvertrag Art", "Selektivverträge Art", "Selektivvertragsart", "Art des Selektivvertrags"},
	"RuhenBeginn":             {"Ruhender Leistungsanspruch Beginn", "Beginn des Ruhens", "Ruhensbeginn", "Ruhen ab", "Ruhen von"},
	"RuhenEnde":               {"Ruhender Leistungsanspruch Ende", "Ende des Ruhens", "Ruhensende", "Ruhen bis"},
	"RuhenArt":                {"Ruhender Leistungsanspruch Art", "Ruhensart"},

	"NFD":  {"Notfalldaten", "Notfalldatensatz"},
	"DPE":  {"Persönliche Erklärungen", "Datensatz Persönliche Erklärungen"},
	"Foto": {"Lichtbild", "Passbild", "Passfoto", "Bilddatei", "Fotodatei"},
	"CAN":  {"Kartenzugangsnummer", "CAN-Nummer"},
}

// headerGuesses are read with a warning. Only required columns have any, so that
// a guess changes no card of an order that is complete without it.
var headerGuesses = map[string]table.Names{
	"Nachname":        {"Name"},
	"Beginn":          {"Gültig ab", "Eintritt", "Eintrittsdatum"},
	"Versichertenart": {"Versicherungsart", "Versicherungsstatus"},
}

// meantElsewhere maps folded names of the VSD's schema to the column that practice software means by them.
var meantElsewhere = map[string]string{"status": "Versichertenart", "gueltigbis": "Ende", "art": "Versichertenart"}
