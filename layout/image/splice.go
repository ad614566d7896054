package image

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

// source is a document's bytes, and where each of its elements stands in them.
type source struct {
	data   []byte
	places map[*xmldoc.Node]place
}

// place has the offsets of an element's tags. The content is data[open:close].
type place struct{ start, open, close, end int }

// An edit replaces data[from:to] by ASCII text.
type edit struct {
	from, to int
	text     string
}

var errNotASCII = report.Msg("a template must be in an encoding that extends ASCII").Advise("save it as UTF-8")

// locate pairs the elements below root with the tags in data, from which root was parsed.
func locate(data []byte, root *xmldoc.Node) (source, error) {
	// With its other bytes masked, the document reads the same in any such encoding.
	masked := bytes.Clone(data)
	for i, b := range masked {
		if b >= utf8.RuneSelf {
			masked[i] = 'x'
		}
	}
	tokens := xml.NewDecoder(bytes.NewReader(masked))
	tokens.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	s := source{data, map[*xmldoc.Node]place{}}
	return s, s.scan(tokens, root)
}

func (s source) scan(tokens *xml.Decoder, n *xmldoc.Node) (err error) {
	var p place
	if p.start, p.open, err = next[xml.StartElement](tokens); err != nil {
		return err
	}
	for _, child := range n.Children {
		if err := s.scan(tokens, child); err != nil {
			return err
		}
	}
	p.close, p.end, err = next[xml.EndElement](tokens)
	s.places[n] = p
	return err
}

// next returns the offsets around the next tag of a kind.
func next[Tag xml.StartElement | xml.EndElement](tokens *xml.Decoder) (from, to int, err error) {
	for {
		from = int(tokens.InputOffset())
		token, err := tokens.RawToken()
		if err != nil {
			return 0, 0, errNotASCII
		}
		if _, ok := token.(Tag); ok {
			return from, int(tokens.InputOffset()), nil
		}
	}
}

// replaceContent gives an element new content, and keeps its attributes.
func (s source) replaceContent(n *xmldoc.Node, content string) edit {
	p := s.places[n]
	if p.close < p.end {
		return edit{p.open, p.close, content}
	}
	tag := s.data[p.start+len("<") : p.open]
	name := tag[:bytes.IndexAny(tag, xmldoc.Space+"/")]
	return edit{p.open - len("/>"), p.open, ">" + content + "</" + string(name) + ">"}
}

func (s source) insertAfter(n *xmldoc.Node, text string) edit {
	end := s.places[n].end
	return edit{end, end, text}
}

// apply returns a copy of the document with edits that do not overlap.
func (s source) apply(edits []edit) []byte {
	slices.SortStableFunc(edits, func(a, b edit) int { return a.from - b.from })
	out, done := make([]byte, 0, len(s.data)), 0
	for _, e := range edits {
		out, done = append(append(out, s.data[done:e.from]...), e.text...), e.to
	}
	return append(out, s.data[done:]...)
}
