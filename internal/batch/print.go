package batch

import (
	"os"
	"regexp"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/picture"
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
	Back       bool    `json:"back,omitempty"`
}

// ReprintOf returns the entry that holds the reprint of one card alone.
func ReprintOf(n iccsn.ICCSN) string { return "reprint-" + n.String() + ".pdf" }

// reprintName matches [ReprintFile], its numbered parts, and what [ReprintOf] returns.
var reprintName = regexp.MustCompile(`^reprint(-0\d{3}|-\d{20})?\.pdf$`)

// ReadPicture returns a photo, artwork or a font that the manifest or a record names,
// as it was built. It refuses an entry that is missing, or that leads out of the batch.
func (b *Batch) ReadPicture(name string) ([]byte, error) {
	root, err := os.OpenRoot(b.Dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	if _, err := root.Stat(name); err != nil {
		return nil, report.Errorf("the batch %s lacks its %s: %w", b.Dir, name, err)
	}
	data, err := picture.ReadFile(b.Path(name))
	if err != nil {
		return nil, err
	}
	return data, b.checkFile(name, data)
}
