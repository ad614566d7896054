package layout

import "github.com/tkpers/tkpers/kdf"

// KeyRef returns the reference of a key object in the MF.
func KeyRef(p kdf.Pair) byte {
	return [...]byte{kdf.VSD128: 0x12, kdf.CMS128: 0x13, kdf.CMS256: 0x18, kdf.VSD256: 0x19}[p]
}

// Key is the row of a symmetric key or a trust anchor. All of them lie in the MF.
type Key struct {
	Name string
	// ID is the key's identifier. It is nil for PuK.RCA.CS.E256, which has the name of its root.
	ID []byte
	// Rules are those of the contact interface.
	Rules Rules
}

// SymmetricKeys returns the AES keys of a generation and, from G2.1 on, SK.CAN.
func SymmetricKeys(g Generation) (keys []Key) {
	if g < G2 {
		return nil
	}
	for _, pair := range kdf.Pairs() {
		keys = append(keys, Key{pair.String(), []byte{KeyRef(pair)},
			Rules{OpMutualAuthenticate: always, OpGeneralAuthenticate: always, OpDeleteKey: cms}})
	}
	if g == G21 {
		keys = append(keys, Key{"SK.CAN", []byte{0x02}, Rules{OpGeneralAuthenticate: always, "00E42002": cms}})
	}
	return keys
}

// TrustAnchors returns the public keys of a generation: that of the root of all
// roles, and that of the root of the card's administrators.
func TrustAnchors(g Generation) []Key {
	if g < G2 {
		return nil
	}
	rules := Rules{OpVerifyCertificate: always, OpDeletePublicKey: cms}
	return []Key{{"PuK.RCA.CS.E256", nil, rules}, {"PuK.RCA.ADMINCMS.CS.E256", []byte{0, 0, 0, 0, 0, 0, 0, 0x13}, rules}}
}
