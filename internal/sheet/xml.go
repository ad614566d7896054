package sheet

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// scanner reads XML in UTF-8 and checks that it is well-formed. It stands in for
// encoding/xml, which bounds neither depth nor tokens and spends most of a
// build's time allocating them. FuzzScanner compares the two.
type scanner struct {
	source io.Reader
	buffer []byte
	rest   []byte // what is unread of buffer
	ended  bool   // source has no more

	open       []byte // the names of the open elements, one after the other
	starts     []int  // where each begins in open
	selfClosed bool   // the last tag was like <a/>, and its end is still to report

	// The last token, valid until the next.
	name       []byte
	attributes []attribute
	text       []byte
}

type token uint8

const (
	startTag token = iota
	endTag
	charData
	remark // a comment or a processing instruction
)

// errShort says that a token goes on past the bytes at hand.
var errShort = report.Errorf("short token")

var errLongToken = pastLimit("a tag or text of more than %s", byteSize(maxToken))

func syntaxError(format string, args ...any) error {
	return report.Errorf("XML syntax error: %w", report.Msg(format, args...))
}

func newScanner(source io.Reader) *scanner {
	return &scanner{source: source, buffer: make([]byte, 64<<10)}
}

// next reads a token. The error is io.EOF only where no element is open.
func (s *scanner) next() (token, error) {
	if s.selfClosed {
		s.selfClosed = false
		s.pop()
		return endTag, nil
	}
	for {
		t, n, err := s.scan(s.rest)
		if err == nil {
			s.rest = s.rest[n:]
			return t, nil
		}
		if errors.Is(err, errShort) {
			err = s.fill()
		}
		if err != nil {
			return 0, err
		}
	}
}

// fill appends more input to the unread bytes.
func (s *scanner) fill() error {
	switch {
	case s.ended && len(s.rest)+len(s.starts) == 0:
		return io.EOF
	case s.ended:
		return report.Errorf("the XML is truncated")
	case len(s.rest) >= maxToken:
		return errLongToken
	case len(s.rest) == len(s.buffer):
		s.buffer = make([]byte, maxToken)
	}
	n := copy(s.buffer, s.rest)
	for n < len(s.buffer) && !s.ended {
		more, err := s.source.Read(s.buffer[n:])
		s.ended = errors.Is(err, io.EOF)
		if err != nil && !s.ended {
			return err
		}
		n += more
	}
	s.rest = s.buffer[:n]
	return nil
}

// scan returns the token that b begins with, and its length.
func (s *scanner) scan(b []byte) (t token, n int, err error) {
	switch {
	case len(b) > 0 && b[0] != '<':
		t = charData
		n, err = s.scanText(b)
	case len(b) < 2:
		err = errShort
	case b[1] == '/':
		t = endTag
		n, err = s.scanEnd(b)
	case b[1] == '?' || b[1] == '!':
		return s.scanSection(b)
	default:
		t = startTag
		n, err = s.scanStart(b)
	}
	return t, n, err
}

func (s *scanner) scanText(b []byte) (n int, err error) {
	if n = bytes.IndexByte(b, '<'); n < 0 {
		if !s.ended {
			return 0, errShort
		}
		n = len(b)
	}
	s.text, err = decodeText(b[:n], inText)
	return n, err
}

// scanSection reads CDATA, a comment or a processing instruction. It passes over
// a bare document type, and refuses one that could declare entities.
func (s *scanner) scanSection(b []byte) (token, int, error) {
	for _, kind := range sections {
		after, ok := bytes.CutPrefix(b, []byte(kind.start))
		if !ok {
			continue
		}
		content, rest, ok := bytes.Cut(after, []byte(kind.end))
		if !ok {
			return 0, 0, errShort
		}
		if !kind.valid(content) {
			return 0, 0, syntaxError("%.60q is not XML 1.0 in UTF-8", b[:len(b)-len(rest)])
		}
		var err error
		s.text, err = decodeText(content, inSection)
		return kind.token, len(b) - len(rest), err
	}
	if len(b) < len("<!DOCTYPE ") {
		return 0, 0, errShort
	}
	return 0, 0, syntaxError("unexpected %.9q", b)
}

var sections = []struct {
	token      token
	start, end string
	valid      func(content []byte) bool
}{
	{charData, "<![CDATA[", "]]>", func([]byte) bool { return true }},
	{remark, "<!--", "-->", func(b []byte) bool { return !bytes.Contains(b, []byte("--")) && !bytes.HasSuffix(b, []byte("-")) }},
	{remark, "<?", "?>", validInstruction},
	{remark, "<!DOCTYPE ", ">", func(b []byte) bool { return !bytes.ContainsAny(b, `[<"'`) }},
}

var xmlDeclaration = regexp.MustCompile(
	`^xml\s+version\s*=\s*("1\.0"|'1\.0')(\s+encoding\s*=\s*(?i:"utf-8"|'utf-8'))?(\s+standalone\s*=\s*("yes"|"no"|'yes'|'no'))?\s*$`)

func validInstruction(b []byte) bool {
	end := skipClass(b, 0, continuesName)
	if string(b[:end]) == "xml" {
		return xmlDeclaration.Match(b)
	}
	return end > 0 && classes[b[0]]&startsName != 0 && (end == len(b) || skipSpace(b, end) > end)
}

func (s *scanner) scanStart(b []byte) (int, error) {
	i, err := scanName(b, 1)
	if err != nil {
		return 0, err
	}
	s.name, s.attributes = b[1:i], s.attributes[:0]
	for {
		next := skipSpace(b, i)
		switch {
		case next < len(b) && b[next] == '>':
			return next + 1, s.push()
		case next+1 >= len(b):
			return 0, errShort
		case b[next] == '/' && b[next+1] == '>':
			s.selfClosed = true
			return next + 2, s.push()
		case next == i:
			return 0, syntaxError("unexpected %q in <%.40s>", b[i], s.name)
		}
		if i, err = s.scanAttribute(b, next); err != nil {
			return 0, err
		}
	}
}

type attribute struct{ name, value []byte }

// scanAttribute returns where the attribute at b[start] ends.
func (s *scanner) scanAttribute(b []byte, start int) (int, error) {
	end, err := scanName(b, start)
	if err != nil {
		return 0, err
	}
	name, equals := b[start:end], skipSpace(b, end)
	quote := skipSpace(b, equals+1)
	switch {
	case quote >= len(b):
		return 0, errShort
	case b[equals] != '=' || b[quote] != '"' && b[quote] != '\'':
		return 0, syntaxError("attribute %.40s has no quoted value", name)
	case slices.ContainsFunc(s.attributes, func(a attribute) bool { return bytes.Equal(a.name, name) }):
		return 0, syntaxError("attribute %.40s is there twice", name)
	case len(s.attributes) == maxAttributes:
		return 0, pastLimit("an XML element with more than %d attributes", maxAttributes)
	}
	length := bytes.IndexByte(b[quote+1:], b[quote])
	if length < 0 {
		return 0, errShort
	}
	value, err := decodeText(b[quote+1:][:length], inAttribute)
	s.attributes = append(s.attributes, attribute{name, value})
	return quote + length + 2, err
}

func (s *scanner) scanEnd(b []byte) (int, error) {
	i, err := scanName(b, 2)
	if err != nil {
		return 0, err
	}
	end := skipSpace(b, i)
	switch {
	case end == len(b):
		return 0, errShort
	case b[end] != '>' || len(s.starts) == 0 || !bytes.Equal(b[2:i], s.open[s.starts[len(s.starts)-1]:]):
		return 0, syntaxError("unexpected </%.40s>", b[2:i])
	}
	s.pop()
	return end + 1, nil
}

func (s *scanner) push() error {
	if len(s.starts) == maxDepth {
		return pastLimit("XML that is nested more than %d deep", maxDepth)
	}
	s.starts, s.open = append(s.starts, len(s.open)), append(s.open, s.name...)
	s.name = localName(s.name)
	return nil
}

func (s *scanner) pop() {
	last := len(s.starts) - 1
	s.open, s.starts = s.open[:s.starts[last]], s.starts[:last]
}
