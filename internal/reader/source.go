package reader

import (
	"context"
	"errors"
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/ctapi"
)

// Source is where a card is. The zero Source is the one reader that has a card,
// or else the one that has an eGK.
type Source struct {
	// Reader is any part of a PC/SC reader's name.
	Reader string
	// Image is the path of a card image, which takes the place of the reader.
	Image string
	// CTAPI is the library of a CT-API terminal, which takes the place of the reader.
	CTAPI string
	// Port is the CT-API port number of the terminal.
	Port uint16
	// Transport is a card that the caller already has, and takes the place of the reader.
	Transport apdu.Transport
	// HBA is the full name of the HBA's reader, which is never the source.
	HBA string
	// Options fit the dialogue with a chip to its reader.
	Options writer.Options
	// CAN opens a contactless card. Without its Ask, [Source.Use] asks its UI.
	CAN CANs
}

// Opened is either a chip or an image.
type Opened struct {
	Transport apdu.Transport // nil for an image
	Image     *image.Image   // nil for a chip
	Options   writer.Options // for a session with the chip
	// Terminal is the Transport if that is a CT-API terminal's, and otherwise nil.
	Terminal *ctapi.Card
}

// Use calls use with the card. A chip is held for this program until use returns.
// If a card in a PC/SC reader is reset, use is called again, but only if it has
// done nothing but read: no PIN is tried twice.
func (s Source) Use(ctx context.Context, ui report.UI, use func(Opened) error) error {
	if err := s.CAN.Check(); err != nil {
		return err
	}
	can := s.CardCAN(ctx, ui)
	s.Options.CAN = can
	useChip := func(t apdu.Transport) error {
		terminal, _ := t.(*ctapi.Card)
		return can.Explain(use(Opened{Transport: t, Options: s.Options, Terminal: terminal}))
	}
	switch {
	case s.Transport != nil:
		return useChip(s.Transport)
	case s.CTAPI != "":
		return ctapi.With(ctx, s.CTAPI, s.Port, func(c *ctapi.Card) error { return useChip(c) })
	case s.Image != "":
		img, err := ReadImage(s.Image)
		if err != nil {
			return err
		}
		return use(Opened{Image: &img})
	}
	slots, err := s.openSlots(ui)
	if err != nil {
		return err
	}
	defer slots.Close()
	slot, err := chooseCard(ctx, slots)
	if err != nil {
		return err
	}
	card, err := slot.connect(ctx)
	if err != nil {
		return err
	}
	card.interrupt = ctx.Done()
	err = talk(card, false, useChip)
	return errors.Join(err, card.Close())
}

// CardCAN returns the CAN of one card of the source, which is sought only if that card is contactless.
func (s Source) CardCAN(ctx context.Context, ui report.UI) *CardCAN {
	if s.CAN.Ask == nil {
		s.CAN.Ask = func() (string, error) { return AskCAN(ctx, ui, "") }
	}
	return &CardCAN{CANs: s.CAN}
}

// ReadImage reads an image file. Its errors name the file; that for an HBA or
// an SMC-B also names the type, and wraps [image.ErrNotEGK].
func ReadImage(path string) (image.Image, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return image.Image{}, report.Msg("%s: this is a folder", path).Advise("name one card image")
	}
	file, err := os.Open(path)
	if err != nil {
		return image.Image{}, err
	}
	defer file.Close()
	img, err := image.Read(file)
	if err != nil {
		return img, report.Errorf("%s: %w", path, err)
	}
	return img, nil
}
