package sheet

import (
	"bytes"
	"encoding/xml"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Classes of bytes, as bits.
const (
	startsName = 1 << iota
	continuesName
	xmlSpace
	verbatim // stands for itself wherever it is
)

// classes has the classes of ASCII, in which all schemas of a workbook have their names.
var classes = func() (table [256]uint8) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		if !strings.ContainsRune("<&]", c) {
			table[c] = verbatim
		}
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' {
			table[c] |= startsName | continuesName
		}
	}
	for _, c := range "0123456789-." {
		table[c] |= continuesName
	}
	for _, c := range " \t\r\n" {
		table[c] |= xmlSpace
	}
	return table
}()

// skipClass returns the first index from i on whose byte is not of the class.
func skipClass(b []byte, i int, class uint8) int {
	for i < len(b) && classes[b[i]]&class != 0 {
		i++
	}
	return i
}

func skipSpace(b []byte, i int) int { return skipClass(b, i, xmlSpace) }

// scanName returns where the name at b[start] ends. It may have one prefix.
func scanName(b []byte, start int) (int, error) {
	end, err := scanWord(b, start)
	if err == nil && b[end] == ':' {
		return scanWord(b, end+1)
	}
	return end, err
}

// scanWord returns where the name without a colon at b[start] ends.
func scanWord(b []byte, start int) (int, error) {
	end := skipClass(b, start, continuesName)
	switch {
	case end == len(b):
		return 0, errShort
	case b[end] >= utf8.RuneSelf:
		return scanWideWord(b, start)
	case classes[b[start]]&startsName == 0:
		return 0, syntaxError("unexpected %q in a tag", b[start])
	}
	return end, nil
}

// scanWideWord is scanWord for a name that goes beyond ASCII. Such names are
// rare, so encoding/xml, which has the tables of their letters, judges them.
func scanWideWord(b []byte, start int) (int, error) {
	end := start
	for end < len(b) && (b[end] >= utf8.RuneSelf || classes[b[end]]&continuesName != 0) {
		end++
	}
	if end == len(b) {
		return 0, errShort
	}
	if _, err := xml.NewDecoder(strings.NewReader("<" + string(b[start:end]) + ">")).RawToken(); err != nil {
		return 0, syntaxError("%.40q is not a name", b[start:end])
	}
	return end, nil
}

// localName drops a prefix. Namespaces do not matter here: the strict and the
// transitional form of the standard differ in them, but not in the names.
func localName(name []byte) []byte {
	for i, c := range name {
		if c == ':' {
			return name[i+1:]
		}
	}
	return name
}

// setting is where characters stand, which decides what is markup among them.
type setting uint8

const (
	inText setting = iota
	inAttribute
	inSection
)

// decodeText checks characters, resolves references and makes each line end an
// LF. The result is b itself where nothing changes.
func decodeText(b []byte, where setting) ([]byte, error) {
	var decoded []byte
	done := 0
	for i := skipClass(b, 0, verbatim); i < len(b); i = skipClass(b, i, verbatim) {
		r, n := utf8.DecodeRune(b[i:])
		switch {
		case r == utf8.RuneError && n == 1:
			return nil, syntaxError("invalid UTF-8")
		case !isXMLChar(r), r == '<' && where != inSection, where == inText && bytes.HasPrefix(b[i:], []byte("]]>")):
			return nil, syntaxError("unexpected %q", r)
		case r == '&' && where != inSection:
			name, _, closed := bytes.Cut(b[i+1:], []byte(";"))
			if r, n = reference(string(name)), len(name)+len("&;"); !closed || !isXMLChar(r) {
				return nil, syntaxError("invalid reference %.12q", b[i:])
			}
		case r == '\r':
			r = '\n'
			if bytes.HasPrefix(b[i:], []byte("\r\n")) {
				n++
			}
		default:
			i += n
			continue
		}
		decoded = utf8.AppendRune(append(decoded, b[done:i]...), r)
		i += n
		done = i
	}
	if done == 0 {
		return b, nil
	}
	return append(decoded, b[done:]...), nil
}

var entities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// reference returns the character that &name; stands for, or 0.
func reference(name string) rune {
	digits, numeric := strings.CutPrefix(name, "#")
	if !numeric {
		return entities[name]
	}
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseUint(digits, base, 21)
	if err != nil {
		return 0
	}
	return rune(n)
}

// isXMLChar is the production Char of XML 1.0.
func isXMLChar(r rune) bool {
	return r == '\t' || r == '\n' || r == '\r' || r >= ' ' && r != 0xFFFE && r != 0xFFFF && utf8.ValidRune(r)
}
