// Package edit changes a workbook that somebody else has made. It copies the
// archive part by part and splices its changes into the XML, so that every other
// byte stays as it was, whether this package understands it or not.
//
// The methods that make changes return no error. If a change cannot be made
// without damage, Write says why and writes nothing.
package edit

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// MaxSize bounds the unpacked workbook, in bytes, since its changed parts are held in memory.
const MaxSize = 64 << 20

// ErrTooLarge refuses a workbook for its size.
var ErrTooLarge = report.Errorf("a workbook is edited or annotated only up to %d MiB, unpacked", MaxSize>>20)

// A Book is a workbook that is being changed.
type Book struct {
	archive
	main   string
	sheets map[string]*Sheet // by the name of their part
	styles *styles
	// lastBlock is the highest block of shape numbers in any drawing, or 0 until that is needed.
	lastBlock int
}

// Open reads a workbook that [sheet.Open] accepts.
func Open(path string) (*Book, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > MaxSize {
		return nil, ErrTooLarge
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(content)
}

// Parse is [Open] for the content of a file.
func Parse(content []byte) (*Book, error) {
	source, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	b := &Book{archive: archive{source: source, byKey: map[string]*part{}}, sheets: map[string]*Sheet{}}
	room := uint64(MaxSize)
	for _, f := range source.File {
		if f.UncompressedSize64 > room {
			return nil, ErrTooLarge
		}
		room -= f.UncompressedSize64
		if b.part(f.Name) == nil { // a second copy would contradict a changed first one
			b.keep(&part{name: f.Name, file: f})
		}
	}
	if len(b.linksOfKind("", "origin")) > 0 {
		return nil, report.Msg("the workbook has a digital signature, which no change can keep").Advise("use a copy without the signature")
	}
	b.main = "xl/workbook.xml"
	if main := b.linksOfKind("", "officeDocument"); len(main) > 0 {
		b.main = main[0].target
	}
	return b, b.err
}

// tabs returns the list of all sheets, those with only a chart too.
func (b *Book) tabs() *node { return b.root(b.main).ensure("<sheets/>") }

// tabIndex finds a tab by the name that [sheet.Book.Sheets] gives it, or else in any letter case.
func (b *Book) tabIndex(name string) int {
	names := sheet.TabNames{}
	for i, tab := range b.tabs().children() {
		if names.Next(tab.get("name")) == name {
			return i
		}
	}
	return slices.IndexFunc(b.tabs().children(), func(tab *node) bool { return strings.EqualFold(tab.get("name"), name) })
}

func (b *Book) linkOf(tab *node) link { return b.linkWithID(b.main, tab.get("*:id")) }

func (b *Book) sheetOf(tab *node) *Sheet {
	name := b.linkOf(tab).target
	if b.sheets[name] == nil {
		b.sheets[name] = &Sheet{book: b, tab: tab, part: name}
	}
	return b.sheets[name]
}

// Sheets returns the worksheets.
func (b *Book) Sheets() (all []*Sheet) {
	for _, tab := range b.tabs().children() {
		if b.linkOf(tab).kind == "worksheet" {
			all = append(all, b.sheetOf(tab))
		}
	}
	return all
}

// Sheet returns the sheet of a name.
func (b *Book) Sheet(name string) (*Sheet, error) {
	i := b.tabIndex(name)
	if i < 0 {
		return nil, report.Errorf("there is no sheet %q", name)
	}
	return b.sheetOf(b.tabs().kids[i]), nil
}

// newRoot returns the root of a new part in the workbook's namespace.
func (b *Book) newRoot(name, content string) string {
	root := b.root(b.main)
	prefix := strings.TrimSuffix(root.fullName(), root.name())
	namespace := root.get(strings.TrimSuffix("xmlns:"+prefix, ":"))
	return fmt.Sprintf(`<%s xmlns="%s">%s</%[1]s>`, name, sheet.Escape(namespace), content)
}

// AddSheet adds an empty sheet after the others. The widths of its first columns are in characters.
func (b *Book) AddSheet(name string, widths ...float64) *Sheet {
	s := b.addSheet(name, `<dimension ref="A1"/><sheetData/>`)
	for i, width := range widths {
		s.root().ensure("<cols/>", "sheetData").add(fmt.Sprintf(`<col min="%d" max="%[1]d" width="%g" customWidth="1"/>`, i+1, width))
	}
	return s
}

func (b *Book) addSheet(name, content string) *Sheet {
	if b.tabIndex(name) >= 0 {
		b.fail(report.Errorf("there is a sheet %q already", name))
	}
	l := b.attach(b.main, "worksheet", "xl/worksheets/sheet%d.xml", "spreadsheetml.worksheet+xml", b.newRoot("worksheet", content))
	tab := b.tabs().add(fmt.Sprintf(`<sheet name="%s" sheetId="%d"/>`, sheet.Escape(name), highest(b.tabs(), "sheetId")+1))
	b.refer(b.root(b.main), tab, l)
	return b.sheetOf(tab)
}

// highest returns the highest value of an attribute among the children.
func highest(list *node, attribute string) (n int) {
	for _, kid := range list.children() {
		n = max(n, kid.number(attribute))
	}
	return n
}

// RemoveSheet removes a sheet, if there is one of that name.
func (b *Book) RemoveSheet(name string) {
	index := b.tabIndex(name)
	if index < 0 {
		return
	}
	root, tab := b.root(b.main), b.tabs().kids[index]
	b.unchain(tab, func(string) bool { return true })
	delete(b.sheets, b.linkOf(tab).target)
	b.detach(b.main, b.linkOf(tab))
	b.tabs().remove(func(n *node) bool { return n == tab })

	// Names and views know a sheet by its position.
	names := root.child("definedNames")
	names.remove(func(n *node) bool { return n.get("localSheetId") == fmt.Sprint(index) })
	if len(names.children()) == 0 {
		root.remove(named("definedNames"))
	}
	firstShown := max(0, slices.IndexFunc(b.tabs().kids, func(n *node) bool { return n.get("state") == "" || n.get("state") == "visible" }))
	for _, n := range slices.Concat(names.children(), root.child("bookViews").children()) {
		for _, attribute := range []string{"localSheetId", "activeTab", "firstSheet"} {
			if at := n.number(attribute); at > index {
				n.setNumber(attribute, at-1)
			} else if at == index && n.get(attribute) != "" {
				n.setNumber(attribute, firstShown)
			}
		}
	}
}

// Show makes the workbook open with the sheet. No other stays selected, since
// Excel would type into all selected sheets at once.
func (s *Sheet) Show() {
	b := s.book
	b.root(b.main).ensure("<bookViews/>", "sheets").ensure("<workbookView/>").setNumber("activeTab", slices.Index(b.tabs().children(), s.tab))
	for _, tab := range b.tabs().kids {
		if l := b.linkOf(tab); b.part(l.target) != nil {
			for _, view := range b.root(l.target).child("sheetViews").children() {
				if view.flag("tabSelected") {
					view.unset("tabSelected")
				}
			}
		}
	}
	s.root().ensure("<sheetViews/>", "sheetFormatPr", "cols", "sheetData").ensure(`<sheetView workbookViewId="0"/>`).set("tabSelected", "1")
}
