package virtual

import (
	"bytes"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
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
// The administrators' root has no point, so that none of their certificates verifies.
func (c *Card) trustAnchors() (keys []publicKey) {
	anchors := c.anchors
	if own := c.secrets.TrustAnchor; own != nil {
		anchors = slices.Concat([]layout.TrustAnchor{*own}, anchors)
	}
	for _, a := range anchors {
		keys = append(keys, publicKey{rights{flagListTI, a.Flags}, string(a.Name[:]), useVerify, a.Point, a.Expires})
	}
	for _, row := range layout.TrustAnchors(c.content.Generation) {
		if row.ID != nil {
			keys = append(keys, publicKey{rights: rights{flagListCMS, layout.Flag(0, 1)}, name: string(row.ID), use: useVerify})
		}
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

// listPublicKeys is LIST PUBLIC KEY (gemSpec_COS 14.9.7), which has no access
// rule. The anchors come first, and then the imported keys by name.
func (c *Card) listPublicKeys(cmd sm.Command) reply {
	const dataTruncated apdu.Status = 0x6200
	switch {
	case c.content.Generation.Old():
		return status(apdu.InstructionNotSupported)
	case cmd.P1 != 0x01 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case cmd.Ne != apdu.WildcardExtended:
		return status(apdu.WrongLength)
	}
	r := success(nil)
	for _, key := range c.publicKeys() {
		entry := key.reference()
		if sm.ResponseSize(len(r.Data)+len(entry), false) > c.buffers.SecuredResponse {
			r.Status = dataTruncated
			continue
		}
		r.Data = append(r.Data, entry...)
	}
	return r
}

// publicKeys returns every key that findPublicKey finds, once.
func (c *Card) publicKeys() []publicKey {
	keys := c.trustAnchors()
	for _, name := range slices.Sorted(maps.Keys(c.security.imported)) {
		if !slices.ContainsFunc(keys, func(k publicKey) bool { return k.name == name }) {
			keys = append(keys, c.security.imported[name])
		}
	}
	return keys
}

// reference is the key's entry in LIST PUBLIC KEY (gemSpec_COS N099.462).
func (k publicKey) reference() []byte {
	const tagEntry, tagApplication = 0xE0, 0x4F
	template := forExternal[1]
	if k.use == useVerify {
		template = forCertificates[1]
	}
	name := tlv.Encode(sm.TagKey, []byte(k.name))
	return tlv.Encode(tagEntry, tlv.Encode(tagApplication, layout.MF.AID()), tlv.Encode(uint32(template), name))
}
