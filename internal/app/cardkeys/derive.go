// Package cardkeys derives, checks and identifies the AES keys of test cards.
package cardkeys

import (
	"context"
	"errors"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/vectors"
)

// DeriveOptions say whose keys are derived, and how.
type DeriveOptions struct {
	// Cards are ICCSNs as they were typed. Those of From, if it has a path, follow them.
	Cards []string
	From  table.Source
	// Keys name the variant and the master keys.
	Keys keys.Options
	// Style is that of the list. A declaration is for the example ICCSNs of gemSpec_TK_FD.
	Style keys.Style
}

// Check demands either cards or a declaration.
func (o DeriveOptions) Check() error {
	switch named := len(o.Cards) > 0 || o.From.Path != ""; {
	case named && o.Style.Declaration:
		return report.Usagef("%s has its own ICCSNs: name no others", option.Examples)
	case !named && !o.Style.Declaration:
		return report.Usagef("name an ICCSN, or a list of them with %s, or give %s", option.From, option.Examples)
	case report.SpreadKey(o.Cards):
		return report.ErrSpreadKey
	}
	return nil
}

// A Listing is a list of keys that are derived while it is written.
type Listing struct {
	// Heading is zero unless the list is a declaration.
	Heading report.Message

	style   keys.Style
	deriver *kdf.Deriver
	cards   []iccsn.ICCSN
}

// Write derives the keys and writes them, without the heading.
func (l Listing) Write(ctx context.Context, w io.Writer) error {
	return keys.Write(ctx, w, l.style, l.deriver, l.cards)
}

// Derive returns the list of the cards' keys. Its error names every wrong ICCSN.
func Derive(ctx context.Context, o DeriveOptions, ui report.UI) (Listing, error) {
	if err := o.Check(); err != nil {
		return Listing{}, err
	}
	source, err := o.Keys.Derivation(kdf.Gematik)
	if err != nil {
		return Listing{}, err
	}
	l := Listing{style: o.Style, deriver: source.Deriver}
	if !o.Style.Declaration {
		l.cards, err = o.namedCards(ctx)
		if err == nil && o.Keys.Masters != nil {
			ui.Notice(report.Msg("Deriving by %v.", source))
		}
		return l, err
	}
	l.cards, l.Heading = vectors.Cards(), report.Msg("Keys for the example ICCSNs of gemSpec_TK_FD (4.1), derived by %v", source)
	if o.Style.CheckValues {
		l.Heading = report.Msg("Key check values for the example ICCSNs of gemSpec_TK_FD (4.1), derived by %v", source)
	}
	if keys.OwnCheckValues(source.Deriver) != nil {
		ui.Warn(report.Msg("gematik can derive these keys only if it has your master keys"))
	}
	return l, nil
}

func (o DeriveOptions) namedCards(ctx context.Context) (cards []iccsn.ICCSN, faults error) {
	for _, text := range o.Cards {
		card, err := iccsn.Parse(text)
		if err != nil {
			faults = errors.Join(faults, report.Errorf("%q: %w", text, err))
		}
		cards = append(cards, card)
	}
	if o.From.Path == "" {
		return cards, faults
	}
	listed, err := keys.ReadCards(ctx, o.From)
	return append(cards, listed...), errors.Join(faults, err)
}
