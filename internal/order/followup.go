package order

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

const restoreList = "undo the change, or take the list from a good copy of the batch"

// A FollowUp asks for the successors of some cards of a batch.
type FollowUp struct {
	Batch *batch.Batch
	// Records has the card of each of the Replacements.
	Records      []batch.Record
	Replacements []batch.Replacement
	// Scratch is an empty folder for the documents that must name another KVNR.
	Scratch string
}

// RegisterOf returns the path of the register that a batch's delivery list names, or "".
func RegisterOf(b *batch.Batch) (string, error) {
	o, err := Open(b.Path(batch.OrderFile), Options{}, &Findings{})
	if err != nil {
		return "", err
	}
	defer o.Close()
	if g, ok := o.rows.given[registeredInSetting]; ok {
		return o.besideOrder(g), nil
	}
	return "", nil
}

// Narrow turns the delivery list of a batch into the order of a follow-up batch: it
// keeps the rows of the replaced cards, and gives them their successors' numbers.
// Users may edit a list, so it refuses a row that no longer tells of its card.
func (o *Order) Narrow(f FollowUp) error {
	waiting := map[string]int{}
	for i, card := range f.Records {
		waiting[card.ICCSN.String()] = i
	}
	var lines []sheet.Row
	var row Row
	for line, err := range o.Lines() {
		if err != nil {
			return err
		}
		o.rows.read(line, &row) // the faults of the rows that stay are found later
		i, ok := waiting[row.ICCSN]
		if !ok {
			continue
		}
		delete(waiting, row.ICCSN)
		if err := o.checkUnchanged(f.Batch, &row, &f.Records[i]); err != nil {
			return report.Errorf("%s, row %d: %w", o.path, row.Number, err)
		}
		successor := f.Replacements[i]
		row.ICCSN, row.VSD.KVNR = successor.Successor.String(), string(successor.SuccessorKVNR)
		if err := o.carryDocuments(f, &row, successor); err != nil {
			return report.Errorf("card %v: %w", successor.ICCSN, err)
		}
		line.Cells = slices.Clone(line.Cells)
		for _, c := range []*Column{iccsnColumn, kvnrColumn, nfdColumn, dpeColumn} {
			if at, ok := o.rows.position[c]; ok && at < len(line.Cells) {
				line.Cells[at] = sheet.Cell{Kind: sheet.Text, Text: c.get(&row)}
			}
		}
		lines = append(lines, line)
	}
	for _, card := range f.Records {
		if _, missing := waiting[card.ICCSN.String()]; missing {
			return report.Msg("%s has no row for card %v", o.path, card.ICCSN).Advise(restoreList)
		}
	}
	o.only = lines
	o.Folders.allowed = append(slices.Clip(o.Folders.allowed), batch.RealPath(f.Scratch), f.Scratch)
	o.rows.sources = &sources{profiles: o.rows.sources.profiles, folders: o.Folders}
	return nil
}

// checkUnchanged holds a row against the card that was built from it.
func (o *Order) checkUnchanged(b *batch.Batch, row *Row, card *batch.Record) error {
	onCard, err := vsd.Parse(card.Card(b.Settings.Generation))
	if err != nil {
		return err
	}
	built := Row{
		ICCSN: row.ICCSN, NFD: row.NFD, DPE: row.DPE,
		Category: card.Category, VSD: row.category().Personal(onCard), Photo: string(card.Photo), CAN: card.CAN,
	}
	listed := *row
	listed.VSD = row.category().Personal(o.rows.states(row).before)
	for _, c := range columns {
		if c.get(&listed) != c.get(&built) {
			return report.Msg("%s is %q, but card %v was built with %q", c.Name, c.get(&listed), card.ICCSN, c.get(&built)).Advise(restoreList)
		}
	}
	for _, cell := range row.Files() {
		if strings.HasPrefix(*cell, batch.InputsDir+"/") && filepath.IsLocal(*cell) {
			if _, err := b.ReadFile(*cell); err != nil {
				return err
			}
		}
	}
	return nil
}

// carryDocuments lets the row's own files name the successor's KVNR where they
// named the old one. A file that names anybody else is meant for a test, and stays.
func (o *Order) carryDocuments(f FollowUp, row *Row, r batch.Replacement) error {
	for _, c := range documentColumns {
		cell := c.get(row)
		if r.KVNR == r.SuccessorKVNR || !row.namesFile(c.kind, cell) {
			continue
		}
		xml, err := o.Folders.readDocument(cell)
		if err != nil {
			return err
		}
		info, err := nfdm.Inspect(c.kind, xml)
		if err != nil || info.KVNR != string(r.KVNR) {
			continue // the check of the row reports a faulty file
		}
		xml = bytes.ReplaceAll(xml, []byte(r.KVNR), []byte(r.SuccessorKVNR))
		if now, _ := nfdm.Inspect(c.kind, xml); info.Signed || now.KVNR != string(r.SuccessorKVNR) {
			return report.Msg("%s names the KVNR %s, and its signature or its encoding does not allow the successor's %s", cell, r.KVNR, r.SuccessorKVNR).
				Advise("put a file for the successor beside %s and name it in the card's cell %s, or use %s", batch.OrderFile, c.Name, option.KeepKVNR)
		}
		path := filepath.Join(f.Scratch, strconv.Itoa(row.Number), filepath.Base(o.Folders.Path(cell)))
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(path, xml, 0o600); err != nil {
			return err
		}
		c.set(row, path)
	}
	return nil
}

// narrowed yields the lines that [Order.Narrow] has kept.
func (o *Order) narrowed(yield func(sheet.Row, error) bool) {
	for _, line := range o.only {
		if !yield(line, nil) {
			return
		}
	}
}
