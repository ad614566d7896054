package sim

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// An anchor is a further trust anchor, with the file that it comes from.
type anchor struct {
	layout.TrustAnchor
	path string
}

// readAnchors returns the key of each *.cvc in a folder, and none for an empty
// path. It warns of a card's own certificate, whose key verifies no other.
func readAnchors(dir string, ui report.UI) (anchors []anchor, err error) {
	if dir == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if entry.IsDir() || !strings.EqualFold(filepath.Ext(entry.Name()), ".cvc") {
			continue
		}
		a := anchor{path: filepath.Join(dir, entry.Name())}
		data, err := os.ReadFile(a.path)
		if err != nil {
			return nil, err
		}
		certificate, err := cvc.Parse(data)
		if err != nil {
			return nil, report.Errorf("%s: %w", a.path, err)
		}
		key := certificate.Anchor()
		if len(key.Name) != len(a.Name) {
			ui.Warn(report.Msg("%s is left out: it is the certificate of a card, not of a root or CA", a.path))
			continue
		}
		a.TrustAnchor = layout.TrustAnchor{
			Name: [8]byte([]byte(key.Name)), Point: cvc.Point(key.Public), Flags: layout.Flags(key.Flags), Expires: key.NotAfter,
		}
		anchors = append(anchors, a)
	}
	if anchors == nil {
		ui.Warn(report.Msg("%s has no *.cvc of a root or CA, so the card gets no further trust anchor", dir))
	}
	return anchors, nil
}
