package sheet

import (
	"regexp"
	"strings"
)

// display is what a number format makes of a number. Nothing else in a workbook
// tells a date from a count.
type display uint8

const (
	asNumber display = iota
	asDate           // with or without a time
	asTime           // a time of day alone, or a duration
)

// stylesXML is what matters of the styles part.
type stylesXML struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// loadStyles returns the display of each cell style.
func loadStyles(a archive, part string) ([]display, error) {
	doc, err := decode[stylesXML](a, part, "styleSheet")
	if err != nil {
		return nil, err
	}
	custom := map[int]display{}
	for _, f := range doc.Formats {
		custom[f.ID] = codeDisplay(f.Code)
	}
	styles := make([]display, len(doc.Styles))
	for i, s := range doc.Styles {
		shown, ok := custom[s.Format]
		if !ok {
			shown = builtInDisplay(s.Format)
		}
		styles[i] = shown
	}
	return styles, nil
}

// builtInDisplay knows the formats that a workbook need not spell out (ECMA-376
// Part 1, 18.8.30). 27 to 36 and 50 to 58 are East Asian, 71 to 81 Thai.
func builtInDisplay(id int) display {
	in := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case in(18, 21), in(32, 33), in(45, 47), in(75, 76), in(78, 80):
		return asTime
	case in(14, 22), in(27, 36), in(50, 58), in(71, 81):
		return asDate
	}
	return asNumber
}

var (
	// literal matches text in a format code, quoted, escaped or as padding, and
	// the names of the default format.
	literal = regexp.MustCompile(`"[^"]*"|[\\_*].|general|standard`)
	elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// bracket matches a colour, a condition, a currency or a language.
	bracket = regexp.MustCompile(`\[[^\]]*\]`)
)

// codeDisplay judges a format code such as dd\.mm\.yyyy;@ by its first section.
func codeDisplay(code string) display {
	code = literal.ReplaceAllString(strings.ToLower(code), "")
	code = bracket.ReplaceAllString(elapsed.ReplaceAllString(code, "h"), "")
	code, _, _ = strings.Cut(code, ";")
	switch {
	case strings.ContainsAny(code, "dy"):
		return asDate
	case strings.ContainsAny(code, "hs"):
		return asTime
	case strings.Contains(code, "m"): // the month, with no hours or seconds beside it
		return asDate
	}
	return asNumber
}
