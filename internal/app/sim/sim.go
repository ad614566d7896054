// Package sim makes virtual cards, sound or with a fault on purpose, and keeps
// them where other software reaches them. [Make] returns a card, [Run] also keeps it
// in a vpcd reader, and [Pipe] lets it answer lines of text. A [Supply] makes the
// cards of the terminal in package testhub.
package sim

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer/virtual"
)

// DefaultAddress is that of vpcd's first reader. The second has the next port.
const DefaultAddress = "127.0.0.1:35963"

// HowToPull ends the notice that a card is in the reader.
const HowToPull report.Phrase = "Ending the run pulls it."

// NameACard refuses options that name no card.
const NameACard = "name a card: one of a batch, an image, a fault for the sample card, or a blank card"

// Options say which card to make, and in which state it starts. A fault without
// a batch or an image gives a sample card.
type Options struct {
	// Batch is the folder of the batch that has the card with the ICCSN.
	Batch string
	ICCSN batch.CardName
	// Image is the file of a card image: of an eGK, an HBA or an SMC-B.
	Image string
	Keys  keys.Options
	// Blank gives a chip that is yet to be personalised.
	Blank bool
	// HBA gives the card of the physician of the test PKI in the folder PKI.
	HBA bool
	PKI string

	// Generation is G2 or G2.1 for a blank card. For any other, G1 or G1plus gives
	// an old card with the same person. Zero leaves the card as it is.
	Generation layout.Generation
	// Unwritten gives the card as it might come from its manufacturer: with its
	// ICCSN, keys and certificates, and with another person's longer data.
	Unwritten bool
	// Plain gives a development card, which has no access rules.
	Plain bool
	// Faults is empty for a sound card.
	Faults FaultSet
	// State names a file that keeps the card. Once it exists, the card is the one in it.
	State string
	// Anchors names a folder whose *.cvc the eGK takes as further trust anchors.
	Anchors string

	// Contactless gives the eGK the rules and the ATR of its contactless interface.
	Contactless bool
	// ATR is nil for the chip's own.
	ATR ATR

	// Address is that of the vpcd reader. Empty means [DefaultAddress].
	Address string
}

// Check refuses options that do not go together.
func (o Options) Check() error {
	hasICCSN := o.ICCSN != ""
	hasContent := o.Batch != "" || hasICCSN || o.Image != "" || len(o.Faults) > 0 || o.Unwritten || o.Keys.Given()
	switch {
	case o.HBA != (o.PKI != ""):
		return report.Usagef("%s and %s go together; an eGK has its certificates from its batch or image", option.HBA, option.PKI)
	case o.HBA && (hasContent || o.Blank || o.Plain || o.State != "" || o.Generation != 0):
		return report.Usagef("%s takes no option that describes an eGK: serve the eGK separately", option.HBA)
	case o.Blank && hasContent:
		return report.Usagef("a blank card holds nothing: of the options that describe a card, %s takes only %s, %s, %s and %s", option.Blank, option.Generation, option.Plain, option.State, option.ATR)
	}
	if err := o.checkKind(); err != nil {
		return err
	}
	switch {
	case o.Image != "" && (o.Batch != "" || hasICCSN):
		return report.Usagef("an image is one card: give %s without a batch and without %s", option.Image, option.ICCSN)
	case o.Batch != "" && !hasICCSN:
		return report.Usagef("%s must name a card of the batch", option.ICCSN)
	case o.Batch == "" && o.Image == "" && len(o.Faults) == 0 && !o.Blank && !o.HBA:
		return report.Usagef(NameACard)
	}
	return nil
}

// needsEGK reports whether an option asks for a state that only an eGK can have.
func (o Options) needsEGK() bool {
	return o.Generation != 0 || o.Unwritten || o.Plain || len(o.Faults) > 0 || o.State != "" || o.Contactless
}

// checkKind refuses what the kind or the generation of the card does not allow.
func (o Options) checkKind() error {
	switch {
	case o.Contactless && (o.Blank || o.HBA || o.Generation != 0):
		return report.Usagef("%s needs a personalised eGK of generation %v", option.Contactless, layout.G21)
	case o.Anchors != "" && (o.Blank || o.HBA || o.Generation != 0):
		return report.Usagef("%s needs a personalised eGK of generation %v or later", option.Anchors, layout.G2)
	}
	switch g := o.Generation; {
	case g == 0:
	case o.Blank:
		if _, err := layout.ParseCurrentGeneration(g.String()); err != nil {
			return report.Usagef("%s: %w", option.Generation, err)
		}
	case g >= layout.G2:
		return report.Usagef("%s needs %s for %v; any other card has the generation of its batch or image, or g1 or g1plus", option.Generation, option.Blank, g)
	case g < layout.G1:
		return report.Usagef("there is no virtual card of generation %v: use g1 or g1plus", g)
	case o.Unwritten || o.Plain:
		return report.Usagef("a card of generation %v can only be read: leave out %s and %s", g, option.Unwritten, option.Plain)
	}
	return nil
}

// Run keeps the card in a vpcd reader until ctx ends. A notice says when it is in.
func Run(ctx context.Context, o Options, ui report.UI) error {
	chip, err := Make(o, ui)
	if err != nil {
		return err
	}
	address := cmp.Or(o.Address, DefaultAddress)
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return report.Msg("no vpcd reader answers (%w)", err).Advise("install vsmartcard-vpcd and start pcscd, or name the reader with %s", option.VPCD)
	}
	ui.Notice(report.Msg("%v %s", o.inserted(chip, address), HowToPull))
	if o.Generation.Old() {
		ui.Notice(report.Msg("It is of generation %v, and can only be read.", o.Generation))
	}
	for _, f := range o.Faults {
		ui.Notice(report.Msg("Fault %s: %s. A correct reader %s.", f.Name, f.Card, f.Reader))
	}
	return virtual.Serve(ctx, conn, o.ATR.On(chip))
}

func (o Options) inserted(chip virtual.Chip, address string) report.Message {
	switch chip := chip.(type) {
	case *virtual.Card:
		return report.Msg("Card %v is in the reader at %s.", numberOf(chip), address)
	case *virtual.Blank:
		if card := chip.Card(); card != nil {
			return report.Msg("Card %v, which is no longer blank, is in the reader at %s.", numberOf(card), address)
		}
		return report.Msg("A blank card is in the reader at %s.", address)
	}
	if !o.HBA {
		return report.Msg("The card of %s is in the reader at %s.", o.Image, address)
	}
	return report.Msg("The test physician's HBA is in the reader at %s. Its PIN is %s.", address, layout.TestPIN)
}

func numberOf(card *virtual.Card) iccsn.ICCSN {
	number, _ := card.Content().ICCSN() // every virtual card has one
	return number
}

// Make returns the chip that o asks for: a [virtual.Card], a [virtual.Blank] or
// a [virtual.HBA]. Warnings say where it differs from what the user might expect.
func Make(o Options, ui report.UI) (virtual.Chip, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	switch {
	case o.HBA:
		return makeHBA(o.PKI)
	case o.Blank:
		return makeBlank(o)
	}
	m, err := o.model()
	if errors.Is(err, image.ErrNotEGK) && !o.needsEGK() {
		return o.hbaInFile(ui) // which verifies no certificate, and so needs no anchors
	}
	if err != nil {
		return nil, err
	}
	anchors, err := readAnchors(o.Anchors, ui)
	if err != nil {
		return nil, err
	}
	card, err := o.finish(m, anchors, ui)
	if err != nil {
		return nil, err
	}
	return card, nil
}

// finish returns the eGK of a model with all that o asks for, and reports the model's warnings.
func (o Options) finish(m *Model, anchors []anchor, ui report.UI) (*virtual.Card, error) {
	defer func() { ui.Warn(m.Warnings...) }()
	if o.Generation != 0 {
		if err := m.Age(o.Generation); err != nil {
			return nil, err
		}
	}
	card, err := m.Card(o)
	if err != nil {
		return nil, err
	}
	for _, a := range anchors {
		if err := card.AddTrustAnchor(a.TrustAnchor); err != nil {
			return nil, report.Errorf("%s: %w", a.path, err)
		}
	}
	return card, nil
}

// makeBlank returns a new blank chip, or what the state file keeps of it.
func makeBlank(o Options) (virtual.Chip, error) {
	blank := virtual.NewBlank(cmp.Or(o.Generation, layout.G21), o.Plain)
	if o.State == "" {
		return blank, nil
	}
	if kept, err := virtual.LoadBlank(o.State); err == nil {
		blank = kept
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return blank, blank.Persist(o.State)
}
