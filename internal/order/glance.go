package order

import (
	"cmp"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/layout/vsd"
)

// glanceRows is how many cards [Glance] reads at most.
const glanceRows = 1000

// ErrOtherTable means that a table can be read, and does not look like an order.
var ErrOtherTable = report.Errorf("the table is not an order")

// A Glimpse is what an order is for. Nothing in it has been checked.
type Glimpse struct {
	// Insurer and IK are those of the settings, or else of the first card that has them.
	Insurer, IK string
	// Set is the name of the set that the cards make up, if they do.
	Set  string
	Year int
	// Cards counts the rows. With More, there are others that were not read.
	Cards int
	More  bool
	// FirstHolder is the full name on the first card.
	FirstHolder string
}

// Glance reads the top of an order, in a time that does not depend on its length.
func Glance(path string, options Options) (Glimpse, error) {
	book, err := sheet.Open(path, options.Reading())
	if err != nil {
		return Glimpse{}, err
	}
	defer book.Close()
	cards, err := findCards(book)
	if err != nil {
		return Glimpse{}, cmp.Or(damageOf(book), ErrOtherTable)
	}
	header := headerOf(cards)
	if !header.has(columnOf(vsd.Nachname)) || !header.has(columnOf(vsd.Vorname)) {
		return Glimpse{}, ErrOtherTable
	}
	folders, err := options.folders(filepath.Dir(path))
	if err != nil {
		return Glimpse{}, err
	}
	terms, err := readTerms(book, options, folders, new(Findings))
	if err != nil {
		return Glimpse{}, err
	}
	g := Glimpse{Insurer: terms.IssuerName, IK: string(terms.IK), Year: terms.year()}
	var categories []string
	for line, err := range cards.Rows() {
		if err != nil {
			return Glimpse{}, err
		}
		if g.Cards == glanceRows {
			g.More = true
			return g, nil
		}
		var row Row
		header.readCells(line, &row) // its faults are for a check
		g.Cards++
		g.FirstHolder = cmp.Or(g.FirstHolder, row.VSD.FullName())
		g.Insurer, g.IK = cmp.Or(g.Insurer, row.VSD.KostentraegerName), cmp.Or(g.IK, row.VSD.IK)
		categories = append(categories, row.Category)
	}
	g.Set = catalog.SetOf(categories)
	return g, nil
}

// damageOf returns what keeps the top of a book's sheets from being read, or nil.
func damageOf(book *sheet.Book) error {
	_, err := schema().FindAll(book)
	return err
}
