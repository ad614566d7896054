package check

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// A Cause is one reason why a key differs.
type Cause string

// The causes. The last three stand alone; the others may come together.
const (
	OtherVariant     Cause = "other-variant"
	PublishedMasters Cause = "published-master-keys"
	HashedAsText     Cause = "iccsn-as-text"
	OtherCard        Cause = "other-iccsn"
	UsesSwapped      Cause = "enc-mac-swapped"
	ServicesSwapped  Cause = "cms-vsd-swapped"
	LengthsSwapped   Cause = "lengths-swapped"
	Mistyped         Cause = "mistyped"
	Malformed        Cause = "malformed"
	Unknown          Cause = "unknown"
)

// An examination holds what must be known of a whole list to judge each entry.
type examination struct {
	entries Entries
	// suspects begins with the right derivation.
	suspects []*suspect
	strays   strays
	// explained says that a known mistake explains some wrong key.
	explained bool
}

// examine prepares the findings on a list that has at most so many wrong keys.
func examine(ctx context.Context, entries Entries, wrong int, suspects []*suspect) (*examination, error) {
	x := &examination{entries: entries, suspects: suspects}
	if wrong == 0 {
		return x, nil
	}
	x.strays = newStrays(wrong)
	for e, err := range entries {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		switch f := x.byOwnCard(e); {
		case f.Agrees:
		case f.Causes == nil:
			x.strays.add(e.Digits)
		default:
			x.explained = true
		}
	}
	x.strays.sort()
	return x, x.findOwners(ctx)
}

// findOwners looks for the stray values among the keys of the list's cards.
func (x *examination) findOwners(ctx context.Context) error {
	var last iccsn.ICCSN
	for e, err := range x.entries {
		if err := cmp.Or(err, ctx.Err()); err != nil || x.strays.ownerless == 0 {
			return err
		}
		if e.Card == last {
			continue
		}
		last = e.Card
		for _, s := range x.suspects {
			for _, digits := range s.of(e.Card) {
				if x.strays.claim(digits, e.Card) {
					x.explained = true
				}
			}
		}
	}
	return nil
}

func (x *examination) findings() iter.Seq2[Finding, error] {
	return func(yield func(Finding, error) bool) {
		for e, err := range x.entries {
			if err != nil {
				yield(Finding{}, err)
				return
			}
			if !yield(x.judge(e), nil) {
				return
			}
		}
	}
}

var noKnownMistake = report.Msg("no match, and no known mistake explains it")

func (x *examination) judge(e keys.Entry) Finding {
	f := x.byOwnCard(e)
	if f.Agrees || f.Causes != nil {
		return f
	}
	if owner, ok := x.strays.owner(e.Digits); ok {
		if s, actual := x.origin(owner, e.Digits); s != nil {
			f.add(OtherCard, report.Msg("the key of another row's ICCSN, %v", owner))
			f.blame(s, e.Name, actual)
			return f
		}
	}
	if _, err := e.Value(); err != nil {
		f.add(Malformed, report.Of(err))
	} else {
		f.add(Unknown, noKnownMistake)
	}
	return f
}

// byOwnCard judges an entry as far as its own ICCSN allows. A wrong key may get no cause.
func (x *examination) byOwnCard(e keys.Entry) Finding {
	right := x.suspects[0]
	f := Finding{Sheet: e.Sheet, Row: e.Row, Card: e.Card, Key: e.Name.String(), Variant: right.variant, Agrees: right.derives(e)}
	if f.Agrees {
		return f
	}
	if s, actual := x.origin(e.Card, e.Digits); s != nil {
		f.blame(s, e.Name, actual)
	} else if slip, ok := mistyped(e.Digits, right.of(e.Card)[e.Name]); ok {
		f.add(Mistyped, slip)
	}
	return f
}

// origin returns the first suspect that derives a value for a card, or nil, and the name of that key.
func (x *examination) origin(card iccsn.ICCSN, digits string) (*suspect, kdf.Name) {
	for _, s := range x.suspects {
		if i := slices.Index(s.of(card), digits); i >= 0 {
			return s, kdf.Names()[i]
		}
	}
	return nil, 0
}

func (f *Finding) add(cause Cause, explanation report.Message) {
	if len(f.Causes) > 0 {
		explanation = report.Msg("%s; %s", f.Explanation, explanation)
	}
	f.Causes, f.Explanation = append(f.Causes, cause), explanation
}

// blame explains a value that is stated under one name, and that s derives under the actual one.
func (f *Finding) blame(s *suspect, stated, actual kdf.Name) {
	if s.variant != f.Variant {
		variants := []kdf.Variant{s.variant}
		if s.variant == kdf.GD && actual.Pair().Size() == kdf.CMS256.Size() {
			variants = append(variants, kdf.GDMK128)
		}
		f.add(OtherVariant, report.Msg("derived in another variant, %s", either(variants)))
	}
	if s.published {
		f.add(PublishedMasters, report.Msg("derived from the published test master keys"))
	}
	if s.asText {
		f.add(HashedAsText, report.Msg("the ICCSN was hashed as text (ASCII), not as 10 bytes of BCD"))
	}
	if (stated == stated.Pair().ENC()) != (actual == actual.Pair().ENC()) {
		f.add(UsesSwapped, report.Msg("ENC and MAC swapped"))
	}
	if stated.Pair().Service() != actual.Pair().Service() {
		f.add(ServicesSwapped, report.Msg("CMS and VSD swapped"))
	}
	if stated.Pair().Size() != actual.Pair().Size() {
		f.add(LengthsSwapped, report.Msg("AES128 and AES256 swapped"))
	}
	if stated != actual {
		f.Explanation = report.Msg("%s: this is %v", f.Explanation, actual)
	}
}
