package edit

import (
	"archive/zip"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// An archive is the package of a workbook (ECMA-376 Part 2).
type archive struct {
	source *zip.Reader
	parts  []*part
	byKey  map[string]*part
	// relations is the namespace of relationships, which the strict form of the standard has its own of.
	relations string
	// err is the first reason why the workbook cannot be written.
	err error
}

// A part is a file in the archive. It is unpacked only when it is needed.
type part struct {
	name     string
	file     *zip.File // nil for a new part
	original string
	encoding encoding.Encoding
	document *node
}

const contentTypes = "[Content_Types].xml"

// part returns the part of a name, or nil.
func (a *archive) part(name string) *part { return a.byKey[sheet.PartKey(name)] }

func (a *archive) fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

func (a *archive) keep(p *part) {
	a.parts, a.byKey[sheet.PartKey(p.name)] = append(a.parts, p), p
}

// root returns the root element of a part. If it has none, the archive has
// failed, and the element is one that is never written.
func (a *archive) root(name string) *node {
	p := a.part(name)
	err := report.Errorf("it is missing")
	if p != nil {
		err = p.load()
	}
	if err != nil {
		a.fail(report.Msg("the workbook's part %s cannot be changed: %w", name, err).Advise("save the workbook again"))
		return element("<none/>")
	}
	return p.document.kids[0]
}

func (p *part) load() error {
	if p.document != nil {
		return nil
	}
	r, err := p.file.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	content, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	p.encoding = encodingOf(content)
	if content, err = p.encoding.NewDecoder().Bytes(content); err != nil {
		return err
	}
	p.original = string(content)
	kids, rest, ok := split(p.original)
	if !ok || len(kids) != 1 {
		return report.Errorf("it is not well-formed XML")
	}
	p.document = &node{kids: kids, rest: rest}
	return nil
}

// encodingOf tells UTF-16 from UTF-8. A byte order mark stays in the text.
func encodingOf(content []byte) encoding.Encoding {
	switch string(content[:min(2, len(content))]) {
	case "\xFF\xFE", "<\x00":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "\xFE\xFF", "\x00<":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}

func (a *archive) create(name, xml string) {
	root := element(xml)
	root.before = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	a.keep(&part{name: name, encoding: encoding.Nop, document: &node{kids: []*node{root}}})
}

// A link is a relationship from one part to another.
type link struct{ id, kind, target string }

func linksPart(owner string) string {
	dir, file := path.Split(owner)
	return dir + "_rels/" + file + ".rels"
}

// links returns the relationships of a part, or for "" those of the archive.
func (a *archive) links(owner string) (list []link) {
	if a.part(linksPart(owner)) == nil {
		return nil
	}
	for _, r := range a.root(linksPart(owner)).children() {
		target, absolute := strings.CutPrefix(strings.ReplaceAll(r.get("Target"), `\`, "/"), "/")
		if !absolute {
			target = path.Join(path.Dir(owner), target)
		}
		kind := path.Base(r.get("Type"))
		if kind == "worksheet" {
			a.relations = strings.TrimSuffix(r.get("Type"), "/"+kind)
		}
		list = append(list, link{r.get("Id"), kind, target})
	}
	return list
}

// linksOfKind leaves out the links to parts that are missing.
func (a *archive) linksOfKind(owner, kind string) []link {
	return slices.DeleteFunc(a.links(owner), func(l link) bool { return l.kind != kind || a.part(l.target) == nil })
}

func (a *archive) linkWithID(owner, id string) link {
	for _, l := range a.links(owner) {
		if l.id == id {
			return l
		}
	}
	return link{}
}

// attach adds a part. Its name is the pattern with the first free number.
func (a *archive) attach(owner, kind, pattern, contentType, xml string) link {
	for _, old := range a.links(owner) {
		if old.kind == kind && kind != "worksheet" && a.part(old.target) == nil {
			a.detach(owner, old) // the new part takes the place of a missing one
		}
	}
	l := link{kind: kind}
	leadsThere := func(other link) bool { return sheet.PartKey(other.target) == sheet.PartKey(l.target) } // if only to a missing part
	for n := 1; l.target == "" || a.part(l.target) != nil || slices.ContainsFunc(a.links(owner), leadsThere); n++ {
		l.target = fmt.Sprintf(pattern, n)
	}
	for n := len(a.links(owner)) + 1; l.id == "" || a.linkWithID(owner, l.id).id != ""; n++ {
		l.id = fmt.Sprint("rId", n)
	}
	a.create(l.target, xml)
	a.undeclare(l.target)
	a.root(contentTypes).add(`<Override PartName="/` + l.target + `" ContentType="application/vnd.openxmlformats-officedocument.` + contentType + `"/>`)
	if a.part(linksPart(owner)) == nil {
		a.create(linksPart(owner), `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>`)
	}
	target := "/" + l.target
	if strings.HasPrefix(owner, "xl/") {
		target = strings.Repeat("../", strings.Count(owner, "/")-1) + strings.TrimPrefix(l.target, "xl/")
	}
	r := a.root(linksPart(owner)).add(`<Relationship Id="` + l.id + `"/>`)
	r.set("Type", a.relations+"/"+kind)
	r.set("Target", target)
	return l
}

// detach removes a part and what leads to it.
func (a *archive) detach(owner string, l link) {
	a.root(linksPart(owner)).remove(func(r *node) bool { return r.get("Id") == l.id })
	for _, name := range []string{l.target, linksPart(l.target)} {
		a.undeclare(name)
		a.parts = slices.DeleteFunc(a.parts, func(p *part) bool { return p == a.part(name) })
		delete(a.byKey, sheet.PartKey(name))
	}
}

func (a *archive) undeclare(name string) {
	a.root(contentTypes).remove(func(n *node) bool { return sheet.PartKey(n.get("PartName")) == sheet.PartKey(name) })
}

// refer makes an element under root name a link.
func (a *archive) refer(root, n *node, l link) {
	if root.get("xmlns:r") != a.relations {
		n.set("xmlns:r", a.relations)
	}
	n.set("r:id", l.id)
}

// Write writes the workbook, or says why a change could not be made.
func (a *archive) Write(w io.Writer) error {
	if a.err != nil {
		return a.err
	}
	out := zip.NewWriter(w)
	if err := out.SetComment(a.source.Comment); err != nil {
		return err
	}
	for _, p := range a.parts {
		if err := p.write(out); err != nil {
			return err
		}
	}
	return out.Close()
}

func (p *part) write(out *zip.Writer) error {
	text := p.original
	if p.document != nil {
		text = p.document.String()
	}
	if text == p.original {
		if strings.HasSuffix(p.name, "/") { // Copy refuses a folder's entry that is packed
			_, err := out.Create(p.name)
			return err
		}
		return out.Copy(p.file)
	}
	content, err := p.encoding.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return err
	}
	earliest := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC) // that zip can state
	w, err := out.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: earliest})
	if err != nil {
		return err
	}
	_, err = w.Write(content)
	return err
}
