package batch

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

// A CardName is what a person calls a card of a batch: its ICCSN, or the last
// digits of that. [Index.Resolve] finds the card.
type CardName string

// NameOf returns the name that is a card's whole ICCSN.
func NameOf(n iccsn.ICCSN) CardName { return CardName(n.String()) }

// symbology is what a scanner may put before a barcode's content (ISO/IEC 15424), such as ]C0.
var symbology = regexp.MustCompile(`^\][A-Za-z][0-9A-Za-z]`)

// ParseCardName reads a name as it is typed or scanned. It ignores spaces,
// characters that do not print, and a symbology identifier.
func ParseCardName(text string) (CardName, error) {
	visible := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Cc, unicode.Cf) {
			return -1
		}
		return r
	}, text)
	digits := symbology.ReplaceAllString(visible, "")
	if digits != "" && len(digits) < iccsn.Digits && strings.Trim(digits, "0123456789") == "" {
		return CardName(digits), nil
	}
	if _, err := iccsn.Parse(digits); err != nil {
		return "", err
	}
	return CardName(digits), nil
}

// ParseCardNames reads a list of names, with commas, semicolons or line ends between them.
// Spaces part names too, unless they group the digits of a whole ICCSN.
func ParseCardNames(text string) (names []CardName, err error) {
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\r\n", r) }) {
		words := strings.Fields(item)
		if whole, err := iccsn.Parse(strings.Join(words, "")); err == nil {
			words = []string{whole.String()}
		}
		for _, word := range words {
			name, err := ParseCardName(word)
			if err != nil {
				return nil, err
			}
			names = append(names, name)
		}
	}
	return names, nil
}

// Resolve returns the card that has a name. The error lists the candidates, and
// wraps [ErrNotInBatch] if there is no such card. Unless the name is a whole
// ICCSN, it is a [report.UsageError].
func (x *Index) Resolve(name CardName) (iccsn.ICCSN, error) {
	whole, notWhole := iccsn.Parse(string(name))
	if _, ok := x.spans[whole]; ok {
		return whole, nil
	}
	nearest, shared := x.nearest(name)
	var refusal report.Message
	switch {
	case notWhole == nil:
		return iccsn.ICCSN{}, report.Errorf("card %v is %w %s, which has %v", whole, ErrNotInBatch, x.batch.Dir, someOf(nearest))
	case shared < len(name) || len(nearest) == 0:
		refusal = report.Msg("a card whose ICCSN ends in %s is %w %s, which has %v", name, ErrNotInBatch, x.batch.Dir, someOf(nearest))
	case len(nearest) > 1:
		refusal = report.Msg("the ICCSNs of %d cards end in %s: %v", len(nearest), name, someOf(nearest)).Advise("give more digits")
	default:
		return nearest[0], nil
	}
	return iccsn.ICCSN{}, report.UsageError{Message: refusal}
}

// ResolveAll returns the cards that have the names, in that sequence. A card that is named twice comes once.
func (x *Index) ResolveAll(names []CardName) ([]iccsn.ICCSN, error) {
	var cards []iccsn.ICCSN
	named := map[iccsn.ICCSN]bool{}
	for _, name := range names {
		n, err := x.Resolve(name)
		if err != nil {
			return nil, err
		}
		if !named[n] {
			cards = append(cards, n)
		}
		named[n] = true
	}
	return cards, nil
}

// nearest returns the cards that share the longest ending with a name, and its length.
func (x *Index) nearest(name CardName) (cards []iccsn.ICCSN, longest int) {
	for _, card := range x.Cards {
		digits, shared := card.ICCSN.String(), 0
		for shared < min(len(name), len(digits)) && name[len(name)-1-shared] == digits[len(digits)-1-shared] {
			shared++
		}
		if shared > longest {
			cards, longest = nil, shared
		}
		if shared == longest {
			cards = append(cards, card.ICCSN)
		}
	}
	return cards, longest
}

// someOf lists the first few cards, and counts the others.
func someOf(cards []iccsn.ICCSN) report.Message {
	const few = 5
	if len(cards) <= few {
		return report.List(", ", cards)
	}
	return report.Msg("%v and %d more", report.List(", ", cards[:few]), len(cards)-few)
}
