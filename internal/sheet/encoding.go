package sheet

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// Encoding is the character set of a CSV file. The zero value detects it.
type Encoding uint8

const (
	detect Encoding = iota
	utf8Text
	utf16LE
	utf16BE
	windows1252
	iso885915
	iso88591
	windows1250
	cp850
	macintosh
)

// encodings has each Encoding's names, the usual one first.
var encodings = [...]struct {
	names   []string
	charset encoding.Encoding // nil needs no decoding
}{
	detect:      {names: []string{"auto"}},
	utf8Text:    {names: []string{"utf-8", "utf-8-sig"}},
	utf16LE:     {[]string{"utf-16le", "utf-16"}, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	utf16BE:     {[]string{"utf-16be"}, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	windows1252: {names: []string{"windows-1252", "cp1252", "ansi"}, charset: charmap.Windows1252},
	iso885915:   {names: []string{"iso-8859-15", "latin-9"}, charset: charmap.ISO8859_15},
	iso88591:    {names: []string{"iso-8859-1", "latin-1"}, charset: charmap.ISO8859_1},
	windows1250: {names: []string{"windows-1250", "cp1250"}, charset: charmap.Windows1250},
	cp850:       {names: []string{"cp850", "ibm850"}, charset: charmap.CodePage850},
	macintosh:   {names: []string{"macintosh", "mac-roman"}, charset: charmap.Macintosh},
}

// EncodingNames lists the usual name of each encoding.
func EncodingNames() string { return strings.Join(Encodings(), ", ") }

// Encodings returns the usual name of each encoding. The first leaves the choice to [Open].
func Encodings() (names []string) {
	for _, e := range encodings {
		names = append(names, e.names[0])
	}
	return names
}

// MarshalText returns the usual name.
func (e Encoding) MarshalText() ([]byte, error) { return []byte(encodings[e].names[0]), nil }

// UnmarshalText takes any name of an encoding, whatever its letter case and hyphens.
func (e *Encoding) UnmarshalText(name []byte) error {
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace
	same := func(known string) bool { return strings.EqualFold(bare(known), bare(string(name))) }
	for i := range Encoding(len(encodings)) {
		if slices.ContainsFunc(encodings[i].names, same) {
			*e = i
			return nil
		}
	}
	return report.Errorf("use one of %s", EncodingNames())
}

// decode returns r's text in UTF-8.
func (e Encoding) decode(r io.Reader) io.Reader {
	if charset := encodings[e].charset; charset != nil {
		return charset.NewDecoder().Reader(r)
	}
	return r
}

// evidentEncoding returns the encoding that a file's head shows, and the length of its
// mark. A mark is certain, so it wins over what the user stated.
func evidentEncoding(head []byte, stated Encoding) (Encoding, int) {
	form, mark := textfile.Detect(head)
	if mark == 0 && stated != detect {
		return stated, 0
	}
	return encodingOfForm[form], mark
}

var encodingOfForm = [...]Encoding{textfile.Unknown: detect, textfile.UTF8: utf8Text, textfile.UTF16LE: utf16LE, textfile.UTF16BE: utf16BE}

// A survey is what one quick pass over a file's bytes tells.
type survey struct {
	// valid counts the characters of UTF-8 beyond ASCII, and stray the bytes that are not UTF-8.
	valid, stray int
	// ambiguous is the first word that ISO 8859-15 would read otherwise, and foreign
	// the first that cannot be Windows-1252.
	ambiguous, foreign string
}

func surveyOf(r io.Reader) (survey, error) {
	var s survey
	chunks := bufio.NewScanner(r)
	chunks.Buffer(make([]byte, headSize), 2*headSize)
	chunks.Split(wholeWords)
	for chunks.Scan() {
		s.add(chunks.Bytes())
	}
	return s, chunks.Err()
}

const wordEnds = " \"\r\n" + separators

// wholeWords is a [bufio.SplitFunc] for large chunks that end with a word.
func wholeWords(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.LastIndexAny(data, wordEnds) + 1
	if end == 0 && (atEOF || len(data) >= headSize) {
		end = len(data)
	}
	if end == 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}

func (s *survey) add(chunk []byte) {
	for i := 0; i < len(chunk); i++ {
		if chunk[i] < utf8.RuneSelf {
			continue
		}
		if _, size := utf8.DecodeRune(chunk[i:]); size > 1 {
			s.valid++
			i += size - 1
			continue
		}
		s.stray++
		if s.ambiguous == "" && charmap.Windows1252.DecodeByte(chunk[i]) != charmap.ISO8859_15.DecodeByte(chunk[i]) {
			s.ambiguous = wordAt(chunk, i)
		}
		if s.foreign == "" && foreignAt(chunk, i) {
			s.foreign = wordAt(chunk, i)
		}
	}
}

// foreignAt finds the ü of DOS, which Windows-1252 lacks, and the ä and ü of old
// Macs, which it takes for Š and Ÿ in the middle of a word.
func foreignAt(text []byte, i int) bool {
	lower := func(at int) bool { return 0 <= at && at < len(text) && 'a' <= text[at] && text[at] <= 'z' }
	r := charmap.Windows1252.DecodeByte(text[i])
	return r == utf8.RuneError || r == 'Š' && lower(i-1) || r == 'Ÿ' && (lower(i-1) || lower(i+1))
}

// wordAt returns the word around a byte, read as Windows-1252.
func wordAt(text []byte, at int) string {
	const reach = 20
	start := max(0, at-reach)
	start += bytes.LastIndexAny(text[start:at], wordEnds) + 1
	word := text[start:min(len(text), at+reach)]
	if end := bytes.IndexAny(word, wordEnds); end >= 0 {
		word = word[:end]
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(word) // every byte decodes
	return string(decoded)
}

// Advice on an encoding that the file does not show.
const (
	NameOldEncoding   = "choose the encoding cp850 for a file from DOS or macintosh for one from a Mac, or %v"
	NameLatinEncoding = "choose the encoding windows-1252 or iso-8859-15"
)

// encoding decides between UTF-8 and Windows-1252, and warns if the choice matters.
// A few stray bytes in UTF-8 are damage, which reading will name.
func (s *survey) encoding() (e Encoding, warning report.Message, err error) {
	switch {
	case s.stray <= s.valid:
		return utf8Text, warning, nil
	case s.foreign != "":
		return 0, warning, report.Msg("the text is neither UTF-8 nor Windows-1252, which gives %q", s.foreign).Advise(NameOldEncoding, saveAs)
	case s.ambiguous != "":
		warning = report.Msg("the text is not UTF-8, so Windows-1252 was assumed, which gives %q; ISO 8859-15 would differ", s.ambiguous).Advise(NameLatinEncoding)
	}
	return windows1252, warning, nil
}
