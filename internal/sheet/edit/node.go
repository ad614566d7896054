package edit

import (
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
)

// A node is an XML element that remembers how it was written. Its content is
// split only when a child is asked for. A nil node reads as an empty one.
type node struct {
	before     string // text and comments since the previous element
	start, end string // the tags; <a/> has no end
	kids       []*node
	rest       string // the content after the kids, or all of it until it is split
	isSplit    bool
	// place is the number of a row or a cell, from 1.
	place int
}

// split returns the outermost elements of a text and what follows them. It
// reports whether all tags are closed.
func split(text string) (kids []*node, rest string, ok bool) {
	var depth, done, content int
	for at := 0; ; {
		skip := strings.IndexByte(text[at:], '<')
		if skip < 0 {
			return kids, text[done:], depth == 0
		}
		from := at + skip
		tag := firstTag(text[from:])
		at = from + len(tag)
		switch {
		case tag == "" || tag[1] == '/' && depth == 0:
			return nil, text, false
		case tag[1] == '!' || tag[1] == '?' || tag == "<br>" || tag == "</br>": // Excel leaves <br> open in VML
		case tag[1] == '/':
			depth--
			if depth == 0 {
				last := kids[len(kids)-1]
				last.rest, last.end, done = text[content:from], tag, at
			}
		default:
			if depth == 0 {
				kids = append(kids, &node{before: text[done:from], start: tag})
				done, content = at, at
			}
			if !strings.HasSuffix(tag, "/>") {
				depth++
			}
		}
	}
}

// firstTag returns the tag, comment or the like that a text begins with, or "" if it has no end.
func firstTag(text string) string {
	for _, pair := range [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
		if strings.HasPrefix(text, pair[0]) {
			if i := strings.Index(text, pair[1]); i >= 0 {
				return text[:i+len(pair[1])]
			}
			return ""
		}
	}
	var quote byte
	for i := range len(text) {
		switch c := text[i]; {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c == '>':
			return text[:i+1]
		}
	}
	return ""
}

// element returns the node of an element that this package has written.
func element(xml string) *node {
	kids, _, _ := split(xml)
	return kids[0]
}

var tagOpening = regexp.MustCompile(`</?`)

// newChild is [element] with the namespace prefix of n.
func (n *node) newChild(xml string) *node {
	if prefix := strings.TrimSuffix(n.fullName(), n.name()); prefix != "" {
		xml = tagOpening.ReplaceAllString(xml, "${0}"+prefix)
	}
	return element(xml)
}

const space = " \t\r\n"

func (n *node) fullName() string { return n.start[1:strings.IndexAny(n.start, space+"/>")] }

func (n *node) name() string {
	name := n.fullName()
	return name[strings.IndexByte(name, ':')+1:]
}

// meant returns the element that an mc:AlternateContent stands for, or else n.
func (n *node) meant() *node {
	if n.name() == "AlternateContent" {
		for _, choice := range slices.Backward(n.children()) {
			if kids := choice.children(); len(kids) > 0 {
				return kids[0].meant()
			}
		}
	}
	return n
}

func (n *node) children() []*node {
	if n == nil {
		return nil
	}
	if !n.isSplit {
		n.kids, n.rest, _ = split(n.rest) // the part was checked as a whole
		n.isSplit = true
	}
	return n.kids
}

func (n *node) child(name string) *node {
	for _, kid := range n.children() {
		if kid.name() == name {
			return kid
		}
	}
	return nil
}

func (n *node) insert(i int, kid *node) *node {
	n.kids = slices.Insert(n.children(), i, kid)
	n.open()
	return kid
}

// open turns <a/> into <a></a>.
func (n *node) open() {
	if n.end == "" {
		n.start, n.end = strings.TrimSuffix(n.start, "/>")+">", "</"+n.fullName()+">"
	}
}

// add inserts a child before the first of those that the schema puts after it, or else last.
func (n *node) add(xml string, followers ...string) *node {
	at := len(n.children())
	if len(followers) > 0 {
		if i := slices.IndexFunc(n.kids, func(kid *node) bool { return slices.Contains(followers, kid.meant().name()) }); i >= 0 {
			at = i
		}
	}
	return n.insert(at, n.newChild(xml))
}

// ensure returns the child that has the name of an element, which it adds if there is none.
func (n *node) ensure(xml string, followers ...string) *node {
	if kid := n.child(element(xml).name()); kid != nil {
		return kid
	}
	return n.add(xml, followers...)
}

func (n *node) remove(unwanted func(*node) bool) {
	if n != nil {
		n.kids = slices.DeleteFunc(n.children(), unwanted)
	}
}

func named(names ...string) func(*node) bool {
	return func(n *node) bool { return slices.Contains(names, n.name()) }
}

// locate returns where in the start tag an attribute begins, with the space
// before it, and where its value begins and ends. The name "*:id" takes any prefix.
func (n *node) locate(name string) (from, value, end int, ok bool) {
	suffix, anyPrefix := strings.CutPrefix(name, "*")
	for from = 1 + len(n.fullName()); ; from = end + 1 {
		quote := strings.IndexAny(n.start[from:], `"'`)
		if quote < 0 {
			return from, 0, 0, false
		}
		value = from + quote + 1
		end = value + max(strings.IndexByte(n.start[value:], n.start[value-1]), 0)
		found := strings.Trim(n.start[from:value-1], space+"=")
		if found == name || anyPrefix && strings.HasSuffix(found, suffix) {
			return from, value, end, true
		}
	}
}

func (n *node) get(name string) string {
	if n == nil {
		return ""
	}
	_, value, end, _ := n.locate(name)
	return decode(n.start[value:end])
}

// number returns an attribute as a number, or 0.
func (n *node) number(name string) int {
	number, _ := strconv.Atoi(n.get(name))
	return number
}

func (n *node) flag(name string) bool { return n.get(name) == "1" || n.get(name) == "true" }

func (n *node) set(name, text string) {
	from, value, end, ok := n.locate(name)
	if ok {
		n.start = n.start[:value] + sheet.Escape(text) + n.start[end:]
	} else {
		n.start = n.start[:from] + " " + name + `="` + sheet.Escape(text) + `"` + n.start[from:]
	}
}

func (n *node) setNumber(name string, number int) { n.set(name, strconv.Itoa(number)) }

func (n *node) unset(names ...string) {
	for _, name := range names {
		if from, _, end, ok := n.locate(name); ok {
			n.start = n.start[:from] + n.start[end+1:]
		}
	}
}

var cdata = regexp.MustCompile(`(?s)<!\[CDATA\[.*?]]>`)

// text returns the content of an element that has no children.
func (n *node) text() string {
	if n == nil {
		return ""
	}
	return decode(cdata.ReplaceAllStringFunc(strings.ReplaceAll(n.rest, "\r\n", "\n"), func(section string) string {
		return html.EscapeString(section[len("<![CDATA[") : len(section)-len("]]>")])
	}))
}

func decode(raw string) string { return sheet.Unescape(html.UnescapeString(raw)) }

func (n *node) setText(text string) {
	n.open()
	n.rest = sheet.Escape(text)
}

func (n *node) writeTo(out *strings.Builder) {
	out.WriteString(n.start)
	for _, kid := range n.kids {
		out.WriteString(kid.before)
		kid.writeTo(out)
	}
	out.WriteString(n.rest)
	out.WriteString(n.end)
}

func (n *node) String() string {
	var out strings.Builder
	n.writeTo(&out)
	return out.String()
}
