package sheet

import (
	"bufio"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/tkpers/tkpers/internal/report"
)

// declarationSize is how much of a part is looked at to tell its encoding.
const declarationSize = 256

var (
	anyDeclaration   = regexp.MustCompile(`^<\?(xml\s[^<>]*)\?>`)
	declaredEncoding = regexp.MustCompile(`\sencoding\s*=\s*["']([^"']*)`)
)

// inUTF8 returns a part's XML as the scanner takes it: in UTF-8, and without a
// declaration that says otherwise. A part that is so already keeps every byte.
func inUTF8(part io.Reader) (io.Reader, error) {
	text := bufio.NewReader(part)
	head, _ := text.Peek(declarationSize) // an archive's part repeats its error at the next read
	evident, mark := evidentEncoding(head, detect)
	if evident == utf16LE || evident == utf16BE {
		_, _ = text.Discard(mark) // these bytes are buffered
		text, mark = bufio.NewReader(evident.decode(text)), 0
		head, _ = text.Peek(declarationSize)
	}
	m := anyDeclaration.FindSubmatch(head[mark:])
	if m == nil || xmlDeclaration.Match(m[1]) {
		return text, nil
	}
	var name string
	if declared := declaredEncoding.FindSubmatch(m[1]); declared != nil {
		name = strings.ToLower(string(declared[1]))
	}
	_, _ = text.Discard(mark + len(m[0]))
	// What could be read this far without decoding is not UTF-16, whatever it declares.
	if evident != detect || name == "" || name == "utf8" || name == "utf-8" || name == "utf-16" {
		return text, nil
	}
	charset, _ := ianaindex.IANA.Encoding(name)
	if charset == nil {
		charset, _ = htmlindex.Get(name)
	}
	if charset == nil {
		return nil, report.Errorf("the encoding %.40q is unknown", name)
	}
	return charset.NewDecoder().Reader(text), nil
}
