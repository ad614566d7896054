package read

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/edit"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout/vsd"
)

// isWorkbook reports whether a path names a workbook. One with macros must exist.
func isWorkbook(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	_, err := os.Stat(path)
	return extension == ".xlsx" || extension == ".xlsm" && err == nil
}

func tellPlacement(ui report.UI, path string, p order.Placement) {
	where := report.Msg("%s, sheet %s, row %d", path, p.Sheet, p.Row)
	switch {
	case !p.Known:
		ui.Notice(report.Msg("Added to %s.", where))
	case p.Profile != "":
		ui.Notice(report.Msg("The card is already in %s: what the row lacked is filled in.", where))
	case len(p.Edits) > 0:
		ui.Notice(report.Msg("The card is already in %s: its cells marked %s are filled in.", where, order.Unread))
	default:
		ui.Notice(report.Msg("The card is already in %s: nothing changed.", where))
	}
	if p.Profile != "" {
		ui.Notice(report.Msg("The row names the profile %s, which has what was read of NFD and DPE.", p.Profile))
	}
	for _, held := range p.Held {
		ui.Warn(report.Msg("the card's %v is not added, since the row's cell has %q, which stays", held.Kind, held.Cell).
			Advise("to take the card's, clear the cell and read the card again"))
	}
	if len(p.Kept) > 0 {
		ui.Warn(report.Msg("the row differs from the card in %s; the row's values stay", report.List(", ", p.Kept)))
	}
	if len(p.Unread) > 0 {
		ui.Warn(report.Msg("%d cells are marked %s, which a check of the order refuses", len(p.Unread), order.Unread).Advise("fill in or clear them, or read the card again"))
	}
}

// add puts a test card into the workbook, which it makes if there is none.
// The file changes as a whole or not at all.
func (o Options) add(ctx context.Context, card *Card, documents profile.Profile, hints *report.Wording) (order.Placement, error) {
	if err := o.admit(card.ICCSN); err != nil {
		return order.Placement{}, err
	}
	path := o.Workbook
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // so that the link stays one
	}
	held, err := lock(ctx, path)
	if err != nil {
		return order.Placement{}, err
	}
	defer held.Close()
	if err := checkClosed(path); err != nil {
		return order.Placement{}, err
	}
	row := rowOf(card)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return create(path, row, &documents, hints)
	case err != nil:
		return order.Placement{}, err
	case !info.Mode().IsRegular() || info.Mode()&0o200 == 0:
		return order.Placement{}, report.Msg("%s is read-only, or not a plain file", path).Advise("choose another")
	}
	placed, err := order.Place(path, *row, documents, hints)
	if err != nil || len(placed.Edits) == 0 {
		return placed, err
	}
	if err := enter(path, placed, hints); err != nil {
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

// create makes an order with hints and drop-down lists.
func create(path string, row *order.Row, documents *profile.Profile, hints *report.Wording) (order.Placement, error) {
	row.NameProfile(documents)
	named := cmp.Or(row.NFD, row.DPE)
	err := durable.Create(path, func(w io.Writer) error {
		draft, err := order.NewDraft(w, order.Options{}, hints)
		if err != nil {
			return err
		}
		if named != "" {
			draft.Profiles = []*profile.Profile{documents}
		}
		return cmp.Or(draft.Add(row), draft.Close())
	})
	return order.Placement{SheetEdits: order.SheetEdits{Sheet: order.CardsSheet}, Row: 2, Profile: named, Unread: row.Unread()}, err
}

// enter makes the edits of a placement, and changes nothing else in the workbook.
func enter(path string, placed order.Placement, hints *report.Wording) error {
	book, err := edit.Open(path)
	if err != nil {
		return err
	}
	for _, edits := range placed.Sheets() {
		if err := apply(book, edits, hints); err != nil {
			return err
		}
	}
	var content bytes.Buffer
	if err := book.Write(&content); err != nil {
		return err
	}
	return durable.Rewrite(path, content.Bytes(), durable.Public)
}

func apply(book *edit.Book, edits order.SheetEdits, hints *report.Wording) error {
	if edits.Form != nil {
		book.AddForm(edits.Sheet, edits.Form, hints)
	}
	s, err := book.Sheet(edits.Sheet)
	if err != nil {
		return err
	}
	for _, e := range edits.Edits {
		at := edit.Cell{Row: e.Row, Column: e.Column}
		s.Set(at, e.Text)
		if e.Row == edits.HeaderRow && e.Column > 0 {
			s.CopyFormat(edit.Cell{Row: e.Row, Column: e.Column - 1}, at)
		}
	}
	return nil
}
