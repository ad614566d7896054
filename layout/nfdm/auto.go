package nfdm

import (
	"fmt"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/latin9"
	"github.com/tkpers/tkpers/internal/xmldoc"
	"github.com/tkpers/tkpers/layout/vsd"
)

// person lists the children of Versicherter in NFDM_Common_v1_1.xsd. They have
// the names and limits of their namesakes in the VSD, but another order.
var person = []vsd.Element{
	vsd.KVNR, vsd.Geburtsdatum, vsd.Vorname, vsd.Nachname, vsd.Vorsatzwort, vsd.Namenszusatz, vsd.Titel, vsd.Geschlecht,
}

// consent is required in an NFD. It names an invented physician.
const consent = `<n:NFD_Versicherter_Einwilligung>` +
	`<n:NFD_VE_Arzt_Nachname>Testarzt</n:NFD_VE_Arzt_Nachname><n:NFD_VE_Arzt_Vorname>Toni</n:NFD_VE_Arzt_Vorname>` +
	`<n:NFD_VE_Adresse><Adresse><Postleitzahl>10117</Postleitzahl><Ort>Berlin</Ort>` +
	`<Strasse>Testweg</Strasse><Hausnummer>1</Hausnummer></Adresse></n:NFD_VE_Adresse>` +
	`</n:NFD_Versicherter_Einwilligung>`

// Auto returns the smallest valid document about the person in d: unsigned, in
// ISO 8859-15, and last changed at t. It refuses a person who would make the
// document invalid; one who passes [vsd.Data.Check] never does.
func Auto(k Kind, d *vsd.Data, t time.Time) ([]byte, error) {
	if err := checkPerson(d); err != nil {
		return nil, fmt.Errorf("no %v can be made: %w", k, err)
	}
	var id, afterPerson, afterContent string
	if k == NFD {
		id, afterPerson, afterContent = ` ID="nfd"`, consent, "<n:SignatureArzt/>"
	}
	kind, t := kinds[k], t.UTC()
	xml := fmt.Appendf(nil, `%s<n:%s xmlns:n="%s" xmlns="%s" %v_Version="%s">`,
		xmldoc.Declaration, k.root(), kind.namespace, commonNamespace, k, kind.version)
	xml = fmt.Appendf(xml, `<n:%s%s ID_%v="%s" %[3]v_letzte_Aktualisierung_date="%[5]s" %[3]v_letzte_Aktualisierung_time="%[6]s">`,
		kind.content, id, k, kind.oid, t.Format(time.DateOnly), t.Format(time.TimeOnly))
	xml = fmt.Appendf(xml, "<n:%s><Versicherter>", k.insured())
	for _, e := range person {
		name := e.String()
		if e == vsd.KVNR {
			name = "Versicherten_ID"
		}
		if value := d.Get(e); value != "" {
			xml = xmldoc.AppendElement(xml, name, value)
		}
	}
	return fmt.Appendf(xml, "</Versicherter></n:%s>%s</n:%s>%s</n:%s>",
		k.insured(), afterPerson, kind.content, afterContent, k.root()), nil
}

// checkPerson refuses what vsd.Build does, and an unlisted Geschlecht, which
// here the XSD itself forbids.
func checkPerson(d *vsd.Data) error {
	for _, v := range d.Check() {
		invalid := v.Schema || v.Element == vsd.Geschlecht || latin9.Check(d.Get(v.Element)) != nil
		if invalid && slices.Contains(person, v.Element) {
			return fmt.Errorf("%v: %s", v.Element, v.Reason)
		}
	}
	return nil
}
