// Package script reads the commands with which a user personalises blank cards,
// and fills them in for a card.
//
// A script may spell out a manufacturer's keys, so no error quotes its bytes.
package script

import (
	"encoding/hex"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// Format is the newest version of the language.
const Format = 1

// maxSize bounds a script's file.
const maxSize = 4 << 20

// Script is a sequence of commands with placeholders. It is safe for concurrent use.
type Script struct {
	path  string
	steps []step
}

// A step is one line with a command.
type step struct {
	line   int
	needs  []placeholder // of the if lines around it
	parts  []part
	expect expectation
	// pieces, unless nil, is sent in pieces of pieceSize, with a command for each.
	pieces    *placeholder
	pieceSize int
}

// Load reads a script. Its error names the faulty lines.
func Load(path string) (*Script, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, maxSize+1))
	switch {
	case err != nil:
		return nil, err
	case len(text) > maxSize:
		return nil, report.Errorf("%s is not a script: it has more than %d MiB", path, maxSize>>20)
	}
	return Parse(path, string(textfile.Decode(text)))
}

// Parse is [Load] for a text, which its errors call path.
func Parse(path, text string) (*Script, error) {
	if strings.ContainsRune(text, 0) {
		return nil, report.Msg("%s is not a script", path).Advise("save it as plain text in UTF-8")
	}
	p := parser{Script: &Script{path: path}}
	var faults []error
	for i, line := range strings.Split(strings.TrimPrefix(text, "\uFEFF"), "\n") {
		p.line, p.text, p.rest = i+1, line, line
		err := p.statement()
		if errors.As(err, new(report.NewerFormatError)) {
			return nil, p.errorAt(p.line, err)
		}
		if err != nil {
			faults = append(faults, p.errorAt(p.line, err))
		}
	}
	for _, line := range p.ifLines {
		faults = append(faults, p.errorAt(line, report.Errorf("this if has no end")))
	}
	switch {
	case len(faults) > 0:
		return nil, join(faults)
	case len(p.steps) == 0:
		return nil, report.Errorf("%s has no command", path)
	case !p.sendsICCSN:
		return nil, report.Msg("%s gives a card no ICCSN of its own", path).Advise("send {iccsn} or {EF.GDO}")
	}
	return p.Script, nil
}

func (s *Script) errorAt(line int, err error) error {
	return report.Errorf("%s, line %d: %w", s.path, line, err)
}

// join gives the first faults, one a line.
func join(faults []error) error {
	const most = 20
	if len(faults) > most {
		faults = append(faults[:most], report.Errorf("and %d more", len(faults)-most))
	}
	return errors.Join(faults...)
}

type parser struct {
	*Script
	needs      []placeholder
	ifLines    []int
	sendsICCSN bool

	line       int
	text, rest string // the line, and what is left of it
	step       step
	perPiece   string // a placeholder in the line that only pieces give a value
}

// The tokens.
var (
	formatWord = token(`format\s+(\d{1,6})`)
	ifWord     = token(`if\b`)
	endWord    = token(`end\b`)
	lengthOpen = token(`(len2|len|ber)\(`)
	lengthEnd  = token(`\)`)
	hexRun     = token(`[0-9a-f]+`)
	quoted     = token(`"([ !#-~]*)"`)
	braces     = token(`\{\s*([\w.]+)(?:\s+by\s+(\d{1,6}))?\s*\}`)
	arrow      = token(`=>`)
	statusWord = token(`[0-9a-fx]{4}\b`)
	statusOr   = token(`\|`)
	lineEnd    = token(`(#.*)?$`)
)

func token(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)^(?:` + pattern + `)`) }

// take consumes a token and returns it with its groups, or nil if another comes next.
func (p *parser) take(token *regexp.Regexp) []string {
	p.rest = strings.TrimSpace(p.rest)
	match := token.FindStringSubmatch(p.rest)
	if match != nil {
		p.rest = p.rest[len(match[0]):]
	}
	return match
}

// want returns the error for a line that does not go on as it must.
func (p *parser) want(what report.Message) error {
	return report.Errorf("column %d: expected %s", len(strings.TrimRight(p.text, " \t\r"))-len(p.rest)+1, what)
}

func (p *parser) statement() error {
	var err error
	if format := p.take(formatWord); format != nil {
		found, _ := strconv.Atoi(format[1]) // the token has only digits
		err = report.CheckFormat(p.path, found, Format)
	} else if p.take(lineEnd) == nil {
		err = p.instruction()
	}
	if err == nil && p.take(lineEnd) == nil {
		return p.want(report.Msg("the end of the line"))
	}
	return err
}

func (p *parser) instruction() error {
	switch {
	case p.take(ifWord) != nil:
		need, err := p.condition()
		p.needs, p.ifLines = append(p.needs, need), append(p.ifLines, p.line)
		return err
	case p.take(endWord) == nil:
		return p.command()
	case len(p.needs) == 0:
		return report.Errorf("this end has no if")
	}
	last := len(p.needs) - 1
	p.needs, p.ifLines = p.needs[:last], p.ifLines[:last]
	return nil
}

func (p *parser) condition() (placeholder, error) {
	match := p.take(braces)
	if match == nil || match[2] != "" {
		return placeholder{}, report.Errorf("if takes one placeholder, as in: if {can}")
	}
	return lookup(match[1])
}

func (p *parser) command() (err error) {
	p.step, p.perPiece = step{line: p.line, needs: slices.Clone(p.needs), expect: expectation{"9000"}}, ""
	if p.step.parts, err = p.parts(0); err != nil {
		return err
	}
	switch {
	case len(p.step.parts) > 0 && p.take(arrow) != nil:
		p.step.expect, err = p.expectation()
	case len(p.step.parts) == 0 || p.take(lineEnd) == nil:
		err = p.want(report.Msg(`hex bytes, "text", a {placeholder}, len(, len2(, ber(, or => after a command`))
	}
	if err == nil && p.perPiece != "" && p.step.pieces == nil {
		err = report.Errorf("{%s} needs a value in pieces in its line, such as {EF.PD by 200}", p.perPiece)
	}
	p.steps = append(p.steps, p.step)
	return err
}

func (p *parser) expectation() (e expectation, err error) {
	for more := true; more; more = p.take(statusOr) != nil {
		word := p.take(statusWord)
		if word == nil {
			return nil, p.want(report.Msg("a status word, such as 9000 or 63Cx"))
		}
		e = append(e, strings.ReplaceAll(strings.ToUpper(word[0]), "X", "x"))
	}
	if p.take(lineEnd) == nil {
		return nil, p.want(report.Msg("| and another status word, or the end of the line"))
	}
	return e, nil
}

// parts reads as many parts as follow, inside depth lengths.
func (p *parser) parts(depth int) (parts []part, err error) {
	for {
		next, err := p.part(depth)
		if next == nil || err != nil {
			return parts, err
		}
		parts = append(parts, next)
	}
}

// part returns nil if none comes next.
func (p *parser) part(depth int) (part, error) {
	const maxDepth = 16
	if match := p.take(lengthOpen); match != nil {
		if depth == maxDepth {
			return nil, report.Errorf("more than %d lengths are nested", maxDepth)
		}
		content, err := p.parts(depth + 1)
		if err == nil && p.take(lengthEnd) == nil {
			err = p.want(report.Msg("more data, or the ) that closes %s", match[0]))
		}
		return measured(lengthCoding(strings.ToLower(match[1])), content), err
	}
	if match := p.take(hexRun); match != nil {
		data, err := hex.DecodeString(match[0])
		if err != nil {
			p.rest = match[0] + p.rest
			return nil, p.want(report.Msg("two hex digits for each byte"))
		}
		return literal(data), nil
	}
	if match := p.take(quoted); match != nil {
		return literal([]byte(match[1])), nil
	}
	if match := p.take(braces); match != nil {
		return p.placeholder(match[1], match[2])
	}
	return nil, nil
}

// placeholder takes the two parts of {name by size}, of which size may be empty.
func (p *parser) placeholder(name, size string) (part, error) {
	if position, ok := positions[strings.ToLower(name)]; ok && size == "" {
		p.perPiece = name
		return position, nil
	}
	value, err := lookup(name)
	p.sendsICCSN = p.sendsICCSN || value.givesICCSN()
	if err != nil || size == "" {
		return value.fill, err
	}
	if p.step.pieces != nil {
		return nil, report.Errorf("a line sends only one value in pieces")
	}
	p.step.pieceSize, _ = strconv.Atoi(size) // the token has only digits
	if p.step.pieceSize == 0 {
		return nil, report.Errorf("a piece has at least 1 byte")
	}
	p.step.pieces = &value
	return currentPiece, nil
}
