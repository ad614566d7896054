package virtual

import (
	"bytes"
	"crypto"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// An offer is a purpose and an algorithm identifier (gemSpec_COS 16.1).
type offer struct {
	purpose   purpose
	algorithm byte
}

var elcRoleAuthentication = offer{forInternal, elcRole}

// algorithms are those that the card performs. Which key has which is in layout's table.
var algorithms = map[offer]layout.Algorithm{
	elcRoleAuthentication:  layout.ELCRoleAuthentication,
	{forInternal, 0x54}:    layout.ELCSessionKey4SM,
	{forInternal, 0x05}:    layout.RSAClientAuthentication,
	{forInternal, 0x02}:    layout.SignPKCS1,
	{forSigning, 0x00}:     layout.SignECDSA,
	{forSigning, 0x02}:     layout.SignPKCS1,
	{forSigning, 0x05}:     layout.SignPSS,
	{forDeciphering, 0x0B}: layout.ELCSharedSecretCalculation,
	{forDeciphering, 0x81}: layout.RSADecipherPKCS1,
	{forDeciphering, 0x85}: layout.RSADecipherOAEP,
}

// keyInvalid is the status of a key object that holds no key.
const keyInvalid apdu.Status = 0x6400

// chosenKey is a private key that MSE SET has chosen.
type chosenKey struct {
	layout.PrivateKey
	algorithm layout.Algorithm
}

func (k *chosenKey) ifGlobal() *chosenKey {
	if k == nil || k.Folder != layout.MF {
		return nil
	}
	return k
}

// parsePrivateKeys reads those of a card's private keys that it can use. A key
// that signs must be sound. One that deciphers and is not leaves its object
// empty, since state files of version 1 may hold such a key.
func parsePrivateKeys(g layout.Generation, ders map[layout.Name][]byte) (map[layout.Name]crypto.Signer, error) {
	keys := map[layout.Name]crypto.Signer{}
	for _, row := range layout.PrivateKeys(g) {
		der := ders[row.Certificate]
		if row.Algorithms == nil || der == nil {
			continue
		}
		isRSA := slices.Contains(row.Algorithms, layout.SignPSS) || slices.Contains(row.Algorithms, layout.RSADecipherOAEP)
		switch key, err := parseKey(der, isRSA); {
		case err == nil:
			keys[row.Certificate] = key
		case row.Sign != nil:
			return nil, report.Errorf("%s: %w", row.Name, err)
		}
	}
	return keys, nil
}

// choosePrivateKey chooses a key of the MF, or one of the current folder.
func (c *Card) choosePrivateKey(ch choice) apdu.Status {
	for _, row := range layout.AllPrivateKeys(c.content.Generation) {
		if !bytes.Equal(ch.key, []byte{row.Ref()}) || row.Folder != layout.MF && row.Folder != c.folder {
			continue
		}
		key := &chosenKey{row, algorithms[offer{ch.purpose, ch.algorithm}]}
		switch {
		case !slices.Contains(row.Algorithms, key.algorithm):
			return apdu.UnsupportedFunction
		case ch.purpose == forSigning:
			c.security.signingKey = key
		case ch.purpose == forDeciphering:
			c.security.decipherKey = key
		default:
			c.security.internalKey = key
		}
		return apdu.OK
	}
	return apdu.KeyNotFound
}

// useKey lets use answer with a chosen key, if the rule grants the command and
// the key is there. No rule grants a key of a deactivated folder.
func (c *Card) useKey(chosen *chosenKey, rule layout.Rule, cmd sm.Command, use func(crypto.Signer) reply) reply {
	granted, secret := c.grants(rule, cmd)
	if !granted || chosen.Folder == c.folder && c.locked() {
		return status(apdu.SecurityStatusNotSatisfied)
	}
	key := c.privateKeys[chosen.Certificate]
	if key == nil {
		return status(keyInvalid)
	}
	r := use(key)
	r.secret = secret
	return r
}
