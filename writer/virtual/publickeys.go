package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func checkAnchor(anchor *layout.TrustAnchor) error {
	if anchor != nil && !isPoint(anchor.Point) {
		return report.Errorf("the trust anchor is not a point on brainpoolP256r1")
	}
	return nil
}

// AddTrustAnchor makes c accept the CV certificates of one more root or CA, so
// that it needs no cross certificates. The anchor outlasts a reset, but is not
// kept in the state file. One that c has already changes nothing, and another
// key under its name is refused.
func (c *Card) AddTrustAnchor(anchor layout.TrustAnchor) error {
	if err := checkAnchor(&anchor); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, key := range c.trustAnchors() {
		switch {
		case key.name != string(anchor.Name[:]):
		case bytes.Equal(key.point, anchor.Point):
			return nil
		default:
			return report.Errorf("the card already has another trust anchor of the name %X", anchor.Name)
		}
	}
	anchor.Point = bytes.Clone(anchor.Point)
	c.anchors = append(c.anchors, anchor)
	return nil
}

// trustAnchors returns the keys that the card holds for good, its own root first.
func (c *Card) trustAnchors() (keys []publicKey) {
	anchors := c.anchors
	if own := c.secrets.TrustAnchor; own != nil {
		anchors = slices.Concat([]layout.TrustAnchor{*own}, anchors)
	}
	for _, a := range anchors {
		keys = append(keys, publicKey{rights{flagListTI, a.Flags}, string(a.Name[:]), useVerify, a.Point, a.Expires})
	}
	return keys
}

func (c *Card) findPublicKey(name string) (publicKey, bool) {
	for _, key := range c.trustAnchors() {
		if key.name == name {
			return key, true
		}
	}
	key, found := c.security.imported[name]
	return key, found
}
