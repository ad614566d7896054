package annotate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A place is a cell of a sheet, such as B7.
type place struct{ sheet, cell string }

// notes are the comments of a workbook's cells.
type notes map[place]excelize.Comment

func (n notes) places() []place {
	return slices.SortedFunc(maps.Keys(n), func(a, b place) int {
		return cmp.Or(cmp.Compare(a.sheet, b.sheet), cmp.Compare(a.cell, b.cell))
	})
}

func textOf(note excelize.Comment) string {
	text := note.Text
	for _, run := range note.Paragraph {
		text += run.Text
	}
	return text
}

const contentTypes = "[Content_Types].xml"

var (
	commentsOverride = regexp.MustCompile(`<Override\s[^>]*spreadsheetml\.comments\+xml[^>]*>`)
	partName         = regexp.MustCompile(`PartName="/([^"]*)"`)
	relationshipID   = regexp.MustCompile(`\sId="([^"]*)"`)
	shape            = regexp.MustCompile(`(?s)<(?:\w+:)?shape\s.*?</(?:\w+:)?shape>`)
)

// takeNotes returns all notes, and removes them with their parts. Excelize
// cannot add to or delete from the notes that other programs wrote: it counts on
// its own names for parts and shapes. No sheet may have been loaded yet.
func takeNotes(book *excelize.File) (notes, error) {
	all := notes{}
	for _, name := range book.GetSheetList() {
		list, err := book.GetComments(name)
		if err != nil {
			return nil, err
		}
		for _, note := range list {
			all[place{name, note.Cell}] = note
		}
	}
	clear(book.Comments)
	for _, override := range commentsOverride.FindAll(part(book, contentTypes), -1) {
		if name := partName.FindSubmatch(override); name != nil {
			removePart(book, string(name[1]))
		}
	}
	for _, name := range partNames(book, "xl/drawings/", ".vml") {
		removeBoxes(book, name)
	}
	return all, nil
}

// removeBoxes removes the notes' boxes from a drawing, and the drawing unless it
// has buttons or pictures too.
func removeBoxes(book *excelize.File, name string) {
	rest := shape.ReplaceAllFunc(part(book, name), func(s []byte) []byte {
		if bytes.Contains(s, []byte(`ObjectType="Note"`)) {
			return nil
		}
		return s
	})
	if !shape.Match(rest) {
		removePart(book, name)
		return
	}
	book.Pkg.Store(name, rest)
	// Excelize numbers a new drawing by counting the parts with comments. Entries
	// without content, which it does not write, make it count past this one.
	number, _ := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(path.Base(name), "vmlDrawing"), ".vml"))
	for i := range min(number, maxDrawings) {
		book.Comments["xl/comments"+strconv.Itoa(i+1)+".xml"] = nil
	}
}

// maxDrawings is far more than a workbook has.
const maxDrawings = 1000

// removePart removes a part, and what leads to it from the worksheets.
func removePart(book *excelize.File, name string) {
	book.Pkg.Delete(name)
	cut(book, contentTypes, `<Override\s[^>]*"/`+regexp.QuoteMeta(name)+`"[^>]*>(?:</Override>)?`)
	book.ContentTypes = nil
	for _, rels := range partNames(book, worksheets, ".rels") {
		removed := cut(book, rels, `<Relationship\s[^>]*/`+regexp.QuoteMeta(path.Base(name))+`"[^>]*>(?:</Relationship>)?`)
		if id := relationshipID.FindSubmatch(removed); id != nil {
			book.Relationships.Delete(rels)
			cut(book, worksheets+strings.TrimSuffix(path.Base(rels), ".rels"),
				`<legacyDrawing\s[^>]*"`+regexp.QuoteMeta(string(id[1]))+`"[^>]*>(?:</legacyDrawing>)?`)
		}
	}
}

// cut removes the first match of a pattern from a part, and returns it.
func cut(book *excelize.File, name, pattern string) []byte {
	content := part(book, name)
	match := regexp.MustCompile(pattern).Find(content)
	if match != nil {
		book.Pkg.Store(name, bytes.Replace(content, match, nil, 1))
	}
	return match
}

// The size of a note's box, in pixels, and the characters in one of its lines.
const (
	noteWidth  = 360
	lineHeight = 18
	lineLength = 50
	maxLines   = 30
)

func putNotes(ctx context.Context, book *excelize.File, all notes) error {
	for _, at := range all.places() {
		note, lines := all[at], 1
		for line := range strings.Lines(textOf(note)) {
			lines += 1 + len(line)/lineLength
		}
		note.Cell, note.Width, note.Height = at.cell, noteWidth, uint(min(lines, maxLines)*lineHeight)
		if err := errors.Join(ctx.Err(), book.AddComment(at.sheet, note)); err != nil {
			return err
		}
	}
	return nil
}
