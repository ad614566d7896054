package ready

import "github.com/tkpers/tkpers/layout/nfdm"

// What Varied draws from. Adding or moving an entry changes the documents of most persons.

// icdVersion is the year of the ICD-10-GM that has the codes.
const icdVersion = "2025"

// A drug is a tablet, unless it has a form and a unit.
type drug struct {
	substance, strength string
	// morning and evening are the doses.
	morning, evening nfdm.Dosis
	form, unit       string
	// family is what an allergy names.
	family string
}

const (
	aceInhibitors = "ACE-Hemmer"
	nsaids        = "NSAR (ASS, Ibuprofen)"
	statins       = "Statine"
	penicillins   = "Penicillin"
)

// A condition is a diagnosis with what goes along with it.
type condition struct {
	code, text, specialty string
	// from and to are the ages at which a person has it; to is 0 if there is no end.
	from, to int
	// sex is W or M for a condition of that sex alone.
	sex nfdm.Geschlecht
	// organ keeps apart conditions, or their drugs, that do not go together.
	organ string
	// drugs are alternatives.
	drugs []drug
	// The notes are for the Besondere_Hinweise.
	implant, communication, wandering, note string
	// inPregnancy is set if the drugs may be taken then.
	inPregnancy bool
}

const (
	paediatrics = "Kinder- und Jugendmedizin"
	general     = "Allgemeinmedizin"
	internist   = "Innere Medizin"
	cardiology  = "Kardiologie"
	neurology   = "Neurologie"
	orthopedics = "Orthopädie"
)

var (
	salbutamol = drug{substance: "Salbutamol", strength: "0,1 mg", morning: "1", evening: "1", form: "DOS", unit: "Hub"}
	budesonid  = drug{substance: "Budesonid", strength: "0,2 mg", morning: "1", evening: "1", form: "IHP", unit: "Hub"}
)

var conditions = []condition{
	// Children. Their doses hang on their weight, so the youngest have no drugs.
	{code: "Q21.0", text: "Ventrikelseptumdefekt", specialty: paediatrics, to: 17, organ: "heart"},
	{code: "Q65.8", text: "Angeborene Hüftdysplasie", specialty: paediatrics, to: 6, organ: "joints"},
	{code: "L20.8", text: "Atopisches Ekzem im Kindesalter", specialty: paediatrics, to: 17, organ: "skin"},
	{code: "H90.3", text: "Angeborene beidseitige Schallempfindungsschwerhörigkeit", specialty: paediatrics, to: 17, organ: "ears",
		communication: "Schwerhörig, trägt Hörgeräte"},
	{code: "R56.0", text: "Fieberkrämpfe", specialty: paediatrics, from: 1, to: 5, organ: "brain", note: "Fieber früh senken."},
	{code: "J38.5", text: "Wiederkehrender Pseudokrupp", specialty: paediatrics, from: 1, to: 6, organ: "lungs"},
	{code: "K90.0", text: "Zöliakie", specialty: paediatrics, from: 2, to: 17, organ: "gut", note: "Streng glutenfreie Kost."},
	{code: "F84.0", text: "Frühkindlicher Autismus", specialty: paediatrics, from: 3, to: 17, organ: "mind",
		communication: "Spricht kaum, braucht eine vertraute Person", wandering: "Läuft bei Lärm und Unruhe weg."},
	{code: "G40.3", text: "Absencen-Epilepsie des Kindesalters", specialty: paediatrics, from: 6, to: 14, organ: "brain",
		drugs: []drug{{substance: "Ethosuximid", strength: "250 mg", morning: "1", evening: "1", form: "WKA"}}},
	{code: "F90.0", text: "Einfache Aktivitäts- und Aufmerksamkeitsstörung", specialty: paediatrics, from: 7, to: 17, organ: "mind",
		drugs: []drug{{substance: "Methylphenidat", strength: "10 mg", morning: "1"}}},
	{code: "J45.09", text: "Allergisches Asthma bronchiale", specialty: paediatrics, from: 6, to: 17, organ: "lungs",
		drugs: []drug{salbutamol, budesonid}},
	{code: "E10.90", text: "Diabetes mellitus, Typ 1", specialty: paediatrics, from: 8, to: 17, organ: "pancreas",
		drugs: []drug{{substance: "Insulin glargin", strength: "100 E/ml", evening: "12", form: "ILO", unit: "IE"}},
		note:  "Bei Unterzuckerung Traubenzucker geben. Insulin zu den Mahlzeiten nach Plan."},

	// Adults.
	{code: "J45.09", text: "Allergisches Asthma bronchiale", specialty: "Pneumologie", from: 18, organ: "lungs",
		drugs: []drug{salbutamol, budesonid}, inPregnancy: true},
	{code: "E03.9", text: "Hypothyreose", specialty: internist, from: 18, organ: "thyroid",
		drugs: []drug{{substance: "Levothyroxin", strength: "75 µg", morning: "1"}}, inPregnancy: true},
	{code: "D50.9", text: "Eisenmangelanämie", specialty: general, from: 18, organ: "blood",
		drugs: []drug{{substance: "Eisen(II)-sulfat", strength: "100 mg", evening: "1"}}, inPregnancy: true},
	{code: "G40.9", text: "Epilepsie", specialty: neurology, from: 18, organ: "brain", inPregnancy: true,
		drugs: []drug{{substance: "Levetiracetam", strength: "500 mg", morning: "1", evening: "1"}, {substance: "Lamotrigin", strength: "100 mg", morning: "1", evening: "1"}}},
	{code: "G43.0", text: "Migräne ohne Aura", specialty: neurology, from: 18, to: 60, organ: "mind",
		drugs: []drug{{substance: "Amitriptylin", strength: "25 mg", evening: "1"}}},
	{code: "F32.1", text: "Mittelgradige depressive Episode", specialty: "Psychiatrie", from: 18, organ: "mind",
		drugs: []drug{{substance: "Sertralin", strength: "50 mg", morning: "1"}}},
	{code: "K21.9", text: "Gastroösophageale Refluxkrankheit", specialty: internist, from: 25, organ: "gut",
		drugs: []drug{{substance: "Pantoprazol", strength: "20 mg", morning: "1"}}},
	{code: "N80.9", text: "Endometriose", specialty: "Frauenheilkunde", from: 20, to: 42, sex: "W", organ: "womb",
		drugs: []drug{{substance: "Dienogest", strength: "2 mg", morning: "1"}}},
	{code: "I10.90", text: "Essentielle Hypertonie", specialty: general, from: 35, organ: "vessels",
		drugs: []drug{{substance: "Ramipril", strength: "5 mg", morning: "1", family: aceInhibitors}, {substance: "Amlodipin", strength: "5 mg", morning: "1"}}},
	{code: "E78.0", text: "Reine Hypercholesterinämie", specialty: general, from: 35, organ: "liver",
		drugs: []drug{{substance: "Atorvastatin", strength: "20 mg", evening: "1", family: statins}, {substance: "Ezetimib", strength: "10 mg", evening: "1"}}},
	{code: "E11.90", text: "Diabetes mellitus, Typ 2", specialty: internist, from: 40, organ: "pancreas",
		drugs: []drug{{substance: "Metformin", strength: "500 mg", morning: "1", evening: "1"}, {substance: "Sitagliptin", strength: "100 mg", morning: "1"}}},
	{code: "J44.99", text: "Chronische obstruktive Lungenkrankheit", specialty: "Pneumologie", from: 50, organ: "lungs",
		drugs: []drug{{substance: "Tiotropium", strength: "2,5 µg", morning: "2", form: "INL", unit: "Hub"}}},
	{code: "I25.19", text: "Koronare Herzkrankheit", specialty: cardiology, from: 50, organ: "heart", implant: "Koronarstent",
		drugs: []drug{{substance: "Acetylsalicylsäure", strength: "100 mg", morning: "1", family: nsaids}, {substance: "Clopidogrel", strength: "75 mg", morning: "1"}}},
	{code: "N40", text: "Prostatahyperplasie", specialty: "Urologie", from: 55, sex: "M", organ: "prostate",
		drugs: []drug{{substance: "Tamsulosin", strength: "0,4 mg", morning: "1"}}},
	{code: "M81.09", text: "Postmenopausale Osteoporose", specialty: orthopedics, from: 58, sex: "W", organ: "bones",
		drugs: []drug{{substance: "Alendronsäure", strength: "10 mg", morning: "1"}}},
	{code: "M16.1", text: "Primäre Koxarthrose", specialty: orthopedics, from: 60, organ: "joints", implant: "Hüft-Totalendoprothese"},
	{code: "I48.0", text: "Paroxysmales Vorhofflimmern", specialty: cardiology, from: 60, organ: "heart",
		drugs: []drug{{substance: "Apixaban", strength: "5 mg", morning: "1", evening: "1"}}, note: "Blutungsgefahr durch Gerinnungshemmer."},
	{code: "I44.2", text: "Atrioventrikulärer Block 3. Grades", specialty: cardiology, from: 65, organ: "heart", implant: "Herzschrittmacher"},
	{code: "H91.1", text: "Altersschwerhörigkeit", specialty: "Hals-Nasen-Ohren-Heilkunde", from: 68, organ: "ears",
		communication: "Schwerhörig, trägt Hörgeräte"},
	{code: "G30.1", text: "Alzheimer-Krankheit mit spätem Beginn", specialty: neurology, from: 75, organ: "mind",
		drugs:         []drug{{substance: "Donepezil", strength: "10 mg", evening: "1"}},
		communication: "Versteht nur kurze Sätze", wandering: "Findet allein nicht nach Hause."},
}

// An allergy to a drug has the drug's family as its substance.
type allergy struct {
	substance, reaction string
	// from is the age from which a person has it.
	from int
}

var allergies = []allergy{
	{"Kuhmilcheiweiß", "Erbrechen, Durchfall", 0},
	{"Pflasterkleber", "Hautrötung", 0},
	{penicillins, "Hautausschlag", 1},
	{"Hühnereiweiß", "Nesselsucht", 1},
	{"Erdnüsse", "Atemnot, Schwellung im Gesicht", 2},
	{"Wespengift", "Anaphylaktischer Schock", 4},
	{"Birkenpollen", "Schnupfen, tränende Augen", 5},
	{"Latex", "Kontaktekzem", 10},
	{nsaids, "Atemnot", 18},
	{"Jodhaltige Kontrastmittel", "Nesselsucht, Blutdruckabfall", 25},
	{aceInhibitors, "Angioödem", 35},
	{statins, "Muskelschmerzen", 35},
}

// A town has a block of 1,000 telephone numbers that the Bundesnetzagentur keeps free for fiction.
type town struct{ name, postcode, block string }

var towns = []town{
	{"Berlin", "10117", "030 23125"},
	{"Frankfurt am Main", "60311", "069 90009"},
	{"Hamburg", "20095", "040 66969"},
	{"Köln", "50667", "0221 4710"},
	{"München", "80331", "089 99998"},
}

var (
	givenNames = []string{"Alex", "Charlie", "Eike", "Jona", "Kai", "Kim", "Luca", "Mika", "Noa", "Robin", "Sascha", "Toni"}
	physicians = []string{"Testarzt", "Testdoktor", "Testheiler", "Testmedikus", "Musterarzt", "Musterdoktor", "Probearzt", "Beispielarzt"}
	contacts   = []string{"Testkontakt", "Testperson", "Musterkontakt", "Musterperson", "Probekontakt", "Beispielperson"}
	streets    = []string{"Testweg", "Teststraße", "Musterallee", "Musterplatz", "Probegasse", "Beispielring"}
	keptAt     = []string{"im Schreibtisch", "im Notfallordner", "im Nachttisch", "im Tresor", "in der Dokumentenmappe", "im Wohnzimmerschrank"}
)
