package xmldoc

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
)

// declaration is XML 1.0's production 23. It captures the quoted encoding.
var declaration = regexp.MustCompile(`^<\?xml\s+version\s*=\s*(?:"1\.0"|'1\.0')` +
	`(?:\s+encoding\s*=\s*("[\w.-]+"|'[\w.-]+'))?` +
	`(?:\s+standalone\s*=\s*(?:"(?:yes|no)"|'(?:yes|no)'))?\s*\?>`)

// source is a document's characters.
type source struct {
	declaration, body string
	inLatin9          bool
}

// ToLatin9 returns a document in ISO 8859-15. A document that has this encoding already is
// returned unchanged. In any other, only the declaration and the bytes that stand for each
// character change, so that its canonical form, and with it a signature, stays the same. A
// character outside ISO 8859-15 is an error.
func ToLatin9(doc []byte) ([]byte, error) {
	src, err := decode(doc)
	if err != nil {
		return nil, err
	}
	if src.inLatin9 {
		return doc, nil
	}
	out, err := latin9.Encode(Declaration + src.body)
	if err != nil {
		return nil, report.Msg("%w", err).Advise("or write it as a character reference (&#x...;), which keeps a signature valid")
	}
	return out, nil
}

// CheckEncoding refuses a document that declares ISO 8859-15 or 8859-1 and holds
// UTF-8, in whole or in part. It is well formed, but every reader garbles its text.
func CheckEncoding(doc []byte) error {
	_, _, name := cutDeclaration(doc)
	charset, _ := ianaindex.IANA.Encoding(name)
	if name != gematiksLatin9 && charset != charmap.ISO8859_15 && charset != charmap.ISO8859_1 {
		return nil
	}
	offset, meant := latin9.FindUTF8(doc)
	if offset < 0 {
		return nil
	}
	shown := latin9.Decode(doc[offset : offset+utf8.RuneLen(meant)])
	return errorAt(offset, "the document holds UTF-8 under an %s declaration, so %q is read as %q", name, string(meant), shown)
}

// gematiksLatin9 is a spelling that gematik's documents have, and IANA does not.
const gematiksLatin9 = "ISO8859-15"

// decode finds the encoding as XML 1.0 appendix F does. Bytes that should
// be UTF-8 and are not give an error, and U+FFFD in the source.
func decode(doc []byte) (source, error) {
	if order := utf16Order(doc); order != nil {
		text, err := decodeUTF16(doc, order)
		if err != nil {
			return source{}, err
		}
		return decodeAs([]byte(strings.TrimPrefix(text, "\uFEFF")), "UTF-16", "UTF-16LE", "UTF-16BE")
	}
	if rest, ok := bytes.CutPrefix(doc, []byte("\uFEFF")); ok {
		return decodeAs(rest, "UTF-8")
	}
	head, body, name := cutDeclaration(doc)
	switch name {
	case "", "UTF-8", "UTF8", "US-ASCII":
		return decodeUTF8(head, body)
	case gematiksLatin9:
		return source{declaration: head, body: latin9.Decode(body)}, nil
	}
	charset, _ := ianaindex.IANA.Encoding(name)
	if charset == charmap.ISO8859_15 {
		return source{head, latin9.Decode(body), true}, nil
	}
	if table, ok := charset.(*charmap.Charmap); ok {
		text, err := table.NewDecoder().Bytes(body)
		return source{declaration: head, body: string(text)}, err
	}
	return source{}, errorAt(0, "the encoding %s is not supported: save the document as %s or UTF-8", name, latin9.Name)
}

// decodeAs takes a document that has been converted to UTF-8. Its first bytes have shown its
// original encoding, which must have one of the names.
func decodeAs(doc []byte, names ...string) (source, error) {
	head, body, name := cutDeclaration(doc)
	if name != "" && !slices.Contains(names, name) {
		return source{}, errorAt(0, "the document is in %s but declares %s: make the two agree", names[0], name)
	}
	return decodeUTF8(head, body)
}

func cutDeclaration(doc []byte) (head string, body []byte, encoding string) {
	match := declaration.FindSubmatch(doc)
	if match == nil {
		return "", doc, ""
	}
	return string(match[0]), doc[len(match[0]):], strings.ToUpper(strings.Trim(string(match[1]), `"'`))
}

func decodeUTF8(head string, body []byte) (source, error) {
	for i := 0; i < len(body); {
		r, size := utf8.DecodeRune(body[i:])
		if r == utf8.RuneError && size == 1 {
			src := source{declaration: head, body: strings.ToValidUTF8(string(body), "\uFFFD")}
			return src, report.Msg("the byte %02X at offset %d of the XML is not UTF-8", body[i], len(head)+i).
				Advise("name the document's encoding in its XML declaration")
		}
		i += size
	}
	return source{declaration: head, body: string(body)}, nil
}

func utf16Order(doc []byte) binary.ByteOrder {
	switch string(doc[:min(2, len(doc))]) {
	case "\xFE\xFF", "\x00<":
		return binary.BigEndian
	case "\xFF\xFE", "<\x00":
		return binary.LittleEndian
	}
	return nil
}

func decodeUTF16(doc []byte, order binary.ByteOrder) (string, error) {
	if len(doc)%2 != 0 {
		return "", errorAt(len(doc)/2, "the document is in UTF-16 but has an odd number of bytes")
	}
	units := make([]uint16, len(doc)/2)
	for i := range units {
		units[i] = order.Uint16(doc[2*i:])
	}
	return string(utf16.Decode(units)), nil
}
