package edit

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// boxes is a sheet's VML drawing. It holds the box of each note, without which
// Excel does not show the note, beside controls and embedded objects.
type boxes struct {
	root   *node
	byCell map[Cell]*node
	// lastID is the number of the last shape that was added.
	lastID int
}

const (
	// blockSize is how many shape numbers a drawing claims at a time.
	blockSize = 1024

	boxType = `<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">` +
		`<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>`
	boxFormat = `<v:shape id="_x0000_s%d" type="#_x0000_t202" style="position:absolute;width:270pt;height:%dpt;visibility:hidden" fillcolor="#ffffe1" o:insetmode="auto">` +
		`<v:fill color2="#ffffe1"/><v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/><v:textbox><div style="text-align:left"/></v:textbox>` +
		`<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:Anchor>%d, 15, %d, 2, %d, 15, %d, 2</x:Anchor>` +
		`<x:AutoFill>False</x:AutoFill><x:Row>%d</x:Row><x:Column>%d</x:Column></x:ClientData></v:shape>`

	// The size of a box.
	boxColumns    = 4
	lineLength    = 45
	maxLines      = 30
	pointsPerLine = 15
)

func (s *Sheet) loadBoxes() *boxes {
	if s.notes.boxes != nil {
		return s.notes.boxes
	}
	b := s.book
	reference := s.root().ensure("<legacyDrawing/>", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "webPublishItems", "tableParts", "extLst")
	l := b.linkWithID(s.part, reference.get("*:id"))
	if b.part(l.target) == nil {
		l = b.attach(s.part, "vmlDrawing", "xl/drawings/vmlDrawing%d.vml", "vmlDrawing", "<xml/>")
		reference.unset("*:id")
		b.refer(s.root(), reference, l)
	}
	all := &boxes{root: b.root(l.target), byCell: map[Cell]*node{}}
	for _, shape := range all.root.children() {
		if data := shape.child("ClientData"); data.get("ObjectType") == "Note" {
			row, _ := strconv.Atoi(strings.TrimSpace(data.child("Row").text()))
			column, _ := strconv.Atoi(strings.TrimSpace(data.child("Column").text()))
			all.byCell[Cell{row + 1, column}] = shape
		}
	}
	s.notes.boxes = all
	return all
}

func (s *Sheet) removeBox(at Cell) {
	all := s.loadBoxes()
	box := all.byCell[at]
	all.root.remove(func(shape *node) bool { return shape == box })
	delete(all.byCell, at)
}

func (s *Sheet) addBox(at Cell, text string) {
	s.removeBox(at) // one that has lost its note
	all := s.loadBoxes()
	if all.lastID == 0 || (all.lastID+1)%blockSize == 0 {
		all.claim(s.book.nextBlock())
	}
	all.lastID++
	height := 1
	for line := range strings.Lines(text) {
		height = min(height+1+len(line)/lineLength, maxLines)
	}
	left, top := min(at.Column+1, sheet.LastColumn-boxColumns), min(at.Row-1, sheet.LastRow-1-height)
	box := fmt.Sprintf(boxFormat, all.lastID, height*pointsPerLine, left, top, left+boxColumns, top+height, at.Row-1, at.Column)
	all.byCell[at] = all.root.insert(len(all.root.children()), element(box))
}

// claim readies the drawing for boxes with the numbers of a block.
func (all *boxes) claim(block int) {
	root := all.root
	for _, namespace := range [][2]string{{"v", "vml"}, {"o", "office:office"}, {"x", "office:excel"}} {
		root.set("xmlns:"+namespace[0], "urn:schemas-microsoft-com:"+namespace[1])
	}
	if root.child("shapelayout") == nil {
		root.insert(0, element(`<o:shapelayout v:ext="edit"/>`))
	}
	blocks := root.child("shapelayout").ensure(`<idmap v:ext="edit"/>`)
	blocks.set("data", strings.TrimPrefix(fmt.Sprint(blocks.get("data"), ",", block), ","))
	if !slices.ContainsFunc(root.kids, func(n *node) bool { return n.get("id") == element(boxType).get("id") }) {
		root.insert(len(root.kids), element(boxType))
	}
	all.lastID = block * blockSize
}

var (
	shapeID     = regexp.MustCompile(`_x0000_s(\d{1,9})`)
	blockNumber = regexp.MustCompile(`\d{1,6}`)
)

// nextBlock returns a block of shape numbers that no drawing of the workbook uses.
func (b *Book) nextBlock() int {
	if b.lastBlock == 0 {
		for _, p := range b.parts {
			if strings.HasSuffix(sheet.PartKey(p.name), ".vml") && p.load() == nil {
				b.lastBlock = max(b.lastBlock, lastBlockOf(p))
			}
		}
	}
	b.lastBlock++
	return b.lastBlock
}

func lastBlockOf(drawing *part) (last int) {
	for _, m := range shapeID.FindAllStringSubmatch(drawing.original, -1) {
		id, _ := strconv.Atoi(m[1])
		last = max(last, id/blockSize)
	}
	claimed := drawing.document.kids[0].child("shapelayout").child("idmap").get("data")
	for _, digits := range blockNumber.FindAllString(claimed, -1) {
		block, _ := strconv.Atoi(digits)
		last = max(last, block)
	}
	return last
}
