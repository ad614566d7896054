package vsd

import (
	"fmt"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// BuildOld is [Build] for a card of G1 or G1plus: the files have that
// generation's sizes, and the last five bytes of EF.StatusVD are reserved.
//
// G1plus gets schema 5.2. G1 knows only 5.1 (gemLF_Impl_eGK, Table 9), so an
// address needs a postcode, and lost lists the elements that are set and have no
// place. The two elements that 5.2 has retired get fixed values.
func BuildOld(d *Data, t time.Time, g layout.Generation, o Options) (files map[layout.Name]layout.File, lost []Element, err error) {
	if g != layout.G1 && g != layout.G1Plus {
		return nil, nil, report.Msg("%v is not of generation 1", g).Advise("use %v or %v", layout.G1, layout.G1Plus)
	}
	if err := d.checkStorable(); err != nil {
		return nil, nil, err
	}
	x, status := new(rendered), layout.Status{Time: t, Schema: SchemaVersion()}
	if g == layout.G1Plus {
		x.pd, x.vd, x.gvd = pd.render(nil, d), vd.render(nil, d), gvd.render(nil, d)
	} else {
		var former Data
		if former, lost, err = downgrade(*d); err != nil {
			return nil, nil, err
		}
		x.pd, x.vd, x.gvd = pd.render51(&former), vd.render51(&former), gvd.render51(&former)
		status.Schema = FormerSchemaVersion()
	}
	row, _ := layout.Lookup(g, layout.GVD) // the only file that has grown since
	if files, err = x.pack(o, row.Size); err != nil {
		return nil, nil, err
	}
	files[layout.StatusVD] = layout.File{Data: status.Bytes()}
	return files, lost, nil
}

// addedIn52 are the elements that schema 5.1 lacks (gemLF_Impl_eGK 4.4), each
// with the values that say no more than its absence.
var addedIn52 = map[Element][]string{
	AbrechnenderLand:              {"D"},
	KostenerstattungZahnaerztlich: {"0"},
	KostenerstattungVeranlasst:    {"0"},
	SelektivAerztlich:             {"0", "9"},
	SelektivZahnaerztlich:         {"0", "9"},
	SelektivArt:                   {"0000"},
	RuhenBeginn:                   nil,
	RuhenEnde:                     nil,
	RuhenArt:                      nil,
}

// downgrade returns the data that schema 5.1 can hold.
func downgrade(d Data) (former Data, lost []Element, err error) {
	for _, address := range [...]struct{ town, postcode Element }{{Ort, PLZ}, {PostfachOrt, PostfachPLZ}} {
		if d.Get(address.town) != "" && d.Get(address.postcode) == "" {
			return d, nil, report.Errorf("%v is empty, and schema %v demands a postcode", address.postcode, FormerSchemaVersion())
		}
	}
	for _, e := range Elements() {
		if neutral, added := addedIn52[e]; added && d.Get(e) != "" {
			if !slices.Contains(neutral, d.Get(e)) {
				lost = append(lost, e)
			}
			d.Set(e, "")
		}
	}
	for _, e := range [...]Element{KostenerstattungAerztlich, KostenerstattungStationaer} {
		if d.Get(e) == "" { // optional only since 5.2
			d.Set(e, "0")
		}
	}
	return d, lost, nil
}

// render51 is [document.render] in schema 5.1, for data from [downgrade].
func (doc document) render51(d *Data) []byte {
	xml := fmt.Appendf(nil, `%s<%s CDM_VERSION="%v" xmlns="%s">`, xmldoc.Declaration, doc.root.name, FormerSchemaVersion(), doc.namespace51())
	return xmldoc.AppendEnd(doc.root.appendChildren51(xml, d), doc.root.name)
}

func (n *node) appendChildren51(xml []byte, d *Data) []byte {
	for _, child := range n.children {
		e, set := child.firstSet(d)
		switch {
		case !set:
		case child.name == "Kostenerstattung": // 5.1 has its elements, but not the group
			xml = child.appendChildren51(xml, d)
		case !child.isLeaf():
			xml = xmldoc.AppendStart(xml, child.name)
			xml = xmldoc.AppendEnd(child.appendChildren51(xml, d), child.name)
		case e == Versichertenart:
			xml = xmldoc.AppendElement(xml, rechtskreis, "1")
			xml = xmldoc.AppendElement(xml, child.name, d.Get(e))
			xml = xmldoc.AppendElement(xml, statusRSA, "0")
		default:
			xml = xmldoc.AppendElement(xml, child.name51(), d.Get(e))
		}
	}
	return xml
}

// name51 returns the name that a leaf has in schema 5.1.
func (n *node) name51() string {
	for at, e := range renamed51 {
		if e == n.elements[0] {
			return at.name
		}
	}
	return n.name
}
