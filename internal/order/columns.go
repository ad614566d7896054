package order

import (
	"path"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Column is one column of an order. It holds an element of the VSD, whose
// limits and codes are those of package vsd, or else a field of [Row].
type Column struct {
	// Name is the German header.
	Name string
	// Aliases are the English headers.
	Aliases []string
	// Hint says what to enter.
	Hint string

	element vsd.Element
	field   func(*Row) *string
}

func own(field func(*Row) *string, name, hint string, aliases ...string) *Column {
	return &Column{Name: name, Aliases: aliases, Hint: hint, field: field}
}

func element(e vsd.Element, name, hint string, aliases ...string) *Column {
	return &Column{Name: name, Aliases: aliases, Hint: hint, element: e}
}

// The columns that have rules of their own.
var (
	iccsnColumn    = own(func(r *Row) *string { return &r.ICCSN }, "ICCSN", "Twenty digits from 8027688, as text; empty takes the next serial number", "Card number")
	kvnrColumn     = element(vsd.KVNR, "KVNR", "A letter and nine digits; empty takes the next number with the prefix", "Insurant ID")
	categoryColumn = own(func(r *Row) *string { return &r.Category }, "Kategorie", "Test category, such as 012; it fills the cells that it governs", "Category")
	nfdColumn      = own(func(r *Row) *string { return &r.NFD }, "NFD", "Emergency data: a profile, an XML file, auto, auto:minimal, auto:maximal or auto:varied", "Emergency data")
	dpeColumn      = own(func(r *Row) *string { return &r.DPE }, "DPE", "Personal declarations: a profile, an XML file, auto, auto:minimal, auto:maximal or auto:varied", "Personal declarations")
	photoColumn    = own(func(r *Row) *string { return &r.Photo }, "Foto", "A JPEG or PNG file, or auto for a placeholder", "Photo")
	canColumn      = own(func(r *Row) *string { return &r.CAN }, "CAN", "Six digits or auto, for a contactless card", "Card access number")
)

var columns = []*Column{
	iccsnColumn,
	kvnrColumn,
	categoryColumn,
	element(vsd.Titel, "Titel", "Academic title, such as Dr.", "Title"),
	element(vsd.Vorname, "Vorname", "All first names", "First name", "Given name"),
	element(vsd.Namenszusatz, "Namenszusatz", "Addition to the name, such as Freifrau", "Name addition", "Name suffix"),
	element(vsd.Vorsatzwort, "Vorsatzwort", "Prefix of the surname, such as von", "Name prefix"),
	element(vsd.Nachname, "Nachname", "Surname", "Last name", "Surname", "Family name"),
	element(vsd.Geburtsdatum, "Geburtsdatum", "Date of birth; an unknown day or month is 00", "Date of birth", "Birth date"),
	element(vsd.Geschlecht, "Geschlecht", "Sex", "Sex", "Gender"),
	element(vsd.Strasse, "Strasse", "Street", "Street"),
	element(vsd.Hausnummer, "Hausnummer", "House number", "House number"),
	element(vsd.Anschriftenzusatz, "Anschriftenzusatz", "Addition to the address", "Address addition"),
	element(vsd.PLZ, "PLZ", "Postcode; five digits in Germany", "Postcode", "Postal code", "ZIP"),
	element(vsd.Ort, "Ort", "Town", "Town", "City"),
	element(vsd.Land, "Land", "Country, such as D or IRL; empty is D", "Country"),
	element(vsd.Postfach, "Postfach", "Number of a post-office box", "PO box"),
	element(vsd.PostfachPLZ, "PostfachPLZ", "Postcode of the box", "PO box postcode"),
	element(vsd.PostfachOrt, "PostfachOrt", "Town of the box", "PO box town"),
	element(vsd.PostfachLand, "PostfachLand", "Country of the box; empty is D", "PO box country"),
	element(vsd.Beginn, "Beginn", "First day of cover", "Start", "Cover start"),
	element(vsd.Ende, "Ende", "Last day of cover", "End", "Cover end"),
	element(vsd.Versichertenart, "Versichertenart", "Kind of membership", "Insurance type", "Insured type"),
	element(vsd.WOP, "WOP", "Region of residence (Wohnortprinzip)", "Region"),
	element(vsd.IK, "IK", "The insurer's nine digits; empty takes the setting", "Insurer ID"),
	element(vsd.KostentraegerName, "Kostentraeger", "The insurer's name; empty takes the setting", "Insurer", "Insurer name"),
	element(vsd.KostentraegerLand, "KostentraegerLand", "The insurer's country; empty is D", "Insurer country"),
	element(vsd.AbrechnenderIK, "AbrechnenderIK", "IK of the insurer that is billed", "Billing insurer ID"),
	element(vsd.AbrechnenderName, "AbrechnenderName", "Name of the insurer that is billed", "Billing insurer"),
	element(vsd.AbrechnenderLand, "AbrechnenderLand", "Country of the insurer that is billed; empty is D", "Billing insurer country"),
	element(vsd.KostenerstattungAerztlich, "KostenerstattungAerztlich", "Reimbursement of medical care; fill in all four or none", "Reimbursement medical"),
	element(vsd.KostenerstattungZahnaerztlich, "KostenerstattungZahnaerztlich", "Reimbursement of dental care", "Reimbursement dental"),
	element(vsd.KostenerstattungStationaer, "KostenerstattungStationaer", "Reimbursement of hospital care", "Reimbursement inpatient"),
	element(vsd.KostenerstattungVeranlasst, "KostenerstattungVeranlasst", "Reimbursement of prescribed services", "Reimbursement prescribed"),
	element(vsd.Zuzahlungsstatus, "Zuzahlungsstatus", "1 if exempt from co-payment; empty is 0", "Copayment status"),
	element(vsd.ZuzahlungGueltigBis, "ZuzahlungGueltigBis", "Last day of the exemption", "Copayment valid until"),
	element(vsd.BesonderePersonengruppe, "BesonderePersonengruppe", "Special group of persons", "Special group"),
	element(vsd.DMP, "DMP", "Disease management programme", "Disease management"),
	element(vsd.SelektivAerztlich, "SelektivAerztlich", "Selective contract for medical care; empty is 9", "Selective medical"),
	element(vsd.SelektivZahnaerztlich, "SelektivZahnaerztlich", "Selective contract for dental care; empty is 9", "Selective dental"),
	element(vsd.SelektivArt, "SelektivArt", "Kinds of selective contract: four digits, each 0 or 1", "Selective type"),
	element(vsd.RuhenBeginn, "RuhenBeginn", "First day on which benefits are suspended", "Suspension start"),
	element(vsd.RuhenEnde, "RuhenEnde", "Last day on which benefits are suspended", "Suspension end"),
	element(vsd.RuhenArt, "RuhenArt", "Extent of the suspension", "Suspension type"),
	nfdColumn,
	dpeColumn,
	photoColumn,
	canColumn,
}

// Columns lists the columns, in the sequence of a new order. The caller must not change them.
func Columns() []*Column { return columns }

// OtherHeaders returns the headers besides Name that are taken for the column:
// its own names, then its synonyms.
func (c *Column) OtherHeaders() []string {
	return slices.Concat(c.ownNames()[1:], table.CommonSynonyms(c.Name), headerSynonyms[c.Name])
}

// ownNames returns Name, the aliases, and the names in the VSD's schema and in other lists.
func (c *Column) ownNames() table.Names {
	candidates := append(table.Names{c.Name}, c.Aliases...)
	if e, ok := c.Element(); ok {
		for _, name := range []string{e.String(), path.Base(e.Path())} {
			if columnNamed(name) == c {
				candidates = append(candidates, name)
			}
		}
	}
	if c == iccsnColumn {
		candidates = append(candidates, table.ICCSNHeaders...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(candidates, func(name string) bool {
		repeated := seen[table.Fold(name)]
		seen[table.Fold(name)] = true
		return repeated
	})
}

// Element returns the element of the VSD that c holds, if it holds one.
func (c *Column) Element() (vsd.Element, bool) { return c.element, c.field == nil }

func (c *Column) get(r *Row) string {
	if c.field != nil {
		return *c.field(r)
	}
	return r.VSD.Get(c.element)
}

func (c *Column) set(r *Row, value string) {
	if c.field != nil {
		*c.field(r) = value
		return
	}
	r.VSD.Set(c.element, value)
}

// columnOf returns the column that holds an element. Every element has one.
func columnOf(e vsd.Element) *Column {
	for _, c := range columns {
		if c.field == nil && c.element == e {
			return c
		}
	}
	panic("order: no column holds " + e.String())
}

// columnNamed returns the column with one of its own names, or nil.
func columnNamed(name string) *Column { return columnsByHeader()[table.Fold(name)] }

// columnsByHeader maps folded headers to columns. A name from the schema
// counts if only one element has it and no column is called so.
var columnsByHeader = sync.OnceValue(func() map[string]*Column {
	byHeader := map[string]*Column{}
	bySchemaName := map[string][]*Column{}
	for _, c := range columns {
		if e, ok := c.Element(); ok {
			name := table.Fold(path.Base(e.Path()))
			bySchemaName[name] = append(bySchemaName[name], c)
			byHeader[table.Fold(e.String())] = c
		}
		byHeader[table.Fold(c.Name)] = c
		for _, alias := range c.Aliases {
			byHeader[table.Fold(alias)] = c
		}
	}
	for name, holders := range bySchemaName {
		if len(holders) == 1 && byHeader[name] == nil {
			byHeader[name] = holders[0]
		}
	}
	return byHeader
})
