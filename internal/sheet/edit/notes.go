package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// notes are the comments of a sheet's cells.
type notes struct {
	link   link
	root   *node // nil while there are none
	byCell map[Cell]*node
	// threads are the cells with a threaded comment. The note of such a cell is
	// a placeholder, which Excel does not show and writes anew.
	threads map[Cell]bool
	boxes   *boxes
}

func (s *Sheet) loadNotes() *notes {
	if s.notes != nil {
		return s.notes
	}
	n := &notes{byCell: map[Cell]*node{}, threads: map[Cell]bool{}}
	for _, l := range s.book.linksOfKind(s.part, "comments") {
		n.link, n.root = l, s.book.root(l.target)
	}
	for _, note := range n.root.child("commentList").children() {
		if at, ok := ParseCell(note.get("ref")); ok {
			n.byCell[at] = note
			n.threads[at] = strings.HasPrefix(entry(n.root.child("authors"), note.number("authorId")).text(), "tc=")
		}
	}
	for _, l := range s.book.linksOfKind(s.part, "threadedComment") {
		for _, comment := range s.book.root(l.target).children() {
			if at, ok := ParseCell(comment.get("ref")); ok {
				n.threads[at] = true
			}
		}
	}
	s.notes = n
	return n
}

// A Note is the text that a cell shows when the pointer rests on it.
type Note struct {
	Cell
	Text string
}

// Notes returns the notes of the sheet.
func (s *Sheet) Notes() (all []Note) {
	for _, note := range s.loadNotes().root.child("commentList").children() {
		if at, ok := ParseCell(note.get("ref")); ok {
			var text strings.Builder
			for _, t := range pieces(note.child("text")) {
				text.WriteString(t.text())
			}
			all = append(all, Note{at, text.String()})
		}
	}
	return all
}

// pieces returns the <t> elements of a formatted text.
func pieces(text *node) (all []*node) {
	for _, kid := range text.children() {
		switch kid.name() {
		case "t":
			all = append(all, kid)
		case "r":
			all = append(all, pieces(kid)...)
		}
	}
	return all
}

// TakesNote reports whether a cell can have a note. One with a threaded comment cannot.
func (s *Sheet) TakesNote(at Cell) bool { return !s.loadNotes().threads[at] }

// AddNote gives a note to a cell that takes one, or continues the note that it has after an empty line.
func (s *Sheet) AddNote(at Cell, author, text string) {
	n := s.loadNotes()
	note := n.byCell[at]
	if note == nil {
		note = s.newNote(at, author)
		s.addBox(at, text)
	} else {
		text = "\n\n" + text
	}
	body := note.ensure("<text/>", "commentPr")
	if len(pieces(body)) == 0 {
		body.add("<r><t/></r>", "rPh", "phoneticPr")
	}
	all := pieces(body)
	last := all[len(all)-1]
	last.open()
	last.set("xml:space", "preserve")
	last.rest += sheet.Escape(text)
}

func (s *Sheet) newNote(at Cell, author string) *node {
	n, b := s.notes, s.book
	if n.root == nil {
		n.link = b.attach(s.part, "comments", "xl/comments%d.xml", "spreadsheetml.comments+xml", b.newRoot("comments", ""))
		n.root = b.root(n.link.target)
	}
	list := n.root.ensure("<commentList/>", "extLst")
	authors := n.root.ensure("<authors/>", "commentList")
	id := slices.IndexFunc(authors.children(), func(a *node) bool { return a.text() == author })
	if id < 0 {
		id = len(authors.kids)
		authors.add("<author/>").setText(author)
	}
	n.byCell[at] = list.add(fmt.Sprintf(`<comment ref="%v" authorId="%d"/>`, at, id))
	return n.byCell[at]
}

// CutNote keeps the first bytes of a note's text, in their formats. If that is none, the note goes.
func (s *Sheet) CutNote(at Cell, keep int) {
	n := s.loadNotes()
	note := n.byCell[at]
	if note == nil {
		return
	}
	if keep == 0 {
		delete(n.byCell, at)
		n.root.child("commentList").remove(func(other *node) bool { return other == note })
		s.removeBox(at)
		if len(n.byCell) == 0 {
			s.book.detach(s.part, n.link)
			n.root = nil
		}
		return
	}
	body := note.child("text")
	for _, t := range pieces(body) {
		text := t.text()
		if len(text) > keep {
			t.setText(text[:keep])
		}
		keep = max(0, keep-len(text))
	}
	body.remove(func(run *node) bool { return run.name() == "r" && run.child("t").text() == "" })
}
