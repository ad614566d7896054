package read

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/annotate"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout/vsd"
)

// CheckName refuses a name that is not a workbook's.
func CheckName(path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if _, err := os.Stat(path); extension == ".xlsx" || extension == ".xlsm" && err == nil {
		return nil
	}
	return report.Errorf("%s: cards are added to a workbook, whose name ends in .xlsx", path)
}

// Admit refuses a card whose data must not get into an order.
func Admit(number iccsn.ICCSN) error {
	switch {
	case number == iccsn.ICCSN{}:
		return report.Errorf("the card gives no ICCSN, so it is not known to be a test card, and is not added (Card-G2-A_3540)")
	case !number.IsTest():
		return report.Errorf("%v is no test card, and is not added: test cards must not hold a real person's data (Card-G2-A_3540)", number)
	}
	return nil
}

// Add puts a test card into the workbook at path, which it makes if there is
// none. The file changes as a whole or not at all.
func Add(path string, card *Card) (order.Placement, error) {
	if err := cmp.Or(CheckName(path), Admit(card.ICCSN)); err != nil {
		return order.Placement{}, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // so that the link stays one
	}
	unlock, err := lock(path)
	if err != nil {
		return order.Placement{}, err
	}
	defer unlock()
	row := rowOf(card)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return create(path, row)
	case err != nil:
		return order.Placement{}, err
	case !info.Mode().IsRegular() || info.Mode()&0o200 == 0:
		return order.Placement{}, report.Errorf("%s is read-only, or no plain file: choose another", path)
	}
	placed, err := order.Place(path, row)
	if err != nil || len(placed.Edits) == 0 {
		return placed, err
	}
	if err := edit(path, placed, info.Mode().Perm()); err != nil {
		return placed, report.Errorf("%s: %w", path, err)
	}
	return placed, nil
}

// filledIn are the elements for which an order would take a setting or a new number.
var filledIn = []vsd.Element{vsd.KVNR, vsd.IK, vsd.KostentraegerName}

// rowOf marks each empty element that the card may yet have.
func rowOf(card *Card) *order.Row {
	row := &order.Row{ICCSN: card.ICCSN.String(), VSD: card.VSD}
	for _, e := range vsd.Elements() {
		if row.VSD.Get(e) == "" && (slices.Contains(card.Unread, e.File()) || slices.Contains(filledIn, e)) {
			row.VSD.Set(e, order.Unread)
		}
	}
	return row
}

// create makes an order with hints and drop-down lists, as init does.
func create(path string, row *order.Row) (order.Placement, error) {
	err := durable.Create(path, func(w io.Writer) error {
		draft, err := order.NewDraft(w, order.Flags{})
		if err != nil {
			return err
		}
		return cmp.Or(draft.Add(row), draft.Close())
	})
	return order.Placement{Sheet: order.CardsSheet, Row: 2, Unread: row.Unread()}, err
}

func edit(path string, placed order.Placement, mode fs.FileMode) error {
	book, err := annotate.Load(path, order.Flags{}.Reading())
	if err != nil {
		return err
	}
	defer book.Close()
	for _, e := range placed.Edits {
		name, err := excelize.CoordinatesToCellName(e.Column+1, e.Row)
		if err != nil {
			return err
		}
		if err := book.SetCellStr(placed.Sheet, name, e.Text); err != nil {
			return err
		}
	}
	var content bytes.Buffer
	if err := book.Write(&content); err != nil {
		return err
	}
	if err := durable.WriteFile(path, content.Bytes(), mode); err != nil {
		return err
	}
	_ = os.Chmod(path, mode) // what the umask took; not every file system has modes
	return nil
}
