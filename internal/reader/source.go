package reader

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/ctapi"
)

// Source is where a card is. The zero Source is the one reader that has a card.
type Source struct {
	Reader string // any part of a reader's name
	Image  string // a file, which takes the place of the reader
	CTAPI  string // a terminal's library, which takes the place of the reader
	Port   uint16 // the terminal's
	HBA    string // the full name of a reader that is never the source
	// Options fit the dialogue with a chip to its reader.
	Options writer.Options
}

// Opened is either a chip or an image.
type Opened struct {
	Transport apdu.Transport // nil for an image
	Image     *image.Image   // nil for a chip
	Options   writer.Options // for a session with the chip
	// Terminal is the Transport if that is a CT-API terminal's, and otherwise nil.
	Terminal *ctapi.Card
}

// With calls use with the card. A chip is held for this program until use returns.
func (s Source) With(ctx context.Context, use func(Opened) error) error {
	if s.CTAPI != "" {
		// Output to a closed pipe must fail, and not end the program with the terminal open.
		brokenPipe := make(chan os.Signal, 1)
		signal.Notify(brokenPipe, syscall.SIGPIPE)
		defer signal.Stop(brokenPipe)
		return ctapi.With(ctx, s.CTAPI, s.Port, func(c *ctapi.Card) error {
			return use(Opened{Transport: c, Options: s.Options, Terminal: c})
		})
	}
	if s.Image == "" {
		return WithExcept(ctx, s.Reader, s.HBA, func(t apdu.Transport) error {
			return use(Opened{Transport: t, Options: s.Options})
		})
	}
	img, err := ReadImage(s.Image)
	if err != nil {
		return err
	}
	return use(Opened{Image: &img})
}

// ReadImage reads an image file. Its errors name the file; that for an HBA or
// an SMC-B also names the type, and wraps [image.ErrNotEGK].
func ReadImage(path string) (image.Image, error) {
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
