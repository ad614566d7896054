package nfdm

// Declarations is a whole DPE of DPE_Document.xsd.
type Declarations struct {
	// Version is 1.1.0 if it is left empty.
	Version      string `xsd:"@DPE_Version" default:"1.1.0"`
	Erklaerungen `xsd:"Persoenliche_Erklaerungen"`
}

// Erklaerungen say where the person keeps each declaration.
type Erklaerungen struct {
	_     struct{} `xsd:"@ID_DPE" fixed:"1.2.276.0.76.7.9"`
	Datum Date     `xsd:"@DPE_letzte_Aktualisierung_date"`
	Zeit  Time     `xsd:"@DPE_letzte_Aktualisierung_time"`

	Versicherter        Versicherter         `xsd:"DPE_Versicherter/Versicherter"`
	Einwilligung        *DPEEinwilligung     `xsd:"DPE_Versicherter_Einwilligung"`
	Organspende         *Organspende         `xsd:"DPE_Gewebe_Organspendeerklaerung"`
	Vorsorgevollmacht   *Vorsorgevollmacht   `xsd:"DPE_Vorsorgevollmacht"`
	Patientenverfuegung *Patientenverfuegung `xsd:"DPE_Patientenverfuegung"`
}

// DPEEinwilligung names the physician who has the person's consent to the DPE.
// It converts to and from [NFDEinwilligung].
type DPEEinwilligung struct {
	Nachname string  `xsd:"DPE_VE_Arzt_Nachname" max:"45"`
	Vorname  string  `xsd:"DPE_VE_Arzt_Vorname" max:"45"`
	Adresse  Adresse `xsd:"DPE_VE_Ablageort/Adresse"`
}

// Organspende refers to a declaration on the donation of organs and tissue.
type Organspende struct {
	Datum        Date     `xsd:"@DPE_GO_letzte_Aktualisierung"`
	Ablageort    *Adresse `xsd:"DPE_GO_Ablageort/Adresse"`
	Beschreibung string   `xsd:"DPE_GO_Beschreibung" max:"200"`
}

// Vorsorgevollmacht refers to a power of attorney.
type Vorsorgevollmacht struct {
	Datum             Date              `xsd:"@DPE_VV_letzte_Aktualisierung"`
	Ablageort         *Adresse          `xsd:"DPE_VV_Ablageort/Adresse"`
	Beschreibung      string            `xsd:"DPE_VV_Beschreibung" max:"200"`
	Bevollmaechtigter Bevollmaechtigter `xsd:"DPE_VV_Bevollmaechtigter"`
}

// Bevollmaechtigter is the holder of a power of attorney.
type Bevollmaechtigter struct {
	EMail         *string `xsd:"DPE_VV_E-Mail" max:"40"`
	Faxnummer     *string `xsd:"DPE_VV_Faxnummer" max:"25"`
	Nachname      string  `xsd:"DPE_VV_Name_Bevollmaechtigter" max:"45"`
	Vorname       string  `xsd:"DPE_VV_Vorname_Bevollmaechtigter" max:"45"`
	Telefonnummer string  `xsd:"DPE_VV_Telefon_Bevollmaechtigter" max:"25"`
	Adresse       Adresse `xsd:"DPE_VV_Adresse_Bevollmaechtigter/Adresse"`
}

// Patientenverfuegung refers to a living will.
type Patientenverfuegung struct {
	Datum        Date     `xsd:"@DPE_PV_letzte_Aktualisierung"`
	Ablageort    *Adresse `xsd:"DPE_PV_Ablageort/Adresse"`
	Beschreibung string   `xsd:"DPE_PV_Beschreibung" max:"200"`
}
