package ready

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// maximal is the source of [Maximal].
//
// The share of noise in the texts decides how well a document packs. Its figures are measured: with
// the longest names a document all but fills its file, and shorter names leave room for more noise.
type maximal struct {
	// spare is the number of characters by which the person's names could be longer.
	spare int
}

func newMaximal(d *vsd.Data) maximal {
	const longestNames = 45 + 45 + 20 + 20 + 20
	return maximal{longestNames - utf8.RuneCountInString(d.Vorname+d.Nachname+d.Vorsatzwort+d.Namenszusatz+d.Titel)}
}

func (m maximal) emergency() nfdm.Notfalldaten {
	return filler{newDice(), nfdm.NFD, 264 + m.spare/14}.emergency()
}

func (m maximal) declarations() nfdm.Erklaerungen {
	return filler{newDice(), nfdm.DPE, 410 + m.spare}.declarations()
}

// A filler makes values at the schema's limits.
type filler struct {
	dice
	kind nfdm.Kind
	// noise is the share of random characters in a text, in thousandths.
	noise int
}

func (f filler) rule(path string) nfdm.Rule {
	rule, ok := nfdm.Lookup(f.kind, path)
	if !ok {
		panic("the schema has no " + path)
	}
	return rule
}

// text returns the longest value of an element: a label, a sentence, noise, and a # by which
// one sees that a program shows all of it.
func (f filler) text(path, label string) string {
	const sentence = " Testdaten in voller Länge, mit Ä Ö Ü ä ö ü ß."
	alphabet := []rune("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789")
	length := f.rule(path).MaxLength - len("#")
	text := []rune(label + strings.Repeat(sentence, length/utf8.RuneCountInString(sentence)+1))[:length]
	noise := (length*f.noise + f.between(0, 999)) / 1000
	for i := max(length-noise, len([]rune(label))); i < length; i++ {
		text[i] = pick(f.dice, alphabet...)
	}
	return string(text) + "#"
}

// list returns as many entries as an element may have. It counts from 1.
func list[T any](f filler, path string, entry func(n int) T) []T {
	entries := make([]T, f.rule(path).MaxOccurs)
	for i := range entries {
		entries[i] = entry(i + 1)
	}
	return entries
}

// inTurn returns the items one after the other as n counts from 1.
func inTurn[T any](n int, items ...T) T { return items[(n-1)%len(items)] }

func numbered(label string, n int) string { return fmt.Sprintf("%s %d", label, n) }

func (f filler) address() nfdm.Adresse {
	return nfdm.Adresse{
		PLZ: "10117-1234", Ort: f.text("Ort", "Testort"), Strasse: f.text("Strasse", "Testweg"), Hausnummer: "1234-1238",
		Anschriftenzusatz: new(f.text("Anschriftenzusatz", "Zusatz")), Land: new("AFG"),
	}
}

// telephone spreads a number that is kept free for fiction over 25 characters.
func (f filler) telephone() string {
	return fmt.Sprintf("+49 (0) 30 / 23 125 - %03d", f.between(0, 999))
}

const longestEMail = "testadresse.in.voller.laenge@example.org"

func (f filler) communication(path string) []nfdm.Kommunikationsdaten {
	return list(f, path, func(int) nfdm.Kommunikationsdaten {
		return nfdm.Kommunikationsdaten{Telefonnummer: f.telephone(), Faxnummer: new(f.telephone()), EMail: new(longestEMail)}
	})
}

// foundBy returns a physician and an institution in turn.
func (f filler) foundBy(n int) *nfdm.Indikation {
	if n%2 == 1 {
		return &nfdm.Indikation{Art: nfdm.ArtArzt, Arzt: &nfdm.Arzt{
			Name: f.text("DI_Arzt_Name", "Testarzt"), Fachgebiet: f.text("DI_Arzt_Fachgebiet", "Fachgebiet"), Ort: f.text("DI_Arzt_Ort", "Testort"),
		}}
	}
	return &nfdm.Indikation{Art: nfdm.ArtInstitution, Institution: &nfdm.Institution{
		Name: f.text("DI_Institution_Name", "Testklinik"), Fachabteilung: f.text("DI_Institution_Fachabteilung", "Abteilung"),
		Ort: f.text("DI_Institution_Ort", "Testort"),
	}}
}

func (f filler) emergency() nfdm.Notfalldaten {
	return nfdm.Notfalldaten{
		Verwaltungsdaten: nfdm.Verwaltungsdaten{
			Behandelnde: list(f, "NFD_Behandelnder_Arzt_Institution", f.physician),
			Kontakt: &nfdm.Kontakt{
				Bezeichnung: f.text("NFD_BK_Bezeichnung", "Kontakt"), Nachname: f.text("NFD_BK_Nachname", "Testkontakt"),
				Vorname: new(f.text("NFD_BK_Vorname", "Kim")), Kommunikation: f.communication("NFD_BK_Kommunikation"),
			},
			Kommunikation: f.communication("NFD_Versicherter_Kommunikation"),
		},
		Einwilligung: nfdm.NFDEinwilligung{
			Nachname: f.text("NFD_VE_Arzt_Nachname", "Testarzt"), Vorname: f.text("NFD_VE_Arzt_Vorname", "Toni"), Adresse: f.address(),
		},
		Befunddaten: &nfdm.Befunddaten{
			Hinweise: f.notes(), Allergien: list(f, "Allergien_Unvertraeglichkeiten", f.allergy), Diagnosen: list(f, "Diagnosen", f.diagnosis),
		},
		Medikation:          list(f, "NFD_Medikationseintrag", f.medication),
		Zusatzinformationen: &nfdm.Zusatzinformationen{Text: new(f.text("Freiwillige_Zusatzinformationen", "Zusatzinformationen"))},
	}
}

func (f filler) physician(n int) nfdm.Behandelnder {
	return nfdm.Behandelnder{
		Art:      inTurn(n, nfdm.ArtArzt, nfdm.ArtInstitution),
		Nachname: f.text("NFD_BAI_Arzt_Nachname", numbered("Testarzt", n)), Vorname: new(f.text("NFD_BAI_Arzt_Vorname", "Toni")),
		Institution: new(f.text("NFD_BAI_Institution_Bezeichnung", "Testklinik")), Bezeichnung: new(f.text("NFD_BAI_Arzt_Bezeichnung", "Fachgebiet")),
		Adresse: new(f.address()), Kommunikation: f.communication("NFD_BAI_Kommunikation"),
	}
}

// longestDate fills the elements that take a date as free text.
const longestDate = "15. Januar 2025"

func (f filler) notes() *nfdm.BesondereHinweise {
	return &nfdm.BesondereHinweise{
		Schwangerschaft: &nfdm.Schwangerschaft{
			Entbindungstermin: &nfdm.Nillable[nfdm.Date]{Value: "2099-12-31"}, Schwanger: true, Indikation: f.foundBy(1),
		},
		Implantate: list(f, "Besondere_Hinweise/Implantate", func(n int) nfdm.Implantat {
			return nfdm.Implantat{
				Datum: &nfdm.Nillable[string]{Value: longestDate}, Implantat: f.text("Implantate/Implantate", numbered("Implantat", n)),
				Typenbezeichnung: new(f.text("Typenbezeichnung", "Testmodell")), Indikation: f.foundBy(n),
			}
		}),
		Kommunikationsstoerungen: list(f, "Kommunikationsstoerungen", func(n int) nfdm.Kommunikationsstoerung {
			return nfdm.Kommunikationsstoerung{Text: f.text("Kommunikationsstoerung", numbered("Störung", n)), Indikation: f.foundBy(n)}
		}),
		Weglaufgefaehrdung: &nfdm.Weglaufgefaehrdung{
			Gefaehrdet: true, Erlaeuterung: f.text("Weglaufgefaehrdung_Erlaeuterung", "Erläuterung"), Indikation: f.foundBy(2),
		},
		Sonstige: list(f, "Sonstige_Hinweise", func(n int) nfdm.SonstigerHinweis {
			return nfdm.SonstigerHinweis{Text: f.text("sonstige_Hinweise", numbered("Hinweis", n)), Indikation: f.foundBy(n)}
		}),
	}
}

func (f filler) allergy(n int) nfdm.Allergie {
	return nfdm.Allergie{
		Substanz: new(f.text("Substanz", numbered("Substanz", n))), Reaktion: new(f.text("Reaktion", "Reaktion")), Indikation: f.foundBy(n),
	}
}

func (f filler) diagnosis(n int) nfdm.Diagnose {
	return nfdm.Diagnose{
		Code: new(f.text("Diagnose_Code", fmt.Sprintf("TEST.%02d", n))), Text: f.text("Diagnose_Text", numbered("Diagnose", n)),
		Zeitpunkt: new(longestDate), Sicherheit: new(inTurn[nfdm.Sicherheit](n, "A", "G", "V", "Z")), Seite: new(inTurn[nfdm.Seite](n, "L", "R", "B")),
		CodeSystem: &nfdm.CodeSystem{Version: new(icdVersion), Kennzeichen: f.text("Kennzeichen_Code_System", "Testkatalog")},
		Indikation: f.foundBy(n),
	}
}

// medication makes every fifth entry a Rezeptur. The others take turns at the attributes
// that the schema's notes forbid together: a code or a text, and s or gwe.
func (f filler) medication(n int) nfdm.Medikationseintrag {
	if n%5 == 0 {
		return nfdm.Medikationseintrag{Indikation: f.foundBy(n), Rezeptur: &nfdm.Rezeptur{Text: f.text("R/@t", numbered("Rezeptur", n))}}
	}
	name := numbered("Arzneimittel", n)
	m := nfdm.Arzneimittel{PZN: inventPZN(name), PZNSystem: true, Name: f.text("M/@a", name), Hinweise: f.text("M/@i", "Hinweis")}
	if n%2 == 1 {
		m.Form, m.FormSystem, m.Einheit, m.EinheitSystem = "TAB", true, "1", true
		m.Morgens, m.Mittags, m.Abends, m.Nachts = "9999", "99,9", "9,99", "0,25"
	} else {
		m.FormText, m.EinheitText, m.Dosierung = f.text("M/@fd", "Form"), f.text("M/@dud", "Einheit"), f.text("M/@t", "Dosierung")
	}
	// The schema sets no limit for W. A medication plan has three.
	m.Wirkstoffe = []nfdm.Wirkstoff{
		{Name: f.text("W/@w", "Wirkstoff 1"), Staerke: f.text("W/@s", "Stärke")},
		{Name: f.text("W/@w", "Wirkstoff 2"), StaerkeStrukturiert: "1234,5mg/1000ml"},
		{Name: f.text("W/@w", "Wirkstoff 3"), Staerke: f.text("W/@s", "Stärke")},
	}
	return nfdm.Medikationseintrag{Indikation: f.foundBy(n), Arzneimittel: &m}
}

func (f filler) declarations() nfdm.Erklaerungen {
	const date = "2025-01-15"
	return nfdm.Erklaerungen{
		Einwilligung: &nfdm.DPEEinwilligung{
			Nachname: f.text("DPE_VE_Arzt_Nachname", "Testarzt"), Vorname: f.text("DPE_VE_Arzt_Vorname", "Toni"), Adresse: f.address(),
		},
		Organspende: &nfdm.Organspende{Datum: date, Ablageort: new(f.address()), Beschreibung: f.text("DPE_GO_Beschreibung", "Organspende")},
		Vorsorgevollmacht: &nfdm.Vorsorgevollmacht{
			Datum: date, Ablageort: new(f.address()), Beschreibung: f.text("DPE_VV_Beschreibung", "Vorsorgevollmacht"),
			Bevollmaechtigter: nfdm.Bevollmaechtigter{
				Nachname: f.text("DPE_VV_Name_Bevollmaechtigter", "Testkontakt"), Vorname: f.text("DPE_VV_Vorname_Bevollmaechtigter", "Kim"),
				EMail: new(longestEMail), Faxnummer: new(f.telephone()), Telefonnummer: f.telephone(), Adresse: f.address(),
			},
		},
		Patientenverfuegung: &nfdm.Patientenverfuegung{
			Datum: date, Ablageort: new(f.address()), Beschreibung: f.text("DPE_PV_Beschreibung", "Patientenverfügung"),
		},
	}
}
