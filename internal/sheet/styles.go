package sheet

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// display is what a number format makes of a number. Nothing else in a workbook
// tells a date from a count.
type display uint8

const (
	asNumber display = iota
	asDate           // with or without a time
	asTime           // a time of day alone, or a duration
)

// loadStyles returns the display of each cell style.
func loadStyles(a archive, part string) ([]display, error) {
	custom := map[int]display{}
	var formats []int
	err := a.parseSmall(part, "styleSheet", func(s *scanner) error {
		switch {
		case s.is("numFmts"):
			return s.each("numFmt", func() error {
				id, err := formatID(s)
				custom[id] = codeDisplay(string(s.attribute("formatCode")))
				return err
			})
		case s.is("cellXfs"):
			return s.each("xf", func() error {
				id, err := formatID(s)
				formats = append(formats, id)
				return err
			})
		}
		return nil
	})
	styles := make([]display, len(formats))
	for i, id := range formats {
		shown, ok := custom[id]
		if !ok {
			shown = builtInDisplay(id)
		}
		styles[i] = shown
	}
	return styles, err
}

func formatID(s *scanner) (int, error) {
	text := strings.TrimSpace(string(s.attribute("numFmtId")))
	id, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return 0, report.Errorf("there is no number format %.20q", text)
	}
	return id, nil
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
