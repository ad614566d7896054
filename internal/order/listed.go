package order

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Listing is a delivery list as a lab reads it: a table with ICCSNs and any
// other columns of an order.
type Listing struct {
	Cards []*Listed

	header   *header
	terms    *terms
	byNumber map[iccsn.ICCSN]*Listed
}

// Listed is one card of a [Listing].
type Listed struct {
	ICCSN iccsn.ICCSN

	row  Row
	list *Listing
}

// ReadListing reads a delivery list, and adds its faults and warnings to found.
// The error is for a file that cannot be read at all.
func ReadListing(source table.Source, found *Findings) (*Listing, error) {
	book, err := sheet.Open(source.Path, schema().Reading(source.Options))
	if err != nil {
		return nil, err
	}
	defer book.Close()
	if assumed := book.Warning(); !assumed.IsZero() {
		found.Warn(report.Fault{Kind: Assumed, Cause: assumed})
	}
	l := &Listing{byNumber: map[iccsn.ICCSN]*Listed{}}
	if err := l.readTerms(book, found); err != nil {
		return nil, err
	}
	cards, err := findCards(book)
	if err != nil {
		return nil, err
	}
	l.header = headerOf(cards)
	switch {
	case !l.header.has(iccsnColumn):
		return nil, report.Msg("%s has no column ICCSN", book.Name()).Advise("name the columns in one of the first %d rows", sheet.HeaderRows)
	case cards.Empty():
		return nil, report.Errorf("%s lists no card", book.Name())
	}
	checkHeader(cards, found)
	for line, err := range cards.Rows() {
		if err != nil {
			return nil, err
		}
		found.Add(l.add(line)...)
	}
	found.Add(ofKind(Merged, cards.MergedCells())...)
	found.Warn(ofKind(Hidden, cards.HiddenRows())...)
	return l, nil
}

// readTerms reports only the faults of the settings that show on a card.
func (l *Listing) readTerms(book *sheet.Book, found *Findings) (err error) {
	var all Findings
	l.terms, err = readTerms(book, Options{}, Folders{}, &all)
	for _, f := range all.Faults {
		if f.Column == ikSetting.Option || f.Column == issuerNameSetting.Option || f.Column == timeSetting.Option {
			found.Add(f)
		}
	}
	return err
}

func (l *Listing) add(line sheet.Row) []report.Fault {
	card := &Listed{list: l}
	row := &card.row
	if faults := l.header.readCells(line, row); len(faults) > 0 {
		return faults
	}
	refuse := func(c *Column, kind report.FaultKind, cause error) []report.Fault {
		return []report.Fault{l.header.fault(line.Number, c, kind, c.get(row), cause)}
	}
	var err error
	card.ICCSN, err = iccsn.Parse(row.ICCSN)
	switch first := l.byNumber[card.ICCSN]; {
	case row.ICCSN == "":
		return refuse(iccsnColumn, MissingValue, report.Errorf("a delivery list names each card by its ICCSN"))
	case err != nil:
		return refuse(iccsnColumn, BadValue, err)
	case first != nil:
		return refuse(iccsnColumn, Duplicate, report.Errorf("row %d has this card too", first.row.Number))
	case row.Category != "" && row.category() == plain:
		return refuse(categoryColumn, BadValue, report.Msg("there is no such category").Advise(SeeCategories))
	}
	l.Cards, l.byNumber[card.ICCSN] = append(l.Cards, card), card
	return nil
}

// Card returns the card with a number, or nil.
func (l *Listing) Card(n iccsn.ICCSN) *Listed { return l.byNumber[n] }

// Uncompared names the columns that are filled in, and that [Listed.Compare] leaves out.
func (l *Listing) Uncompared() (names []string) {
	for _, c := range []*Column{nfdColumn, dpeColumn, photoColumn, canColumn} {
		if slices.ContainsFunc(l.Cards, func(card *Listed) bool { return c.get(&card.row) != "" }) {
			names = append(names, c.Name)
		}
	}
	return names
}

// Row returns the number of the card's row.
func (l *Listed) Row() int { return l.row.Number }

// Category returns the category that the row or its KVNR names, or nil.
func (l *Listed) Category() *catalog.Category {
	c, _ := catalog.Lookup(cmp.Or(l.row.Category, kvnr.KVNR(l.row.VSD.KVNR).Category()))
	return c
}

// A Difference is a column in which a card does not have its list's value.
type Difference struct {
	Column         *Column
	OnCard, Listed string
}

// A Comparison holds a card against the state of its row that it comes nearest to.
type Comparison struct {
	// Compared counts the columns, and Unread names those whose file the card did not show.
	Compared    int
	Unread      []string
	Differences []Difference
	// After is true for the state after the category's update.
	After bool
	// Unsure says that a move to another town may explain the differences, and that the list lacks the columns to tell.
	Unsure bool
}

// Compare holds a card's data against the row, whose empty cells mean what they
// mean in an order. The function known tells the elements that could be read.
// The year is that of the categories' dates, unless the list states its time.
func (l *Listed) Compare(card vsd.Data, known func(vsd.Element) bool, year int) Comparison {
	onCard := kvnr.KVNR(card.KVNR).Category()
	s := l.states(card, onCard, year)
	nearest, after := l.compare(card, known, s.before), l.compare(card, known, s.after)
	updated := func(e vsd.Element) bool { return s.before.Get(e) != s.after.Get(e) }
	// The town that a person moves to depends on the one that they leave.
	unsure := updated(vsd.PLZ) && updated(vsd.Ort) &&
		slices.ContainsFunc([]vsd.Element{vsd.PLZ, vsd.Ort, vsd.WOP}, func(e vsd.Element) bool { return updated(e) && !l.speaksOf(e) }) &&
		!slices.ContainsFunc(nearest.Differences, func(d Difference) bool { return !updated(d.Column.element) })
	if len(after.Differences) < len(nearest.Differences) {
		nearest = after
		nearest.After = true
	}
	nearest.Unsure = unsure && len(nearest.Differences) > 0
	if listed := l.row.Category; listed != "" && known(vsd.KVNR) {
		nearest.Compared++
		if listed != onCard {
			nearest.Differences, nearest.Unsure = append(nearest.Differences, Difference{categoryColumn, onCard, listed}), false
		}
	}
	return nearest
}

// speaksOf reports whether the list says what an element is, or that it is absent.
func (l *Listed) speaksOf(e vsd.Element) bool {
	switch e {
	case vsd.KVNR:
		return l.row.VSD.KVNR != ""
	case vsd.IK:
		return l.row.VSD.IK != "" || l.list.terms.IK != ""
	case vsd.KostentraegerName:
		return l.row.VSD.KostentraegerName != "" || l.list.terms.IssuerName != ""
	}
	return l.list.header.has(columnOf(e))
}

// states returns the row's states. An update depends on the whole person, so the card stands in for what the list leaves out.
func (l *Listed) states(card vsd.Data, onCard string, year int) states {
	row, t := l.row, *l.list.terms
	if _, stated := t.given[timeSetting]; !stated {
		t.Time = t.Time.AddDate(year-t.year(), 0, 1-t.Time.YearDay())
	}
	row.Category = cmp.Or(row.Category, onCard)
	for _, e := range vsd.Elements() {
		if !l.speaksOf(e) && !slices.Contains(row.category().Governs(), e) {
			row.VSD.Set(e, card.Get(e))
		}
	}
	s := t.states(&row)
	for _, conflict := range s.conflicts { // the list has its own say, even against the category
		if stated := l.row.VSD.Get(conflict.Element); stated != "" {
			s.before.Set(conflict.Element, stated)
			s.after.Set(conflict.Element, stated)
		}
	}
	return s
}

func (l *Listed) compare(card vsd.Data, known func(vsd.Element) bool, state vsd.Data) (result Comparison) {
	for _, c := range columns {
		switch e, ok := c.Element(); {
		case !ok || !l.speaksOf(e):
		case !known(e):
			result.Unread = append(result.Unread, c.Name)
		default:
			result.Compared++
			if card.Get(e) != state.Get(e) {
				result.Differences = append(result.Differences, Difference{c, card.Get(e), state.Get(e)})
			}
		}
	}
	return result
}
