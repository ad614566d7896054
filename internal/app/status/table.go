package status

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

// The measures of the table, in characters.
const (
	lineWidth  = 80
	kvnrWidth  = 10
	widestName = 30
	gap        = "  "
	indent     = "    "
)

// WriteTable prints the cards for a terminal of 80 columns, without time and reader.
// A long name goes on in its column, and a long reason stands below its card.
func (c Cards) WriteTable(w io.Writer, wording *report.Wording) error {
	heading := wording.Heading
	state := func(card Card) string { return wording.Cell("status", string(card.State)) }
	nameWidth, categoryWidth, stateWidth := width(heading("name")), 0, width(heading("status"))
	for i := range c {
		nameWidth, stateWidth = max(nameWidth, width(report.Printable(c[i].Name))), max(stateWidth, width(state(c[i])))
		if c[i].Category != "" {
			categoryWidth = max(categoryWidth, width(c[i].Category)+len(gap), width(heading("category")+gap))
		}
	}
	beforeName := iccsn.Digits + kvnrWidth + 2*len(gap)
	nameWidth = min(nameWidth, widestName, max(lineWidth-beforeName-len(gap)-categoryWidth-stateWidth, width(heading("name"))))

	out := bufio.NewWriterSize(w, 64<<10) // it keeps its first error for Flush
	var line []byte
	row := func(number, kvnr, name, category, state, reason string) {
		names := wrap(report.Printable(name), nameWidth)
		line = fmt.Appendf(line[:0], "%-*s  %-*s  %-*s  %-*.*s%s", iccsn.Digits, number, kvnrWidth, kvnr, nameWidth, names[0], categoryWidth, categoryWidth, category, state)
		if reason = report.Printable(reason); utf8.RuneCount(line)+len(gap)+width(reason) <= lineWidth {
			line, reason = append(line, gap+reason...), ""
		}
		_, _ = out.Write(append(bytes.TrimRight(line, " "), '\n'))
		for _, rest := range names[1:] {
			fmt.Fprintf(out, "%*s%s\n", beforeName, "", rest)
		}
		if reason != "" {
			fmt.Fprintln(out, indent+strings.Join(wrap(reason, lineWidth-len(indent)), "\n"+indent))
		}
	}
	row(heading("iccsn"), heading("kvnr"), heading("name"), heading("category"), heading("status"), "")
	for _, card := range c {
		row(card.ICCSN.String(), string(card.KVNR), card.Name, report.Printable(card.Category), state(card), card.Reason.In(wording).String())
	}
	return out.Flush()
}

func width(text string) int { return utf8.RuneCountInString(text) }

// wrap breaks a text into lines at spaces, and within a word only if that is too long.
func wrap(text string, limit int) (lines []string) {
	for width(text) > limit {
		runes := []rune(text)
		end := strings.LastIndex(string(runes[:limit+1]), " ")
		if end <= 0 {
			end = len(string(runes[:limit]))
		}
		lines, text = append(lines, text[:end]), strings.TrimPrefix(text[end:], " ")
	}
	return append(lines, text)
}
