package check

import (
	"context"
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

// examine judges each entry. The first suspect is the right derivation.
func examine(ctx context.Context, entries []keys.Entry, suspects []*suspect) ([]Finding, error) {
	right := suspects[0]
	findings := make([]Finding, len(entries))
	open := map[string][]int{} // the entries still to be explained, by their digits
	for i, e := range entries {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f := &findings[i]
		*f = Finding{Sheet: e.Sheet, Row: e.Row, Card: e.Card, Key: e.Name.String(), Variant: right.variant}
		f.Agrees = right.of(e.Card)[e.Name] == e.Digits
		if !f.Agrees && !f.explainByOwnCard(e, suspects) {
			open[e.Digits] = append(open[e.Digits], i)
		}
	}
	if err := explainByOtherCards(ctx, entries, findings, open, suspects); err != nil {
		return nil, err
	}
	for _, indexes := range open {
		for _, i := range indexes {
			if _, err := entries[i].Value(); err != nil {
				findings[i].add(Malformed, report.Of(err))
			} else {
				findings[i].add(Unknown, report.Msg("no match, and no known mistake explains it"))
			}
		}
	}
	return findings, nil
}

func (f *Finding) add(cause Cause, explanation report.Message) {
	if len(f.Causes) > 0 {
		explanation = report.Msg("%s; %s", f.Explanation, explanation)
	}
	f.Causes, f.Explanation = append(f.Causes, cause), explanation
}

func (f *Finding) explainByOwnCard(e keys.Entry, suspects []*suspect) bool {
	for _, s := range suspects {
		if i := slices.Index(s.of(e.Card), e.Digits); i >= 0 {
			f.blame(s, e.Name, kdf.Names()[i])
			return true
		}
	}
	slip, ok := mistyped(e.Digits, suspects[0].of(e.Card)[e.Name])
	if ok {
		f.add(Mistyped, slip)
	}
	return ok
}

// explainByOtherCards looks for the open values among the keys of the list's
// cards, and takes those that it finds out of open.
func explainByOtherCards(ctx context.Context, entries []keys.Entry, findings []Finding, open map[string][]int, suspects []*suspect) error {
	seen := map[iccsn.ICCSN]bool{}
	for _, owner := range entries {
		if len(open) == 0 || ctx.Err() != nil {
			break
		}
		if seen[owner.Card] {
			continue
		}
		seen[owner.Card] = true
		for _, s := range suspects {
			for name, digits := range s.of(owner.Card) {
				for _, i := range open[digits] {
					findings[i].add(OtherCard, report.Msg("the key of another row's ICCSN, %v", owner.Card))
					findings[i].blame(s, entries[i].Name, kdf.Names()[name])
				}
				delete(open, digits)
			}
		}
	}
	return ctx.Err()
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
