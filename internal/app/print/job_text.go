package print

import (
	"context"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// Flags is [Style]. New code uses that name.
type Flags = Style

// Options is [Style.Design]. New code uses that name.
func (s *Style) Options(b *batch.Batch) (face.Options, error) { return s.Design(b) }

// A Job holds the arguments of [Fronts]. New code calls that.
type Job struct {
	Batch   *batch.Batch
	Options face.Options
	UI      report.UI
}

// Write is [Fronts] with its warnings as text.
func (j *Job) Write(ctx context.Context) (printed struct {
	Cards     int
	Shortened []string
}, err error,
) {
	result, err := Fronts(ctx, j.Batch, j.Options, j.UI)
	printed.Cards, printed.Shortened = result.Cards, texts(result.Shortened, j.UI.Wording)
	return printed, err
}

// Shortcomings is [ArtworkWarnings] as text.
func Shortcomings(design face.Options) []string {
	return texts(ArtworkWarnings(design), report.NewWording(report.Phrases{artworks[0].option: "--logo", artworks[1].option: "--background"}))
}

func texts(messages []report.Message, w *report.Wording) (all []string) {
	for _, m := range messages {
		all = append(all, w.Text(m))
	}
	return all
}
