package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"sync"
)

// workbook is an xlsx file (ECMA-376 Part 1, SpreadsheetML). It holds what the
// cells refer to; the cells themselves are streamed.
type workbook struct {
	archive archive
	names   []string          // of the worksheets
	parts   map[string]string // by worksheet name
	strings []string
	styles  []display
	// date1904 says that days count from 1904, as on old Macs.
	date1904 bool
	// uncalculated says that the workbook asks to be calculated when opened.
	// Programs that cannot calculate do that, and store 0 for every formula.
	uncalculated bool

	mu     sync.Mutex
	merged map[string][]Range // of the worksheets that were read to their end
}

// workbookXML is what matters of the workbook part.
type workbookXML struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or incomplete (%w); save or copy it again", err)
}

func openWorkbook(content *io.SectionReader) (*workbook, error) {
	a, err := openArchive(content)
	if err != nil {
		return nil, damaged(err)
	}
	main, err := findWorkbook(a)
	if err != nil {
		return nil, err
	}
	w := &workbook{archive: a, parts: map[string]string{}, merged: map[string][]Range{}}
	if err := w.load(main); err != nil {
		return nil, damaged(err)
	}
	return w, nil
}

// findWorkbook returns the name of the workbook part, or says what else the archive is.
func findWorkbook(a archive) (string, error) {
	switch {
	case a["mimetype"] != nil:
		return "", wrongKind("an OpenDocument file (.ods)")
	case a["word/document.xml"] != nil:
		return "", wrongKind("a Word document")
	case a["_rels/.rels"] == nil:
		return "", wrongKind("a zip archive, but no workbook")
	}
	rels, err := a.relationships("")
	if err != nil {
		return "", damaged(err)
	}
	i := slices.IndexFunc(rels, func(r relationship) bool { return r.Type == "officeDocument" })
	if i < 0 {
		return "", damaged(errors.New("it names no main part"))
	}
	if path.Ext(rels[i].Target) == ".bin" {
		return "", wrongKind("a binary workbook (.xlsb)")
	}
	return rels[i].Target, nil
}

func (w *workbook) load(main string) error {
	doc, err := decode[workbookXML](w.archive, main, "workbook")
	if err != nil {
		return err
	}
	w.date1904, w.uncalculated = doc.Properties.Date1904, doc.Calculation.OnLoad
	rels, err := w.archive.relationships(main)
	if err != nil {
		return err
	}
	for _, r := range rels {
		switch r.Type {
		case "sharedStrings":
			err = w.loadStrings(r.Target)
		case "styles":
			w.styles, err = loadStyles(w.archive, r.Target)
		}
		if err != nil {
			return err
		}
	}
	return w.listSheets(doc, rels)
}

func (w *workbook) listSheets(doc workbookXML, rels []relationship) error {
	for _, s := range doc.Sheets {
		name := unescape(s.Name)
		i := slices.IndexFunc(rels, func(r relationship) bool { return r.ID == s.ID })
		switch {
		case i < 0:
			return fmt.Errorf("sheet %q has no part", name)
		case slices.Contains(w.names, name):
			return fmt.Errorf("sheet %q is there twice", name)
		case rels[i].Type == "worksheet": // and not a chart on a tab of its own
			w.names = append(w.names, name)
			w.parts[name] = rels[i].Target
		}
	}
	if len(w.names) == 0 {
		return errors.New("it has no worksheet")
	}
	return nil
}

func (w *workbook) loadStrings(part string) error {
	return w.archive.parse(part, "sst", func(d *xml.Decoder, _ xml.StartElement) error {
		return each(d, "si", func(xml.StartElement) error {
			s, err := richText(d)
			w.strings = append(w.strings, s)
			return err
		})
	})
}

func (w *workbook) sheets() []string { return slices.Clone(w.names) }
