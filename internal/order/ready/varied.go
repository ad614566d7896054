package ready

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// referenceYear stands in for the clock, so that a build in a later year gives the same
// content. A person has the age that they reach in it, and all dates lie before it.
const referenceYear = 2026

// A patient is the source of [Varied]. Both documents name the same physician and contact.
type patient struct {
	dice
	sex nfdm.Geschlecht
	age int
	// born is the year of birth, or 0 if it is unknown.
	born               int
	town               town
	physician, contact acquaintance
}

type acquaintance struct {
	given, surname, telephone string
	address                   nfdm.Adresse
}

func newPatient(person nfdm.Versicherter) patient {
	p := patient{dice: newDice(person.KVNR, person.Geburtsdatum, person.Vorname, person.Nachname), sex: person.Geschlecht, age: 45}
	_, _ = fmt.Sscanf(person.Geburtsdatum, "%4d", &p.born) // building refuses a malformed date
	if p.born != 0 {
		p.age = max(0, referenceYear-p.born)
	}
	p.town = pick(p.dice, towns...)
	p.physician, p.contact = p.acquaintance(physicians), p.acquaintance(contacts)
	return p
}

func (p patient) isChild() bool { return p.age < 18 }

func (p patient) acquaintance(surnames []string) acquaintance {
	return acquaintance{
		given: pick(p.dice, givenNames...), surname: pick(p.dice, surnames...),
		telephone: fmt.Sprintf("%s%03d", p.town.block, p.between(0, 999)), address: p.address(),
	}
}

func (p patient) address() nfdm.Adresse {
	return nfdm.Adresse{PLZ: p.town.postcode, Ort: p.town.name, Strasse: pick(p.dice, streets...), Hausnummer: strconv.Itoa(p.between(1, 199))}
}

func (p patient) consent() nfdm.NFDEinwilligung {
	return nfdm.NFDEinwilligung{Nachname: p.physician.surname, Vorname: p.physician.given, Adresse: p.physician.address}
}

// dateAfter returns a day of the last years on which the person was past an age.
// It is empty if there is none, or the year of birth is unknown.
func (p patient) dateAfter(age int) nfdm.Date {
	first, last := max(p.born+age+1, referenceYear-10), referenceYear-1
	if p.born == 0 || first > last {
		return ""
	}
	return nfdm.Date(fmt.Sprintf("%d-%02d-%02d", p.between(first, last), p.between(1, 12), p.between(1, 28)))
}

func (p patient) emergency() nfdm.Notfalldaten {
	specialty, relation := general, pick(p.dice, "Vertrauensperson", "Angehörige Person", "Nachbarschaft")
	if p.isChild() {
		specialty, relation = paediatrics, "Elternteil"
	}
	n := nfdm.Notfalldaten{
		Einwilligung:        p.consent(),
		Befunddaten:         &nfdm.Befunddaten{},
		Zusatzinformationen: &nfdm.Zusatzinformationen{Text: new("Testdaten: Alle Angaben sind erfunden.")},
	}
	n.Behandelnde = []nfdm.Behandelnder{{
		Art: nfdm.ArtArzt, Nachname: p.physician.surname, Vorname: &p.physician.given, Bezeichnung: &specialty,
		Adresse: &p.physician.address, Kommunikation: []nfdm.Kommunikationsdaten{{Telefonnummer: p.physician.telephone}},
	}}
	n.Kontakt = &nfdm.Kontakt{
		Bezeichnung: relation, Nachname: p.contact.surname, Vorname: &p.contact.given,
		Kommunikation: []nfdm.Kommunikationsdaten{{Telefonnummer: p.contact.telephone}},
	}

	// A pregnancy has no due date, which would soon be past.
	pregnant := p.sex == "W" && p.age >= 20 && p.age <= 38 && p.oneIn(6)
	if pregnant {
		notes(&n).Schwangerschaft = &nfdm.Schwangerschaft{Schwanger: true, Indikation: p.foundBy("Frauenheilkunde")}
	}
	allergic := p.allergies()
	for _, a := range allergic {
		n.Befunddaten.Allergien = append(n.Befunddaten.Allergien,
			nfdm.Allergie{Substanz: &a.substance, Reaktion: &a.reaction, Indikation: p.foundBy(specialty)})
	}
	for _, c := range p.conditions(pregnant) {
		p.record(&n, c, allergic)
	}
	return n
}

func (p patient) allergies() []allergy {
	possible := slices.DeleteFunc(slices.Clone(allergies), func(a allergy) bool { return p.age < a.from })
	return pickSome(p.dice, pick(p.dice, 0, 1, 1, 2, 3), possible)
}

// conditions returns at least one, and more with age.
func (p patient) conditions(pregnant bool) (chosen []condition) {
	possible := slices.DeleteFunc(slices.Clone(conditions), func(c condition) bool {
		return p.age < c.from || c.to != 0 && p.age > c.to || c.sex != "" && c.sex != p.sex || pregnant && !c.inPregnancy
	})
	for _, c := range pickSome(p.dice, p.between(1, 2+min(p.age, 90)/15), possible) {
		if !slices.ContainsFunc(chosen, func(other condition) bool { return other.organ == c.organ }) {
			chosen = append(chosen, c)
		}
	}
	return chosen
}

// record adds a diagnosis, its notes, and one of its drugs that the person tolerates.
func (p patient) record(n *nfdm.Notfalldaten, c condition, allergic []allergy) {
	by := p.foundBy(c.specialty)
	diagnosis := nfdm.Diagnose{
		Code: &c.code, Text: c.text, Sicherheit: new(nfdm.Sicherheit("G")), Indikation: by,
		CodeSystem: &nfdm.CodeSystem{Version: new(icdVersion), Kennzeichen: "ICD-10-GM"},
	}
	if date := p.dateAfter(c.from); date != "" {
		diagnosis.Zeitpunkt = new(string(date))
	}
	n.Befunddaten.Diagnosen = append(n.Befunddaten.Diagnosen, diagnosis)

	tolerated := slices.DeleteFunc(slices.Clone(c.drugs), func(d drug) bool {
		return slices.ContainsFunc(allergic, func(a allergy) bool { return a.substance == d.family })
	})
	if len(tolerated) > 0 {
		n.Medikation = append(n.Medikation, nfdm.Medikationseintrag{Indikation: by, Arzneimittel: pick(p.dice, tolerated...).product()})
	}
	if c.implant != "" {
		notes(n).Implantate = append(notes(n).Implantate,
			nfdm.Implantat{Implantat: c.implant, Typenbezeichnung: new(fmt.Sprintf("Testmodell %d", p.between(100, 999))), Indikation: by})
	}
	if c.communication != "" {
		notes(n).Kommunikationsstoerungen = append(notes(n).Kommunikationsstoerungen, nfdm.Kommunikationsstoerung{Text: c.communication, Indikation: by})
	}
	if c.wandering != "" {
		notes(n).Weglaufgefaehrdung = &nfdm.Weglaufgefaehrdung{Gefaehrdet: true, Erlaeuterung: c.wandering, Indikation: by}
	}
	if c.note != "" {
		notes(n).Sonstige = append(notes(n).Sonstige, nfdm.SonstigerHinweis{Text: c.note, Indikation: by})
	}
}

// notes returns the Besondere_Hinweise, which it adds if they are missing.
func notes(n *nfdm.Notfalldaten) *nfdm.BesondereHinweise {
	if n.Befunddaten.Hinweise == nil {
		n.Befunddaten.Hinweise = &nfdm.BesondereHinweise{}
	}
	return n.Befunddaten.Hinweise
}

// foundBy returns the person's own physician, or for another specialty a clinic.
func (p patient) foundBy(specialty string) *nfdm.Indikation {
	if specialty == general || specialty == paediatrics {
		return &nfdm.Indikation{Art: nfdm.ArtArzt, Arzt: &nfdm.Arzt{Name: p.physician.given + " " + p.physician.surname, Fachgebiet: specialty, Ort: p.town.name}}
	}
	return &nfdm.Indikation{Art: nfdm.ArtInstitution, Institution: &nfdm.Institution{Name: "Testklinik " + p.town.name, Fachabteilung: specialty, Ort: p.town.name}}
}

func (d drug) product() *nfdm.Arzneimittel {
	name := d.substance + " Testpharma " + d.strength
	return &nfdm.Arzneimittel{
		PZN: inventPZN(name), PZNSystem: true, Name: name, Form: cmp.Or(d.form, "TAB"), FormSystem: true,
		Morgens: d.morning, Abends: d.evening, EinheitText: cmp.Or(d.unit, "Stück"),
		Wirkstoffe: []nfdm.Wirkstoff{{Name: d.substance, Staerke: d.strength}},
	}
}

// declarations gives an adult at least one, and a child none.
func (p patient) declarations() nfdm.Erklaerungen {
	e := nfdm.Erklaerungen{Einwilligung: new(nfdm.DPEEinwilligung(p.consent()))}
	if p.isChild() {
		return e
	}
	home := p.address()
	declared := func(age int) nfdm.Date {
		return cmp.Or(p.dateAfter(age), nfdm.Date(fmt.Sprintf("%d-12-31", referenceYear-1)))
	}
	kept := func(paper string) string {
		return fmt.Sprintf("Testdaten, erfunden: %s liegt %s.", paper, pick(p.dice, keptAt...))
	}
	// The older a person is, the likelier they have made provisions.
	provides := func() bool { return p.age >= 20 && p.between(0, 99) < p.age }
	if provides() {
		e.Vorsorgevollmacht = &nfdm.Vorsorgevollmacht{
			Datum: declared(18), Ablageort: &home, Beschreibung: kept("Die Vorsorgevollmacht"),
			Bevollmaechtigter: nfdm.Bevollmaechtigter{
				Nachname: p.contact.surname, Vorname: p.contact.given, Telefonnummer: p.contact.telephone, Adresse: p.contact.address,
			},
		}
	}
	if provides() {
		e.Patientenverfuegung = &nfdm.Patientenverfuegung{Datum: declared(18), Ablageort: &home, Beschreibung: kept("Die Patientenverfügung")}
	}
	if e.Vorsorgevollmacht == nil && e.Patientenverfuegung == nil || p.oneIn(2) {
		e.Organspende = &nfdm.Organspende{Datum: declared(16), Ablageort: &home, Beschreibung: kept("Der Organspendeausweis")}
	}
	return e
}
