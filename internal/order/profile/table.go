package profile

import (
	"slices"
	"strconv"
	"sync"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// NameHeader is the first column of every sheet.
const NameHeader = "Profil"

// Sheets lists the sheets in the order in which their rows must be added. The
// fields are those of [nfdm.Emergency] and [nfdm.Declarations], which have the limits and codes.
var Sheets = []*Sheet{
	newSheet("NFD-Diagnosen", nfdm.NFD, "A diagnosis", []string{"Befunddaten.Diagnosen"}, columns{
		column("Diagnose", "Text", "The diagnosis in words", "Diagnosetext", "Diagnosis").main().or("Testdiagnose"),
		column("Code", "Code", "Its code, such as I10.90", "Diagnosecode", "ICD", "ICD-Code", "ICD-10", "ICD-10-Code").main(),
		column("Zeitpunkt", "Zeitpunkt", "When it was made, such as 2019 or 03/2019", "Diagnosezeitpunkt", "Datum", "Seit", "Date").as(Period),
		column("Sicherheit", "Sicherheit", "How certain it is", "Diagnosesicherheit", "Certainty").as(Coded),
		column("Seite", "Seite", "The side of the body", "Seitenlokalisation", "Side").as(Coded),
		column("Codesystem", "CodeSystem.Kennzeichen", "The code's catalogue, such as ICD-10-GM", "Katalog").or("Testkatalog"),
		column("CodesystemVersion", "CodeSystem.Version", "The catalogue's version, such as 2025", "Katalogversion"),
	}, findingBy()),
	newSheet("NFD-Allergien", nfdm.NFD, "An allergy or intolerance", []string{"Befunddaten.Allergien"}, columns{
		column("Substanz", "Substanz", "What causes it", "Allergen", "Allergie", "Substance").main(),
		column("Reaktion", "Reaktion", "What happens then", "Reaction").main(),
	}, findingBy()),
	medication,
	ingredients,
	newSheet("NFD-Implantate", nfdm.NFD, "An implant", []string{"Befunddaten.Hinweise.Implantate"}, columns{
		column("Implantat", "Implantat", "The kind of implant", "Implantate", "Implant").main().or("Testimplantat"),
		column("Typ", "Typenbezeichnung", "Its make and model", "Typenbezeichnung", "Type"),
		column("Datum", "Datum", "When it was put in, such as 2019", "Implantationsdatum", "Zeitpunkt", "Date").as(Period),
	}, findingBy()),
	newSheet("NFD-Schwangerschaft", nfdm.NFD, "A pregnancy", []string{"Befunddaten.Hinweise.Schwangerschaft"}, columns{
		column("Schwanger", "Schwanger", "Whether the person is pregnant", "Schwangerschaft", "Pregnant").as(Flag).main().or(Yes),
		column("Entbindungstermin", "Entbindungstermin", "The expected day of birth", "Termin", "Due date").as(Date),
	}, findingBy()),
	newSheet("NFD-Kommunikationsstoerungen", nfdm.NFD, "Something that hinders talking with the person", []string{"Befunddaten.Hinweise.Kommunikationsstoerungen"}, columns{
		column("Stoerung", "Text", "Such as deafness", "Kommunikationsstörung", "Impairment").main().or("Teststörung"),
	}, findingBy()),
	newSheet("NFD-Weglaufgefaehrdung", nfdm.NFD, "The risk that the person wanders off", []string{"Befunddaten.Hinweise.Weglaufgefaehrdung"}, columns{
		column("Gefaehrdet", "Gefaehrdet", "Whether there is such a risk", "Weglaufgefährdung", "At risk").as(Flag).main().or(Yes),
		column("Erlaeuterung", "Erlaeuterung", "The reason", "Explanation").main().or(testText),
	}, findingBy()),
	newSheet("NFD-Hinweise", nfdm.NFD, "Any other medical note", []string{"Befunddaten.Hinweise.Sonstige"}, columns{
		column("Hinweis", "Text", "The note", "Hinweise", "Sonstige Hinweise", "Note").main().or(testText),
	}, findingBy()),
	newSheet("NFD-Aerzte", nfdm.NFD, "A physician or institution that treats the person", []string{"Behandelnde"}, columns{
		column("Nachname", "Nachname", "The physician's surname", "Last name").main().or(testPhysician),
		column("Vorname", "Vorname", "The physician's first name", "First name"),
		column("Fachrichtung", "Bezeichnung", "The physician's field or role", "Bezeichnung", "Fachgebiet"),
		column("Institution", "Institution", "The name of the practice or hospital", "Einrichtung", "Praxis"),
		column("Art", "Art", "Empty is Arzt, or Institution if that has no surname beside it").as(Coded),
	}, address("", "Adresse"), waysToReach()),
	newSheet("NFD-Kontakt", nfdm.NFD, "The person to notify in an emergency", []string{"Kontakt"}, columns{
		column("Nachname", "Nachname", "Surname", "Last name").main().or(testContact),
		column("Vorname", "Vorname", "First name", "First name"),
		column("Beziehung", "Bezeichnung", "Such as Tochter", "Bezeichnung", "Relationship").or(testContact),
	}, waysToReach()),
	newSheet("NFD-Telefon", nfdm.NFD, "A way to reach the insured person", []string{"Kommunikation"}, wayToReach("", "")),
	consent,
	newSheet("NFD-Allgemein", nfdm.NFD, "What an NFD has once", []string{""}, columns{
		column("Zusatzinformationen", "Zusatzinformationen.Text", "What the person wishes to add", "Freiwillige Zusatzinformationen").main(),
	}, lastChange(), columns{column("ID", "ID", "The XML name by which the signature refers to the data; empty is nfd")}),
	newSheet("DPE", nfdm.DPE, "A declaration, and where it is kept", declarationNames, columns{
		declarationColumn,
		column("Beschreibung", "Beschreibung", "Where the paper is, in words", "Description").main().or(testText),
		column("Datum", "Datum", "The day of the last change; empty is that of the card", "Aktualisiert", "Date").as(Date),
	}, address("", "Ablageort"), columns{
		column("BevollmaechtigterNachname", "Bevollmaechtigter.Nachname", "Surname of the holder of a Vorsorgevollmacht").or(testContact),
		column("BevollmaechtigterVorname", "Bevollmaechtigter.Vorname", "The holder's first name").or(testFirstName),
	}, wayToReach("Bevollmaechtigter", "Bevollmaechtigter."), address("Bevollmaechtigter", "Bevollmaechtigter.Adresse")),
	newSheet("DPE-Einwilligung", nfdm.DPE, "The physician who keeps the consent to the DPE", []string{"Einwilligung"}, consentTo()),
	newSheet("DPE-Allgemein", nfdm.DPE, "What a DPE has once", []string{""}, lastChange()),
}

// The sheets and columns that have rules of their own.
var (
	medication = newSheet("NFD-Medikation", nfdm.NFD, "A medicine, or a preparation", []string{"Medikation"}, columns{
		column("Arzneimittel", "Arzneimittel.Name", "The medicine's name", "Medikament", "Handelsname", "Präparat", "Medicine").main(),
		column("PZN", "Arzneimittel.PZN", "Its Pharmazentralnummer, eight digits", "Pharmazentralnummer").as(PZN).main(),
	}, ingredient("Arzneimittel.Wirkstoffe.0."), columns{
		column("Form", "Arzneimittel.Form", "The code of the dosage form, such as TAB", "Darreichungsform").as(DosageForm),
		column("FormText", "Arzneimittel.FormText", "The dosage form in words"),
		column("Morgens", "Arzneimittel.Morgens", "The dose in the morning, such as 1, 0,5 or 1/2", "Morning").as(Dose),
		column("Mittags", "Arzneimittel.Mittags", "The dose at noon", "Noon").as(Dose),
		column("Abends", "Arzneimittel.Abends", "The dose in the evening", "Evening").as(Dose),
		column("Nachts", "Arzneimittel.Nachts", "The dose at night", "Zur Nacht", "Night").as(Dose),
		column("Dosierung", "Arzneimittel.Dosierung", "The dosage in words", "Dosage").as(Amount),
		column("Einheit", "Arzneimittel.Einheit", "The dose's unit, such as Stück or mg, or its code", "Dosiereinheit", "Unit").as(Unit),
		column("EinheitText", "Arzneimittel.EinheitText", "The unit in words"),
		column("Hinweise", "Arzneimittel.Hinweise", "How to take it", "Hinweis", "Notes"),
		column("Rezeptur", "Rezeptur.Text", "A preparation that a pharmacy makes up, in place of a medicine"),
	}, findingBy(), columns{
		system("PZN", "Whether the document names the code system of PZN; empty does if there is a code"),
		system("Form", "Whether the document names the code system of Form; empty does if there is a code"),
		system("Einheit", "Whether the document names the code system of Einheit; empty does if there is a code"),
	})

	ingredients = newSheet("NFD-Wirkstoffe", nfdm.NFD, "A further active ingredient of a medicine", []string{"Medikation.0.Arzneimittel.Wirkstoffe"}, columns{
		column("Arzneimittel", "", "Its name in NFD-Medikation, or its place among the profile's rows there, from 1", "Medikament", "Medicine").main(),
	}, ingredient(""))

	consent = newSheet("NFD-Einwilligung", nfdm.NFD, "The physician who keeps the consent to the NFD", []string{"Einwilligung"}, consentTo())

	declarationNames  = []string{"Organspende", "Vorsorgevollmacht", "Patientenverfuegung"}
	declarationColumn = column("Erklaerung", "", "The kind of declaration", "Art", "Declaration").as(Coded).main()
)

// choices are the groups of which an entry has at most one.
var choices = [][2]string{{"Indikation.Arzt", "Indikation.Institution"}, {"Arzneimittel", "Rezeptur"}}

// Test data. The telephone number is from the range that the Bundesnetzagentur keeps free for fiction.
const (
	testText      = "Testdaten"
	testPhysician = "Testarzt"
	testContact   = "Testkontakt"
	testFirstName = "Test"
	testTown      = "Testort"
	testPhone     = "030 23125000"
)

type columns = []*Column

func findingBy() columns {
	return columns{
		column("Arzt", "Indikation.Arzt.Name", "The physician who found or prescribed it", "Arztname", "Physician").or(testPhysician),
		column("ArztFachgebiet", "Indikation.Arzt.Fachgebiet", "That physician's field", "Fachgebiet").or("Testfachgebiet"),
		column("ArztOrt", "Indikation.Arzt.Ort", "That physician's town").or(testTown),
		column("Institution", "Indikation.Institution.Name", "The institution that did, in place of a physician", "Einrichtung").or("Testklinik"),
		column("InstitutionAbteilung", "Indikation.Institution.Fachabteilung", "Its department", "Fachabteilung").or("Testabteilung"),
		column("InstitutionOrt", "Indikation.Institution.Ort", "Its town").or(testTown),
		column("Urheberart", "Indikation.Art", "Empty follows the columns Arzt and Institution").as(Coded),
	}
}

func address(prefix, field string) columns {
	all := columns{
		column("Strasse", field+".Strasse", "Street", "Street").or("Testweg"),
		column("Hausnummer", field+".Hausnummer", "House number", "House number").as(HouseNumber).or("1"),
		column("Anschriftenzusatz", field+".Anschriftenzusatz", "Addition to the address", "Adresszusatz"),
		column("PLZ", field+".PLZ", "Postcode", "Postcode").as(Postcode).or("00000"),
		column("Ort", field+".Ort", "Town", "Stadt", "Town", "City").or(testTown),
		column("Land", field+".Land", "Country, such as D", "Country").as(Country),
	}
	return prefixed(prefix, all)
}

func wayToReach(prefix, field string) columns {
	return prefixed(prefix, columns{
		column("Telefon", field+"Telefonnummer", "Telephone number, as text", "Telefonnummer", "Tel", "Phone").as(Phone).or(testPhone),
		column("Fax", field+"Faxnummer", "Fax number, as text", "Faxnummer").as(Phone),
		column("E-Mail", field+"EMail", "E-mail address", "E-Mail-Adresse", "Mail"),
	})
}

func prefixed(prefix string, all columns) columns {
	for _, c := range all {
		c.Name = prefix + c.Name
		for i := range c.Synonyms {
			c.Synonyms[i] = prefix + c.Synonyms[i]
		}
	}
	return all
}

// waysToReach has Telefon, Telefon2 and Telefon3, each with its Fax and E-Mail.
func waysToReach() columns {
	all := wayToReach("", "Kommunikation.0.")
	all[0].demanded = true
	for i := 1; i < 3; i++ {
		for _, c := range wayToReach("", "Kommunikation."+strconv.Itoa(i)+".") {
			c.Name, c.Synonyms = c.Name+strconv.Itoa(i+1), nil
			all = append(all, c)
		}
	}
	return all
}

func ingredient(field string) columns {
	return columns{
		column("Wirkstoff", field+"Name", "An active ingredient", "Ingredient").or("Testwirkstoff"),
		column("Staerke", field+"Staerke", "Its strength in words, such as 5 mg", "Wirkstärke", "Strength").as(Amount),
		column("StaerkeStrukturiert", field+"StaerkeStrukturiert", "Its strength as in 5mg/1ml").as(Amount),
	}
}

func system(code, hint string) *Column {
	c := column(code+"System", "Arzneimittel."+code+"System", hint)
	c.follows = "Arzneimittel." + code
	return c.as(Flag)
}

func consentTo() columns {
	return append(columns{
		column("Nachname", "Nachname", "The physician's surname", "Last name").main().or(testPhysician),
		column("Vorname", "Vorname", "The physician's first name", "First name").main().or(testFirstName),
	}, address("", "Adresse")...)
}

func lastChange() columns {
	return columns{
		column("Datum", "Datum", "The day of the last change; empty is that of the card", "Aktualisiert", "Date").as(Date),
		column("Uhrzeit", "Zeit", "Its time of day; empty is that of the card", "Zeit", "Time").as(Clock),
		column("Version", "Version", "The version that the document states; empty is the schema's"),
	}
}

func column(name, field, hint string, synonyms ...string) *Column {
	return &Column{Name: name, field: field, Hint: hint, Synonyms: synonyms}
}

func (c *Column) as(form Form) *Column {
	c.Form = form
	return c
}

func (c *Column) main() *Column {
	c.Main = true
	return c
}

func (c *Column) or(testData string) *Column {
	c.Default = testData
	return c
}

func newSheet(name string, k nfdm.Kind, hint string, fields []string, groups ...columns) *Sheet {
	nameHint := "The name by which a card's cell NFD asks for this row"
	if k == nfdm.DPE {
		nameHint = "The name by which a card's cell DPE asks for this row"
	}
	first := column(NameHeader, "", nameHint, "Profilname", "Profile").main()
	s := &Sheet{Name: name, Kind: k, Hint: hint, fields: fields, Columns: append(columns{first}, slices.Concat(groups...)...)}
	for _, c := range s.Columns {
		c.rule = sync.OnceValue(func() nfdm.Rule { return ruleOf(k, fields, c.field) })
	}
	return s
}
