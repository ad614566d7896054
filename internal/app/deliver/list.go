package deliver

import (
	"bytes"
	"errors"
	"os"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

// checkList holds the batch's delivery list against its cards, since people edit it for the next order.
func (d *delivery) checkList() error {
	path := d.batch.Path(batch.OrderFile)
	var found order.Findings
	list, err := order.ReadListing(table.Source{Path: path}, &found)
	if err != nil {
		return err
	}
	var faults []error
	for _, fault := range found.Faults {
		faults = append(faults, fault)
	}
	if faults == nil {
		faults = d.differences(list)
	}
	if faults != nil {
		return refusal(report.Msg("%s has been changed, and does not list the batch's cards:", path), faults)
	}
	return nil
}

func (d *delivery) differences(list *order.Listing) (faults []error) {
	delivered := map[iccsn.ICCSN]bool{}
	for _, c := range d.cards {
		delivered[c.ICCSN] = true
		listed := list.Card(c.ICCSN)
		if listed == nil {
			faults = append(faults, report.Errorf("card %v is not on the list", c.ICCSN))
			continue
		}
		for _, difference := range listed.Compare(c.person, func(vsd.Element) bool { return true }, d.year()).Differences {
			faults = append(faults, report.Errorf("row %d: %s is %q, and %q on the card", listed.Row(), difference.Column.Name, difference.Listed, difference.OnCard))
		}
	}
	for _, listed := range list.Cards {
		if _, replaced := d.replaced[listed.ICCSN]; !replaced && !delivered[listed.ICCSN] {
			faults = append(faults, report.Errorf("row %d: %v is not in the batch", listed.Row(), listed.ICCSN))
		}
	}
	return faults
}

// list returns the batch's delivery list, without the rows of replaced cards.
func (d *delivery) list() ([]byte, error) {
	path := d.batch.Path(batch.OrderFile)
	if len(d.replaced) == 0 {
		return os.ReadFile(path)
	}
	book, err := sheet.Open(path, sheet.Options{})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	var list bytes.Buffer
	out := sheet.NewWriter(&list)
	for _, name := range book.Sheets() {
		if err := d.copySheet(out, book, name); err != nil {
			return nil, errors.Join(err, out.Close())
		}
	}
	err = out.Close()
	return list.Bytes(), err
}

func (d *delivery) copySheet(out *sheet.Writer, book *sheet.Book, name string) error {
	const width = 24 // shows an ICCSN
	var columns []sheet.Column
	for row, err := range book.Rows(name) {
		if err != nil {
			return err
		}
		texts := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			texts[i] = cell.Text
		}
		switch {
		case columns == nil:
			for _, header := range texts {
				columns = append(columns, sheet.Column{Header: header, Width: width})
			}
			err = out.Sheet(name, columns)
		case !slices.ContainsFunc(texts, d.isReplaced):
			err = out.Row(texts)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *delivery) isReplaced(text string) bool {
	n, err := iccsn.Parse(text)
	_, replaced := d.replaced[n]
	return err == nil && replaced
}
