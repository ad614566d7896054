package draft

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// An example is a profile that shows how the sheets are filled in.
type example struct {
	name string
	// adult is true if it does not suit a child.
	adult bool
	// rows has the sheet's name and then pairs of column and cell, all with | between them.
	rows []string
}

// examples have invented medicines, whose PZNs have the right check digit.
var examples = []example{
	{"Diabetes", false, []string{
		"NFD-Diagnosen|Diagnose|Diabetes mellitus Typ 1|Code|E10.90|Zeitpunkt|2019|Sicherheit|G|Codesystem|ICD-10-GM",
		"NFD-Allergien|Substanz|Penicillin|Reaktion|Hautausschlag",
		"NFD-Medikation|Arzneimittel|Testinsulin|PZN|01234562|Wirkstoff|Insulin glargin|Staerke|100 E/ml|Abends|12",
		"NFD-Aerzte|Nachname|Testärztin|Vorname|Dorothea|Fachrichtung|Diabetologie|Telefon|030 23125101",
		"NFD-Kontakt|Nachname|Muster|Vorname|Maria|Beziehung|Mutter|Telefon|030 23125102",
		"DPE|Erklaerung|Organspende|Beschreibung|Ausweis in der Geldbörse",
	}},
	{"Herz", true, []string{
		"NFD-Diagnosen|Diagnose|Vorhofflimmern|Code|I48.1|Arzt|Dr. Probe|ArztFachgebiet|Kardiologie|ArztOrt|Kiel",
		"NFD-Diagnosen|Diagnose|Bluthochdruck|Code|I10.90",
		"NFD-Medikation|Arzneimittel|Testoprolol|PZN|07654325|Wirkstoff|Metoprolol|Staerke|47,5 mg|Form|TAB|Morgens|1|Abends|1/2",
		"NFD-Medikation|Arzneimittel|Testopril plus|Wirkstoff|Ramipril|Staerke|5 mg|Form|TAB|Morgens|1",
		"NFD-Wirkstoffe|Arzneimittel|Testopril plus|Wirkstoff|Amlodipin|Staerke|5 mg",
		"NFD-Implantate|Implantat|Herzschrittmacher|Typ|Testpacer 2000|Datum|2021",
		"NFD-Hinweise|Hinweis|Kein MRT ohne Rücksprache",
		"DPE|Erklaerung|Vorsorgevollmacht|Beschreibung|Ordner im Arbeitszimmer|BevollmaechtigterNachname|Muster|BevollmaechtigterVorname|Max",
		"DPE|Erklaerung|Patientenverfuegung|Beschreibung|Beim Hausarzt",
	}},
	{"Allergie", false, []string{
		"NFD-Allergien|Substanz|Erdnüsse|Reaktion|Anaphylaktischer Schock",
	}},
}

func (e example) profile() (*profile.Profile, error) {
	p := &profile.Profile{Name: e.name}
	for _, row := range e.rows {
		words := strings.Split(row, "|")
		s := profile.Lookup(words[0])
		cells := make([]string, len(s.Columns))
		for pair := range slices.Chunk(words[1:], 2) {
			cells[slices.IndexFunc(s.Columns, func(c *profile.Column) bool { return c.Name == pair[0] })] = pair[1]
		}
		if faults := p.Add(s, cells); len(faults) > 0 {
			return nil, report.Errorf("the example %s: %w", e.name, faults[0].Reason)
		}
	}
	return p, nil
}

// A showcase hands each example to the first card that it suits. It keeps only
// those that a card names, since an unused profile is worth a warning.
type showcase struct {
	left []example
	used []*profile.Profile
}

// take moves an example to those that are used.
func (s *showcase) take(i int) (*profile.Profile, error) {
	p, err := s.left[i].profile()
	s.left, s.used = slices.Delete(s.left, i, i+1), append(s.used, p)
	return p, err
}

// offer lets a row name an example, if one is left that suits it.
func (s *showcase) offer(row *order.Row) error {
	const firstChildBorn = "2000"
	i := slices.IndexFunc(s.left, func(e example) bool { return !e.adult || row.VSD.Geburtsdatum < firstChildBorn })
	if i < 0 || !takesDocuments(row.Category) {
		return nil
	}
	p, err := s.take(i)
	if err != nil {
		return err
	}
	if p.Has(nfdm.NFD) {
		row.NFD = p.Name
	}
	if p.Has(nfdm.DPE) {
		row.DPE = p.Name
	}
	return nil
}

// takesDocuments reports whether a category's card is a real one whose documents
// can be read, and still name its holder, before and after the update.
func takesDocuments(code string) bool {
	c, ok := catalog.Lookup(code)
	return !ok || !c.Virtual && c.Lock == catalog.Lock{} && !needsOf(c).named
}
