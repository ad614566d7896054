package batch

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
)

// Print is how the fronts of a batch are printed, unless a run says otherwise.
// Lengths are millimetres.
type Print struct {
	Release string `json:"release,omitempty"`
	// Logo, Background, Font and BoldFont are entries in [ArtworkDir].
	Logo       string  `json:"logo,omitempty"`
	Background string  `json:"background,omitempty"`
	Font       string  `json:"font,omitempty"`
	BoldFont   string  `json:"bold_font,omitempty"`
	Overlay    bool    `json:"overlay,omitempty"`
	OffsetX    float64 `json:"offset_x,omitempty"`
	OffsetY    float64 `json:"offset_y,omitempty"`
	Bleed      float64 `json:"bleed,omitempty"`
	Sheet      string  `json:"sheet,omitempty"`
}

// Locate returns the path of an entry that the manifest or a record names. It refuses one
// that is missing, or that leads out of the batch.
func (b *Batch) Locate(name string) (string, error) {
	root, err := os.OpenRoot(b.Dir)
	if err != nil {
		return "", err
	}
	defer root.Close()
	if _, err := root.Stat(name); err != nil {
		return "", report.Errorf("the batch %s lacks its %s: %w", b.Dir, name, err)
	}
	return b.Path(name), nil
}
