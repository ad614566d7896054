package sheet

import (
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

// workbook is an xlsx file (ECMA-376 Part 1, SpreadsheetML). It holds what the
// cells refer to; the cells themselves are streamed.
type workbook struct {
	archive archive
	names   []string          // of the worksheets
	parts   map[string]string // by worksheet name
	absent  []string          // the worksheets that are listed, but not in the archive
	tabs    TabNames
	renamed []string // the worksheets that repeat a name, as they are called here
	strings sharedStrings
	styles  []display
	// date1904 says that days count from 1904, as on old Macs.
	date1904 bool
	// uncalculated says that the workbook asks to be calculated when opened.
	// Programs that cannot calculate do that, and store 0 for every formula.
	uncalculated bool

	mu       sync.Mutex
	merged   map[string][]Range // of the worksheets that were read to their end
	unsorted map[string]bool    // of the small worksheets that were read
}

// unreadable words an error for whoever saved the workbook.
func unreadable(err error) error {
	if limit, ok := errors.AsType[limitError](err); ok {
		return limit
	}
	if disorder, ok := errors.AsType[orderError](err); ok {
		return disorder
	}
	return report.Msg("the workbook is damaged or incomplete (%w)", err).Advise("save or copy it again")
}

func openWorkbook(content *io.SectionReader) (*workbook, error) {
	a, err := openArchive(content)
	if err != nil {
		return nil, unreadable(err)
	}
	main, err := findWorkbook(a)
	if err != nil {
		return nil, err
	}
	w := &workbook{archive: a, parts: map[string]string{}, tabs: TabNames{}, merged: map[string][]Range{}, unsorted: map[string]bool{}}
	if err := w.load(main); err != nil {
		return nil, unreadable(err)
	}
	return w, nil
}

// findWorkbook returns the name of the workbook part, or says what else the archive is.
func findWorkbook(a archive) (string, error) {
	switch {
	case a["xl/workbook.xml"] != nil && a["_rels/.rels"] == nil:
		return "xl/workbook.xml", nil
	case a["mimetype"] != nil && a["_rels/.rels"] == nil:
		return "", wrongKind("an OpenDocument file (.ods)")
	case a["word/document.xml"] != nil:
		return "", wrongKind("a Word document")
	case a["_rels/.rels"] == nil:
		return "", wrongKind("a zip archive that is not a workbook")
	}
	rels, err := a.relationships("")
	if err != nil {
		return "", unreadable(err)
	}
	main, ok := targetOf(rels, "officeDocument")
	if !ok {
		return "", unreadable(report.Errorf("it names no main part"))
	}
	if path.Ext(main) == ".bin" {
		return "", wrongKind("a binary workbook (.xlsb)")
	}
	return main, nil
}

func (w *workbook) load(main string) error {
	rels, err := w.archive.relationships(main)
	if err != nil {
		return err
	}
	if err := w.loadMain(main, rels); err != nil {
		return err
	}
	if len(w.names) == 0 {
		return report.Errorf("it has no worksheet")
	}
	// Both parts are optional. A cell that refers to a missing text is an error of its own.
	if part, ok := targetOf(rels, "styles"); ok && w.archive.part(part) != nil {
		if w.styles, err = loadStyles(w.archive, part); err != nil {
			return err
		}
	}
	if part, ok := targetOf(rels, "sharedStrings"); ok && w.archive.part(part) != nil {
		err = w.archive.parse(part, "sst", w.strings.read)
	}
	return err
}

func (w *workbook) loadMain(main string, rels []relationship) error {
	byID := map[string]relationship{}
	for _, r := range rels {
		byID[r.id] = r
	}
	return w.archive.parseSmall(main, "workbook", func(s *scanner) (err error) {
		switch {
		case s.is("workbookPr"):
			w.date1904, err = s.flag("date1904")
		case s.is("calcPr"):
			w.uncalculated, err = s.flag("fullCalcOnLoad")
		case s.is("sheets"):
			err = s.each("sheet", func() error { return w.addSheet(s, byID) })
		}
		return err
	})
}

func (w *workbook) addSheet(s *scanner, byID map[string]relationship) error {
	stated := unescape(string(s.attribute("name")))
	name := w.tabs.Next(stated)
	var id string
	for _, a := range s.attributes {
		if string(localName(a.name)) == "id" {
			id = string(a.value)
		}
	}
	switch r := byID[id]; {
	case id == "": // a module of macros, which Excel lists among the sheets
	case r.target == "":
		return report.Errorf("sheet %q has no part", name)
	case r.kind != "worksheet": // a chart, a dialog or macros on a tab of their own
	case w.archive.part(r.target) == nil:
		w.absent = append(w.absent, name)
	default:
		w.names = append(w.names, name)
		w.parts[name] = r.target
		if name != stated {
			w.renamed = append(w.renamed, name)
		}
	}
	return nil
}

func (w *workbook) sheets() []string { return slices.Clone(w.names) }

func (w *workbook) warning() report.Message {
	var all []report.Message
	if len(w.absent) > 0 {
		all = append(all, report.Msg("the workbook lists sheets that it does not hold: %s", report.List(", ", w.absent)))
	}
	if len(w.renamed) > 0 {
		all = append(all, report.Msg("the workbook has sheets of one name, and the later ones are read as %s", report.List(", ", w.renamed)))
	}
	if all == nil {
		return report.Message{}
	}
	return report.Msg("%v", report.List("; ", all)).Advise("look whether anything is missing")
}

// TabNames tells apart the sheets of one name. It counts the uses of each name.
type TabNames map[string]int

// Next returns what the next tab is called: by its own name, or as in "Karten (2)".
func (uses TabNames) Next(stated string) string {
	name := stated
	for uses[name] > 0 {
		uses[stated]++
		name = fmt.Sprintf("%s (%d)", stated, uses[stated])
	}
	uses[name]++
	return name
}
