package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// archive holds the parts of a workbook by their names in lower case, since
// letter case does not count in them (ECMA-376 Part 2).
type archive map[string]*zip.File

func openArchive(content *io.SectionReader) (archive, error) {
	z, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, err
	}
	a := archive{}
	for _, f := range z.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		if a[name] != nil {
			return nil, fmt.Errorf("%s is there twice", f.Name)
		}
		a[name] = f
	}
	return a, nil
}

// parse checks the root element of a part and has content read it to its end
// tag. It then reads on, because the checksum is compared only at the very end.
func (a archive) parse(name, root string, content func(*xml.Decoder, xml.StartElement) error) error {
	f := a[strings.ToLower(name)]
	if f == nil {
		return fmt.Errorf("%s is missing", name)
	}
	r, err := f.Open()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer func() { _ = r.Close() }()
	d, found := xml.NewDecoder(r), false
	err = children(d, func(e xml.StartElement) error {
		if found || e.Name.Local != root {
			return fmt.Errorf("unexpected element <%s>", e.Name.Local)
		}
		found = true
		return content(d, e)
	})
	switch {
	case !errors.Is(err, io.EOF):
		return fmt.Errorf("%s: %w", name, err)
	case !found:
		return fmt.Errorf("%s has no element <%s>", name, root)
	}
	return nil
}

// decode unmarshals a small part.
func decode[T any](a archive, name, root string) (T, error) {
	var v T
	err := a.parse(name, root, func(d *xml.Decoder, e xml.StartElement) error { return d.DecodeElement(&v, &e) })
	return v, err
}

// relationship leads from one part to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relationships returns those of a part, or for "" those of the archive. Target
// is a part's full name, and Type only the last word of its URI, which the
// strict and the transitional form of the standard share.
func (a archive) relationships(part string) ([]relationship, error) {
	dir, file := path.Split(part)
	doc, err := decode[struct {
		List []relationship `xml:"Relationship"`
	}](a, dir+"_rels/"+file+".rels", "Relationships")
	for i, r := range doc.List {
		target, absolute := strings.CutPrefix(r.Target, "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		doc.List[i] = relationship{r.ID, path.Base(r.Type), target}
	}
	return doc.List, err
}

// children calls visit for each child of the open element, up to its end tag.
// visit must read its element to the end.
func children(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for {
		token, err := d.Token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if err := visit(t); err != nil {
				return err
			}
		case xml.EndElement:
			return nil
		}
	}
}

// each is children for those of one name; it skips the others.
func each(d *xml.Decoder, name string, visit func(xml.StartElement) error) error {
	return children(d, func(e xml.StartElement) error {
		if e.Name.Local != name {
			return d.Skip()
		}
		return visit(e)
	})
}

// characters reads the text of the open element, up to its end tag.
func characters(d *xml.Decoder) (string, error) {
	var text strings.Builder
	for {
		token, err := d.Token()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.CharData:
			text.Write(t)
		case xml.StartElement:
			return "", fmt.Errorf("unexpected element <%s> in a text", t.Name.Local)
		case xml.EndElement:
			return text.String(), nil
		}
	}
}

// attribute returns the value of an attribute with no prefix, or "".
func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name == (xml.Name{Local: name}) {
			return a.Value
		}
	}
	return ""
}
