package nfdm

import (
	"regexp"

	"github.com/tkpers/tkpers/internal/codec/latin9"
)

// invented is what follows the element Versicherter in a document of [Auto], in
// ISO 8859-15. The telephone numbers are from the range that the
// Bundesnetzagentur keeps free for fiction.
var invented = [...]string{NFD: compact(inventedNFD), DPE: compact(inventedDPE)}

func compact(xml string) string {
	encoded, err := latin9.Encode(regexp.MustCompile(`\n\t*`).ReplaceAllString(xml, ""))
	if err != nil {
		panic(err)
	}
	return string(encoded)
}

const address = `<Adresse><Postleitzahl>10117</Postleitzahl><Ort>Berlin</Ort>
	<Strasse>Testweg</Strasse><Hausnummer>1</Hausnummer></Adresse>`

const diagnosedBy = `<n:diagnostiziert_indiziert DI_Art="Arzt"><n:DI_Arzt>
	<n:DI_Arzt_Name>Toni Testarzt</n:DI_Arzt_Name>
	<n:DI_Arzt_Fachgebiet>Allgemeinmedizin</n:DI_Arzt_Fachgebiet>
	<n:DI_Arzt_Ort>Berlin</n:DI_Arzt_Ort>
</n:DI_Arzt></n:diagnostiziert_indiziert>`

// confirmed ends a diagnosis.
const confirmed = `<n:Diagnosesicherheit>G</n:Diagnosesicherheit>
<n:Diagnose_Code_System DC_Version="2024"><n:Kennzeichen_Code_System>ICD-10-GM</n:Kennzeichen_Code_System></n:Diagnose_Code_System>
` + diagnosedBy

const inventedNFD = `
	<n:NFD_Behandelnder_Arzt_Institution BAI_Art="Arzt">
		<n:NFD_BAI_Arzt_Nachname>Testarzt</n:NFD_BAI_Arzt_Nachname>
		<n:NFD_BAI_Arzt_Vorname>Toni</n:NFD_BAI_Arzt_Vorname>
		<n:NFD_BAI_Adresse>` + address + `</n:NFD_BAI_Adresse>
		<n:NFD_BAI_Kommunikation>
			<Kommunikationsdaten><Telefonnummer>030 23125000</Telefonnummer></Kommunikationsdaten>
		</n:NFD_BAI_Kommunikation>
	</n:NFD_Behandelnder_Arzt_Institution>
	<n:NFD_Benachrichtigungskontakt>
		<n:NFD_BK_Bezeichnung>Vertrauensperson</n:NFD_BK_Bezeichnung>
		<n:NFD_BK_Nachname>Testkontakt</n:NFD_BK_Nachname>
		<n:NFD_BK_Vorname>Kim</n:NFD_BK_Vorname>
		<n:NFD_BK_Kommunikation>
			<Kommunikationsdaten><Telefonnummer>030 23125001</Telefonnummer></Kommunikationsdaten>
		</n:NFD_BK_Kommunikation>
	</n:NFD_Benachrichtigungskontakt>
</n:NFD_Versicherter>
<n:NFD_Versicherter_Einwilligung>
	<n:NFD_VE_Arzt_Nachname>Testarzt</n:NFD_VE_Arzt_Nachname>
	<n:NFD_VE_Arzt_Vorname>Toni</n:NFD_VE_Arzt_Vorname>
	<n:NFD_VE_Adresse>` + address + `</n:NFD_VE_Adresse>
</n:NFD_Versicherter_Einwilligung>
<n:NFD_Befunddaten>
	<n:Allergien_Unvertraeglichkeiten>
		<n:Substanz>Penicillin</n:Substanz><n:Reaktion>Hautausschlag</n:Reaktion>` + diagnosedBy + `
	</n:Allergien_Unvertraeglichkeiten>
	<n:Allergien_Unvertraeglichkeiten>
		<n:Substanz>Erdnüsse</n:Substanz><n:Reaktion>Atemnot</n:Reaktion>` + diagnosedBy + `
	</n:Allergien_Unvertraeglichkeiten>
	<n:Diagnosen>
		<n:Diagnose_Code>I10.90</n:Diagnose_Code><n:Diagnose_Text>Essentielle Hypertonie</n:Diagnose_Text>` + confirmed + `
	</n:Diagnosen>
	<n:Diagnosen>
		<n:Diagnose_Code>E11.90</n:Diagnose_Code><n:Diagnose_Text>Diabetes mellitus, Typ 2</n:Diagnose_Text>` + confirmed + `
	</n:Diagnosen>
</n:NFD_Befunddaten>
<n:NFD_Medikationseintrag>` + diagnosedBy + `
	<n:M a="Ramipril Testpharma 5 mg" f="TAB" m="1" dud="Stück"><n:W w="Ramipril" s="5 mg"/></n:M>
</n:NFD_Medikationseintrag>
<n:NFD_Medikationseintrag>` + diagnosedBy + `
	<n:M a="Metformin Testpharma 500 mg" f="TAB" m="1" v="1" dud="Stück" i="zum Essen"><n:W w="Metformin" s="500 mg"/></n:M>
</n:NFD_Medikationseintrag>
<n:NFD_Freiwillige_Zusatzinformationen>
	<n:Freiwillige_Zusatzinformationen>Testdaten: Alle Angaben sind erfunden.</n:Freiwillige_Zusatzinformationen>
</n:NFD_Freiwillige_Zusatzinformationen>`

const inventedDPE = `
</n:DPE_Versicherter>
<n:DPE_Gewebe_Organspendeerklaerung DPE_GO_letzte_Aktualisierung="{date}">
	<n:DPE_GO_Ablageort>` + address + `</n:DPE_GO_Ablageort>
	<n:DPE_GO_Beschreibung>Testdaten, erfunden: Der Organspendeausweis steckt in der Geldbörse.</n:DPE_GO_Beschreibung>
</n:DPE_Gewebe_Organspendeerklaerung>
<n:DPE_Vorsorgevollmacht DPE_VV_letzte_Aktualisierung="{date}">
	<n:DPE_VV_Ablageort>` + address + `</n:DPE_VV_Ablageort>
	<n:DPE_VV_Beschreibung>Testdaten, erfunden: Die Vollmacht liegt im Schreibtisch.</n:DPE_VV_Beschreibung>
	<n:DPE_VV_Bevollmaechtigter>
		<n:DPE_VV_Name_Bevollmaechtigter>Testkontakt</n:DPE_VV_Name_Bevollmaechtigter>
		<n:DPE_VV_Vorname_Bevollmaechtigter>Kim</n:DPE_VV_Vorname_Bevollmaechtigter>
		<n:DPE_VV_Telefon_Bevollmaechtigter>030 23125001</n:DPE_VV_Telefon_Bevollmaechtigter>
		<n:DPE_VV_Adresse_Bevollmaechtigter>` + address + `</n:DPE_VV_Adresse_Bevollmaechtigter>
	</n:DPE_VV_Bevollmaechtigter>
</n:DPE_Vorsorgevollmacht>
<n:DPE_Patientenverfuegung DPE_PV_letzte_Aktualisierung="{date}">
	<n:DPE_PV_Ablageort>` + address + `</n:DPE_PV_Ablageort>
	<n:DPE_PV_Beschreibung>Testdaten, erfunden: Die Verfügung liegt im Schreibtisch.</n:DPE_PV_Beschreibung>
</n:DPE_Patientenverfuegung>`
