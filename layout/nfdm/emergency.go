package nfdm

// Emergency is a whole NFD of NFD_Document_v1_4.xsd, without its signature.
type Emergency struct {
	// Version is 1.4.0 if it is left empty.
	Version      string `xsd:"@NFD_Version" type:"version" default:"1.4.0"`
	Notfalldaten `xsd:"Notfalldaten"`
	_            signature `xsd:"SignatureArzt"`
}

// Notfalldaten is the part of an NFD that is signed.
type Notfalldaten struct {
	// ID is the name by which a signature refers to the element. It is nfd if it is left empty.
	ID    string   `xsd:"@ID" type:"ID" default:"nfd"`
	_     struct{} `xsd:"@ID_NFD" fixed:"1.2.276.0.76.7.8"`
	Datum Date     `xsd:"@NFD_letzte_Aktualisierung_date"`
	Zeit  Time     `xsd:"@NFD_letzte_Aktualisierung_time"`

	Verwaltungsdaten    `xsd:"NFD_Versicherter"`
	Einwilligung        NFDEinwilligung      `xsd:"NFD_Versicherter_Einwilligung"`
	Befunddaten         *Befunddaten         `xsd:"NFD_Befunddaten"`
	Medikation          []Medikationseintrag `xsd:"NFD_Medikationseintrag" max:"20"`
	Zusatzinformationen *Zusatzinformationen `xsd:"NFD_Freiwillige_Zusatzinformationen"`
}

// Verwaltungsdaten name the insured person, and whom to call.
type Verwaltungsdaten struct {
	Versicherter  Versicherter          `xsd:"Versicherter"`
	Behandelnde   []Behandelnder        `xsd:"NFD_Behandelnder_Arzt_Institution" max:"3"`
	Kontakt       *Kontakt              `xsd:"NFD_Benachrichtigungskontakt"`
	Kommunikation []Kommunikationsdaten `xsd:"NFD_Versicherter_Kommunikation/Kommunikationsdaten" max:"3"`
}

// Behandelnder is a physician or an institution that treats the person.
type Behandelnder struct {
	Art           Art                   `xsd:"@BAI_Art"`
	Nachname      string                `xsd:"NFD_BAI_Arzt_Nachname" max:"45"`
	Vorname       *string               `xsd:"NFD_BAI_Arzt_Vorname" max:"45"`
	Institution   *string               `xsd:"NFD_BAI_Institution_Bezeichnung" max:"45"`
	Bezeichnung   *string               `xsd:"NFD_BAI_Arzt_Bezeichnung" max:"45"`
	Adresse       *Adresse              `xsd:"NFD_BAI_Adresse/Adresse"`
	Kommunikation []Kommunikationsdaten `xsd:"NFD_BAI_Kommunikation/Kommunikationsdaten" min:"1" max:"3"`
}

// Kontakt is the person to notify in an emergency.
type Kontakt struct {
	Bezeichnung   string                `xsd:"NFD_BK_Bezeichnung" max:"50"`
	Nachname      string                `xsd:"NFD_BK_Nachname" max:"45"`
	Vorname       *string               `xsd:"NFD_BK_Vorname" max:"45"`
	Kommunikation []Kommunikationsdaten `xsd:"NFD_BK_Kommunikation/Kommunikationsdaten" min:"1" max:"3"`
}

// NFDEinwilligung names the physician who has the person's consent to the NFD.
type NFDEinwilligung struct {
	Nachname string  `xsd:"NFD_VE_Arzt_Nachname" max:"45"`
	Vorname  string  `xsd:"NFD_VE_Arzt_Vorname" max:"45"`
	Adresse  Adresse `xsd:"NFD_VE_Adresse/Adresse"`
}

// Befunddaten are the findings.
type Befunddaten struct {
	Hinweise  *BesondereHinweise `xsd:"Besondere_Hinweise"`
	Allergien []Allergie         `xsd:"Allergien_Unvertraeglichkeiten" max:"10"`
	Diagnosen []Diagnose         `xsd:"Diagnosen" max:"20"`
}

// BesondereHinweise are the findings that are neither allergies nor diagnoses.
type BesondereHinweise struct {
	Schwangerschaft          *Schwangerschaft         `xsd:"Schwangerschaft"`
	Implantate               []Implantat              `xsd:"Implantate" max:"10"`
	Kommunikationsstoerungen []Kommunikationsstoerung `xsd:"Kommunikationsstoerungen" max:"3"`
	Weglaufgefaehrdung       *Weglaufgefaehrdung      `xsd:"Weglaufgefaehrdung"`
	Sonstige                 []SonstigerHinweis       `xsd:"Sonstige_Hinweise" max:"3"`
}

// Schwangerschaft is a pregnancy.
type Schwangerschaft struct {
	Entbindungstermin *Nillable[Date] `xsd:"Entbindungstermin_Errechnet"`
	Schwanger         bool            `xsd:"Schwangerschaft" type:"boolean"`
	Indikation        *Indikation     `xsd:"diagnostiziert_indiziert"`
}

// Implantat is an implant. Its date is free text.
type Implantat struct {
	Datum            *Nillable[string] `xsd:"Datum_Implantation" max:"15"`
	Implantat        string            `xsd:"Implantate" max:"50"`
	Typenbezeichnung *string           `xsd:"Typenbezeichnung" max:"60"`
	Indikation       *Indikation       `xsd:"diagnostiziert_indiziert"`
}

// Kommunikationsstoerung is something that hinders talking with the person.
type Kommunikationsstoerung struct {
	Text       string      `xsd:"Kommunikationsstoerung" max:"50"`
	Indikation *Indikation `xsd:"diagnostiziert_indiziert"`
}

// Weglaufgefaehrdung is the risk that the person wanders off.
type Weglaufgefaehrdung struct {
	Gefaehrdet   bool        `xsd:"Weglaufgefaehrdung"`
	Erlaeuterung string      `xsd:"Weglaufgefaehrdung_Erlaeuterung" max:"175"`
	Indikation   *Indikation `xsd:"diagnostiziert_indiziert"`
}

// SonstigerHinweis is any other note.
type SonstigerHinweis struct {
	Text       string      `xsd:"sonstige_Hinweise" max:"175"`
	Indikation *Indikation `xsd:"diagnostiziert_indiziert"`
}

// Allergie is an allergy or an intolerance.
type Allergie struct {
	Substanz   *string     `xsd:"Substanz" max:"50"`
	Reaktion   *string     `xsd:"Reaktion" max:"75"`
	Indikation *Indikation `xsd:"diagnostiziert_indiziert"`
}

// Diagnose is a diagnosis. Its Zeitpunkt is free text.
type Diagnose struct {
	Code       *string     `xsd:"Diagnose_Code" max:"10"`
	Text       string      `xsd:"Diagnose_Text" max:"255"`
	Zeitpunkt  *string     `xsd:"Diagnose_Zeitpunkt" max:"15"`
	Sicherheit *Sicherheit `xsd:"Diagnosesicherheit"`
	Seite      *Seite      `xsd:"Seitenlokalisation"`
	CodeSystem *CodeSystem `xsd:"Diagnose_Code_System"`
	Indikation *Indikation `xsd:"diagnostiziert_indiziert"`
}

// CodeSystem is the catalogue of a diagnosis's code, such as ICD-10-GM.
type CodeSystem struct {
	Version     *string `xsd:"@DC_Version"`
	Kennzeichen string  `xsd:"Kennzeichen_Code_System" max:"15"`
}

// Indikation says who made a finding or prescribed a medicine: at most one of Arzt and Institution.
type Indikation struct {
	Art         Art          `xsd:"@DI_Art"`
	Arzt        *Arzt        `xsd:"DI_Arzt"`
	Institution *Institution `xsd:"|DI_Institution"`
}

// Arzt is the physician of an [Indikation].
type Arzt struct {
	Name       string `xsd:"DI_Arzt_Name" max:"45"`
	Fachgebiet string `xsd:"DI_Arzt_Fachgebiet" max:"35"`
	Ort        string `xsd:"DI_Arzt_Ort" max:"40"`
}

// Institution is the institution of an [Indikation].
type Institution struct {
	Name          string `xsd:"DI_Institution_Name" max:"75"`
	Fachabteilung string `xsd:"DI_Institution_Fachabteilung" max:"40"`
	Ort           string `xsd:"DI_Institution_Ort" max:"40"`
}

// Medikationseintrag has at most one of Arzneimittel and Rezeptur.
type Medikationseintrag struct {
	Indikation   *Indikation   `xsd:"diagnostiziert_indiziert"`
	Arzneimittel *Arzneimittel `xsd:"M"`
	Rezeptur     *Rezeptur     `xsd:"|R"`
}

// Arzneimittel is a medicine with its dosage. None of its attributes can be empty, so a zero
// value is an absent one. A field that ends in System says that the attribute which names the
// code system is there; the schema's notes want it exactly when the code is there.
type Arzneimittel struct {
	PZN           int     `xsd:"@p?" type:"pzn"`
	PZNSystem     bool    `xsd:"@ps?" fixed:"BMP v2.5, Kap 8.3.1, Tab 3"`
	Name          string  `xsd:"@a?" min:"1" max:"50"`
	Form          string  `xsd:"@f?" type:"form"`
	FormSystem    bool    `xsd:"@fs?" fixed:"1.2.276.0.76.3.1.1.5.2.40"`
	FormText      string  `xsd:"@fd?" min:"1" max:"7"`
	Morgens       Dosis   `xsd:"@m?"`
	Mittags       Dosis   `xsd:"@d?"`
	Abends        Dosis   `xsd:"@v?"`
	Nachts        Dosis   `xsd:"@h?"`
	Dosierung     string  `xsd:"@t?" min:"1" max:"20"`
	Einheit       Einheit `xsd:"@du?"`
	EinheitSystem bool    `xsd:"@dus?" fixed:"1.2.276.0.76.3.1.1.5.2.41"`
	EinheitText   string  `xsd:"@dud?" min:"2" max:"20"`
	Hinweise      string  `xsd:"@i?" min:"1" max:"80"`

	Wirkstoffe []Wirkstoff `xsd:"W"`
}

// Wirkstoff is an active ingredient. Its strength is free text, or structured as in 5mg/1ml.
type Wirkstoff struct {
	Name                string `xsd:"@w" min:"1" max:"80"`
	Staerke             string `xsd:"@s?" min:"1" max:"15"`
	StaerkeStrukturiert string `xsd:"@gwe?" min:"1" max:"15"`
}

// Rezeptur is a preparation that a pharmacy makes up.
type Rezeptur struct {
	Text string `xsd:"@t" min:"1" max:"200"`
}

// Zusatzinformationen is what the person wishes to add.
type Zusatzinformationen struct {
	Text *string `xsd:"Freiwillige_Zusatzinformationen" max:"100"`
}

// signature stands for the element that holds an NFD's signature. It is built empty.
type signature struct{}
