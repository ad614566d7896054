package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// A purpose is P1 and P2 of MSE SET (gemSpec_COS 14.9.9).
type purpose [2]byte

var (
	forExternal     = purpose{sm.SetExternal, sm.TemplateAuth}
	forInternal     = purpose{0x41, sm.TemplateAuth}
	forPACE         = purpose{pace.SetBoth, sm.TemplateAuth}
	forCertificates = purpose{sm.SetExternal, 0xB6}
	forSigning      = purpose{0x41, 0xB6}
	forDeciphering  = purpose{0x41, 0xB8}
)

const tagPrivateKey = 0x84

// choice is what an MSE SET asks for.
type choice struct {
	purpose   purpose
	key       []byte
	algorithm byte
}

func parseChoice(cmd sm.Command) (choice, apdu.Status) {
	ch := choice{purpose: purpose{cmd.P1, cmd.P2}}
	var tags []uint32
	switch ch.purpose {
	case forExternal:
		tags = []uint32{sm.TagKey, sm.TagAlgorithm}
	case forCertificates:
		tags = []uint32{sm.TagKey}
	case forInternal, forSigning, forDeciphering:
		tags = []uint32{tagPrivateKey, sm.TagAlgorithm}
	default:
		return ch, apdu.WrongParameters
	}
	objects, ok := fields(cmd.Data, tags...)
	if !ok {
		return ch, apdu.WrongData
	}
	ch.key = objects[0].Value
	if len(objects) > 1 {
		if len(objects[1].Value) != 1 {
			return ch, apdu.WrongData
		}
		ch.algorithm = objects[1].Value[0]
	}
	return ch, apdu.OK
}

// fields splits data, and reports whether it is objects of just these tags, in this order.
func fields(data []byte, tags ...uint32) ([]tlv.Object, bool) {
	objects, err := tlv.Split(data)
	return objects, err == nil && slices.EqualFunc(objects, tags, func(o tlv.Object, tag uint32) bool { return o.Tag == tag })
}

// valueOf returns the value of data that are one object with this tag, and nil for any others.
func valueOf(data []byte, tag uint32) []byte {
	if objects, ok := fields(data, tag); ok {
		return objects[0].Value
	}
	return nil
}

// chooseKey is MSE SET. A refusal leaves the earlier choice in place.
func (c *Card) chooseKey(cmd sm.Command) reply {
	chosen := purpose{cmd.P1, cmd.P2}
	if chosen == forPACE {
		return status(c.chooseCAN(cmd))
	}
	r := c.chooseOtherKey(cmd)
	if r.Status == apdu.OK && (chosen == forExternal || chosen == forInternal) {
		c.security.canChosen = false
	}
	return r
}

func (c *Card) chooseOtherKey(cmd sm.Command) reply {
	ch, refusal := parseChoice(cmd)
	switch {
	case refusal != apdu.OK:
		return status(refusal)
	case ch.purpose == forCertificates:
		return status(c.chooseIssuer(ch))
	case ch.purpose != forExternal:
		return status(c.choosePrivateKey(ch))
	case len(ch.key) > 1:
		return status(c.chooseRole(ch))
	}
	return status(c.choosePair(ch))
}

// choosePair chooses the AES keys for MUTUAL AUTHENTICATE.
func (c *Card) choosePair(ch choice) apdu.Status {
	for _, pair := range kdf.Pairs() {
		if _, _, held := c.secrets.Keys.Pair(pair); !held || !bytes.Equal(ch.key, []byte{layout.KeyRef(pair)}) {
			continue
		}
		if ch.algorithm != sm.AESSessionKeyToSM {
			return apdu.UnsupportedFunction
		}
		c.security.key, c.security.roleKey = &pair, ""
		return apdu.OK
	}
	return apdu.KeyNotFound
}
