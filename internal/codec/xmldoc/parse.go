package xmldoc

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/report"
)

// MaxDepth is how deep elements may nest. A signed NFD needs about twelve.
const MaxDepth = 64

// Parse returns the root of a well-formed document in UTF-8, UTF-16 or the
// one-byte encoding that it declares. With an error, which names the offset, it
// returns the elements that start before the fault, if there are any; those
// that do not end before it have no text.
func Parse(doc []byte) (*Node, error) {
	src, badBytes := decode(doc)
	root, malformed := parse(src)
	return root, cmp.Or(badBytes, malformed)
}

func parse(src source) (*Node, error) {
	p := parser{offset: len(src.declaration)}
	tokens := xml.NewDecoder(strings.NewReader(src.body))
	for {
		start := tokens.InputOffset()
		token, err := tokens.RawToken()
		raw := src.body[start:tokens.InputOffset()]
		var syntax *xml.SyntaxError
		switch {
		case errors.Is(err, io.EOF):
			if err = p.finish(); err == nil {
				return p.root, nil
			}
		case errors.As(err, &syntax) && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
			err = report.Errorf("the document breaks off")
		case errors.As(err, &syntax):
			err = report.Errorf("%s", printable(syntax.Msg))
		case err == nil:
			err = p.take(token, raw)
		}
		if err != nil {
			line := 1 + strings.Count(src.declaration+src.body[:start], "\n")
			return p.root, report.Errorf("malformed XML at offset %d (line %d): %w", p.offset, line, err)
		}
		p.offset += utf8.RuneCountInString(raw)
	}
}

// printable makes a message that quotes a document safe for a terminal.
func printable(message string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return utf8.RuneError
	}, message)
}

// parser builds the tree, and checks what encoding/xml lets pass.
type parser struct {
	root   *Node
	open   []openElement
	offset int
}

type openElement struct {
	node *Node
	tag  xml.Name // with the prefix in Space
	text []byte
}

func (p *parser) take(token xml.Token, raw string) error {
	if i := strings.IndexFunc(raw, forbidden); i >= 0 {
		return report.Errorf("XML does not allow the character %U", []rune(raw[i:])[0])
	}
	if reference := surrogate(raw); reference != "" {
		return report.Errorf("XML does not allow the character %s", reference)
	}
	switch t := token.(type) {
	case xml.StartElement:
		if len(t.Attr) > 1 && joinedAttributes.MatchString(raw) {
			return report.Errorf("the attributes of %s need a space between them", t.Name.Local)
		}
		return p.start(normalAttributes(t, raw))
	case xml.EndElement:
		return p.end(t)
	case xml.CharData:
		if len(p.open) > 0 {
			top := &p.open[len(p.open)-1]
			top.text = append(top.text, t...)
			top.node.CDATA = top.node.CDATA || strings.HasPrefix(raw, "<![CDATA[")
		} else if strings.Trim(raw, Space) != "" {
			return report.Errorf("there is text outside the root element")
		}
	case xml.ProcInst:
		if strings.EqualFold(t.Target, "xml") {
			return report.Errorf("the XML declaration is faulty, or is not at the very start")
		}
	case xml.Directive:
		return report.Errorf("a DOCTYPE or an entity declaration is not allowed")
	}
	return nil
}

// normalAttributes turns the line ends and tabs in attribute values into spaces, as XML 1.0
// section 3.3.3 demands. Those that are written as references stay.
func normalAttributes(t xml.StartElement, raw string) xml.StartElement {
	if slices.ContainsFunc(t.Attr, func(a xml.Attr) bool { return strings.ContainsAny(a.Value, "\t\n") }) {
		token, _ := xml.NewDecoder(strings.NewReader(toSpace.Replace(raw))).RawToken() // the tag has been read once
		t, _ = token.(xml.StartElement)
	}
	return t
}

// joinedAttributes matches a start tag in which a name follows a closing quote.
var joinedAttributes = regexp.MustCompile(`^(?:[^"']*(?:"[^"]*"|'[^']*'))+[^\s/>"']`)

var characterReference = regexp.MustCompile(`&#(?:x([0-9A-Fa-f]+)|([0-9]+));`)

// surrogate returns a token's first reference to half of a UTF-16 pair, or "".
func surrogate(raw string) string {
	if !strings.Contains(raw, "&#") || strings.HasPrefix(raw, "<!") || strings.HasPrefix(raw, "<?") {
		return ""
	}
	for _, match := range characterReference.FindAllStringSubmatch(raw, -1) {
		code, err := strconv.ParseInt(match[1], 16, 32)
		if err != nil {
			code, _ = strconv.ParseInt(match[2], 10, 32)
		}
		if utf16.IsSurrogate(rune(code)) {
			return match[0]
		}
	}
	return ""
}

func forbidden(r rune) bool {
	return r < ' ' && !strings.ContainsRune(Space, r) || r == 0xFFFE || r == 0xFFFF
}

func (p *parser) start(t xml.StartElement) (err error) {
	node := &Node{Attrs: t.Attr, Offset: p.offset}
	switch depth := len(p.open); {
	case depth == MaxDepth:
		return report.Errorf("elements nest more than %d deep", MaxDepth)
	case depth > 0:
		node.parent = p.open[depth-1].node
		node.parent.Children = append(node.parent.Children, node)
	case p.root != nil:
		return report.Errorf("%s is a second root element", t.Name.Local)
	default:
		p.root = node
	}
	p.open = append(p.open, openElement{node: node, tag: t.Name})
	if node.Name, err = node.resolve(t.Name); err != nil {
		return err
	}
	return checkAttributes(node, t)
}

func checkAttributes(node *Node, t xml.StartElement) (err error) {
	seen := map[xml.Name]bool{}
	for _, a := range t.Attr {
		name := a.Name
		if name.Space != "" && name.Space != "xmlns" && name.Space != "xml" {
			if name, err = node.resolve(name); err != nil {
				return err
			}
		}
		if seen[name] {
			return report.Errorf("%s has the attribute %s twice", t.Name.Local, name.Local)
		}
		seen[name] = true
	}
	return nil
}

func (p *parser) end(t xml.EndElement) error {
	if len(p.open) == 0 {
		return report.Errorf("the end tag of %s has no start tag", t.Name.Local)
	}
	top := p.open[len(p.open)-1]
	if top.tag != t.Name {
		return report.Errorf("%s is closed by the end tag of %s", top.tag.Local, t.Name.Local)
	}
	top.node.Text = string(top.text)
	p.open = p.open[:len(p.open)-1]
	return nil
}

func (p *parser) finish() error {
	switch {
	case len(p.open) > 0:
		return report.Errorf("the document ends inside %s", p.open[len(p.open)-1].tag.Local)
	case p.root == nil:
		return report.Errorf("the document has no element")
	}
	return nil
}
