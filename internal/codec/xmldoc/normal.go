package xmldoc

import (
	"encoding/xml"
	"strings"
)

var toSpace = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")

// Normal returns a well-formed document for parsers built on encoding/xml: in UTF-8, without
// its declaration, and with the line ends and tabs in attribute values turned into spaces, as
// XML 1.0 section 3.3.3 demands. Those parsers omit that step.
func Normal(doc []byte) (string, error) {
	if _, err := Parse(doc); err != nil {
		return "", err
	}
	src, _ := decode(doc) // as Parse has done
	var out strings.Builder
	tokens := xml.NewDecoder(strings.NewReader(src.body))
	for {
		start := tokens.InputOffset()
		token, _ := tokens.RawToken()
		raw := src.body[start:tokens.InputOffset()]
		switch token.(type) {
		case nil:
			return out.String(), nil
		case xml.StartElement:
			raw = toSpace.Replace(raw)
		}
		out.WriteString(raw)
	}
}
