package read

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// contentOf starts the path of each topic.
var contentOf = [...]string{nfdm.NFD: "Notfalldaten/", nfdm.DPE: "Persoenliche_Erklaerungen/"}

const (
	medical = "NFD_Befunddaten/"
	special = medical + "Besondere_Hinweise/"
)

// topics are in the order in which they are shown.
var topics = [...][]topic{
	nfdm.NFD: {
		person("NFD_Versicherter/Versicherter"),
		{"own contact", "NFD_Versicherter/NFD_Versicherter_Kommunikation", true, communication(""), nil},
		{"contact to notify", "NFD_Versicherter/NFD_Benachrichtigungskontakt", false, text("NFD_BK_Vorname", "NFD_BK_Nachname"), []line{
			{"relation", text("NFD_BK_Bezeichnung")},
			{"contact", communication("NFD_BK_Kommunikation")},
		}},
		{"physician", "NFD_Versicherter/NFD_Behandelnder_Arzt_Institution", true, text("NFD_BAI_Arzt_Vorname", "NFD_BAI_Arzt_Nachname"), []line{
			{"kind", spelled("@BAI_Art", physicianKinds)},
			{"designation", text("NFD_BAI_Arzt_Bezeichnung")},
			{"institution", text("NFD_BAI_Institution_Bezeichnung")},
			{"address", address("NFD_BAI_Adresse")},
			{"contact", communication("NFD_BAI_Kommunikation")},
		}},
		{"allergy", medical + "Allergien_Unvertraeglichkeiten", true, text("Substanz"), []line{
			{"reaction", text("Reaktion")},
			source,
		}},
		{"diagnosis", medical + "Diagnosen", true, text("Diagnose_Text"), []line{
			{"code", text("Diagnose_Code")},
			{"code system", text("Diagnose_Code_System/Kennzeichen_Code_System", "Diagnose_Code_System/@DC_Version")},
			{"certainty", coded("Diagnosesicherheit", certainties)},
			{"side", coded("Seitenlokalisation", sides)},
			{"time", date("Diagnose_Zeitpunkt")},
			source,
		}},
		{"medication", "NFD_Medikationseintrag", true, joined("; ", text("M/@a"), worded("formulation: %s", text("R/@t"))), []line{
			{"PZN", joined(" ", text("M/@p"), worded("(%s)", text("M/@ps")))},
			{"substances", each("M/W", text("@w", "@s", "@gwe"))},
			{"form", joined(", ", termed("M/@f", forms), text("M/@fd"))},
			{"dosage", each("M", joined(" ", joined("; ", dailyDoses, text("@t")), unit, text("@dud")))},
			{"directions", text("M/@i")},
			{"code systems", joined(", ", worded("form %s", text("M/@fs")), worded("unit %s", text("M/@dus")))},
			source,
		}},
		{"implant", special + "Implantate", true, text("Implantate"), []line{
			{"type", text("Typenbezeichnung")},
			{"date", date("Datum_Implantation")},
			source,
		}},
		{"pregnancy", special + "Schwangerschaft", false, coded("Schwangerschaft", statements), []line{
			{"due date", date("Entbindungstermin_Errechnet")},
			source,
		}},
		{"communication disorder", special + "Kommunikationsstoerungen", true, text("Kommunikationsstoerung"), []line{source}},
		{"risk of wandering", special + "Weglaufgefaehrdung", false, coded("Weglaufgefaehrdung", statements), []line{
			{"explanation", text("Weglaufgefaehrdung_Erlaeuterung")},
			source,
		}},
		{"note", special + "Sonstige_Hinweise", true, text("sonstige_Hinweise"), []line{source}},
		{"voluntary information", "NFD_Freiwillige_Zusatzinformationen", false, text("Freiwillige_Zusatzinformationen"), nil},
		consent("NFD", "NFD_VE_Adresse"),
	},
	nfdm.DPE: {
		person("DPE_Versicherter/Versicherter"),
		declaration("organ donation", "DPE_Gewebe_Organspendeerklaerung", "DPE_GO"),
		declaration("power of attorney", "DPE_Vorsorgevollmacht", "DPE_VV",
			line{"attorney", each(attorney, joined(", ",
				text("DPE_VV_Vorname_Bevollmaechtigter", "DPE_VV_Name_Bevollmaechtigter"), address("DPE_VV_Adresse_Bevollmaechtigter")))},
			line{"contact", each(attorney, reach("DPE_VV_Telefon_Bevollmaechtigter", "DPE_VV_Faxnummer", "DPE_VV_E-Mail"))}),
		declaration("living will", "DPE_Patientenverfuegung", "DPE_PV"),
		consent("DPE", "DPE_VE_Ablageort"),
	},
}

const attorney = "DPE_VV_Bevollmaechtigter"

func person(path string) topic {
	return topic{"person", path, false, text("Titel", "Vorname", "Namenszusatz", "Vorsatzwort", "Nachname"), []line{
		{"KVNR", text("Versicherten_ID")},
		{"born", date("Geburtsdatum")},
		{"sex", coded("Geschlecht", sexes)},
	}}
}

func consent(prefix, place string) topic {
	physician := worded("kept by %s", text(prefix+"_VE_Arzt_Vorname", prefix+"_VE_Arzt_Nachname"))
	return topic{"consent", prefix + "_Versicherter_Einwilligung", false, physician, []line{{"address", address(place)}}}
}

func declaration(title report.Phrase, path, prefix string, more ...line) topic {
	return topic{title, path, false, text(prefix + "_Beschreibung"), append([]line{
		{"kept at", address(prefix + "_Ablageort")},
		{"updated", text("@" + prefix + "_letzte_Aktualisierung")},
	}, more...)}
}

// aboutDocument starts at the root.
func aboutDocument(kind nfdm.Kind) topic {
	name, content := kind.String(), contentOf[kind]+"@"
	return topic{"document", "", false, worded("version %s", text("@"+name+"_Version")), []line{
		{"updated", text(content+name+"_letzte_Aktualisierung_date", content+name+"_letzte_Aktualisierung_time")},
		{"data model", text(content + "ID_" + name)},
		{"ID", text(content + "ID")},
	}}
}

// source is who has made a diagnosis or prescribed a medicine.
var source = line{"stated by", each("diagnostiziert_indiziert", joined(" ",
	spelled("@DI_Art", physicianKinds),
	each("DI_Arzt", joined(", ", text("DI_Arzt_Name"), text("DI_Arzt_Fachgebiet"), text("DI_Arzt_Ort"))),
	each("DI_Institution", joined(", ", text("DI_Institution_Name"), text("DI_Institution_Fachabteilung"), text("DI_Institution_Ort"))),
))}

var (
	physicianKinds = codes{"Arzt": "physician", "Institution": "institution"}
	sexes          = codes{"M": "male", "W": "female", "D": "diverse", "X": "indeterminate"}
	certainties    = codes{"A": "excluded", "G": "confirmed", "V": "suspected", "Z": "condition after"}
	sides          = codes{"L": "left", "R": "right", "B": "both sides"}
	statements     = codes{"0": "not stated", "1": "yes"}

	// forms are the common ones of the IFA's dosage forms.
	forms = terms{
		"AMP": "Ampullen", "ATR": "Augentropfen", "AUS": "Augensalbe", "BEU": "Beutel", "BTA": "Brausetabletten",
		"CRE": "Creme", "DOS": "Dosieraerosol", "DRA": "Dragees", "FER": "Fertigspritzen", "FTA": "Filmtabletten",
		"GEL": "Gel", "GRA": "Granulat", "HKP": "Hartkapseln", "IHP": "Inhalationspulver", "ILO": "Injektionslösung",
		"INL": "Inhalationslösung", "KAP": "Kapseln", "KTA": "Kautabletten", "LOE": "Lösung", "NAS": "Nasenspray",
		"PFL": "Pflaster", "PUL": "Pulver", "REK": "Retardkapseln", "RET": "Retardtabletten", "SAF": "Saft", "SAL": "Salbe",
		"SIR": "Sirup", "SPR": "Spray", "SUP": "Suppositorien", "TAB": "Tabletten", "TMR": "magensaftresistente Tabletten",
		"TRO": "Tropfen", "WKA": "Weichkapseln",
	}
)
