package nfdm

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// person lists the children of Versicherter in NFDM_Common_v1_1.xsd. They have
// the names and limits of their namesakes in the VSD, but another order.
var person = []vsd.Element{
	vsd.KVNR, vsd.Geburtsdatum, vsd.Vorname, vsd.Nachname, vsd.Vorsatzwort, vsd.Namenszusatz, vsd.Titel, vsd.Geschlecht,
}

// Auto returns a document with invented content about the person in d: unsigned, in ISO
// 8859-15, and last changed at t. An NFD has a contact, allergies, diagnoses and medication, a
// DPE all three declarations. It refuses a person who would make the document invalid; data
// that pass [vsd.Data.Check] are never refused.
func Auto(k Kind, d *vsd.Data, t time.Time) ([]byte, error) {
	if err := checkPerson(d); err != nil {
		return nil, report.Errorf("no %v can be made: %w", k, err)
	}
	kind, t := kinds[k], t.UTC()
	var id, signature string
	if k == NFD {
		id, signature = ` ID="nfd"`, "<n:SignatureArzt/>"
	}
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
	xml = append(xml, "</Versicherter>"...)
	xml = append(xml, strings.ReplaceAll(invented[k], "{date}", t.Format(time.DateOnly))...)
	return fmt.Appendf(xml, "</n:%s>%s</n:%s>", kind.content, signature, k.root()), nil
}

// checkPerson refuses what vsd.Build refuses, and an unlisted Geschlecht, which here the XSD
// itself forbids.
func checkPerson(d *vsd.Data) error {
	for _, v := range d.Faults() {
		invalid := v.Schema || v.Element == vsd.Geschlecht || latin9.Check(d.Get(v.Element)) != nil
		if invalid && slices.Contains(person, v.Element) {
			return report.Errorf("%v: %w", v.Element, v.Reason)
		}
	}
	return nil
}
