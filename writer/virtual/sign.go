package virtual

import (
	"bytes"
	"crypto"
	"crypto/rsa"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// A scheme is a way to sign.
type scheme uint8

const (
	schemeRole scheme = iota + 1
	schemeECDSA
	schemePSS
	schemePKCS1
)

// An offer is a purpose and an algorithm identifier (gemSpec_COS 16.1).
type offer struct {
	purpose   purpose
	algorithm byte
}

var (
	elcRoleAuthentication   = offer{forInternal, elcRole}
	rsaClientAuthentication = offer{forInternal, 0x05}
	offerECDSA              = offer{forSigning, 0x00}
	offerPKCS1              = offer{forSigning, 0x02}
	offerPSS                = offer{forSigning, 0x05}

	// schemes are the algorithms of each key, as in gematik's images.
	schemes = map[layout.Name]map[offer]scheme{
		layout.CVCard:    {elcRoleAuthentication: schemeRole},
		layout.AUTR2048:  {rsaClientAuthentication: schemePSS, offerPSS: schemePSS, offerPKCS1: schemePKCS1},
		layout.AUTNR2048: {rsaClientAuthentication: schemePSS, offerPSS: schemePSS},
		layout.AUTE256:   {offerECDSA: schemeECDSA},
		layout.AUTNE256:  {offerECDSA: schemeECDSA},
	}
)

// keyInvalid is the status of a key object that holds no key.
const keyInvalid apdu.Status = 0x6400

// chosenKey is a private key that MSE SET has chosen.
type chosenKey struct {
	layout.PrivateKey
	folder layout.Folder
	scheme scheme
}

func (k *chosenKey) ifGlobal() *chosenKey {
	if k == nil || k.folder != layout.MF {
		return nil
	}
	return k
}

// parseSigners reads those of a card's private keys with which it signs.
func parseSigners(g layout.Generation, keys map[layout.Name][]byte) (map[layout.Name]crypto.Signer, error) {
	signers := map[layout.Name]crypto.Signer{}
	for _, row := range layout.PrivateKeys(g) {
		offers, der := schemes[row.Certificate], keys[row.Certificate]
		if offers == nil || der == nil {
			continue
		}
		key, err := parseKey(der, offers[offerPSS] != 0)
		if err != nil {
			return nil, report.Errorf("%s: %w", row.Name, err)
		}
		signers[row.Certificate] = key
	}
	return signers, nil
}

// choosePrivateKey chooses a key of the MF, or one of the current folder.
func (c *Card) choosePrivateKey(ch choice) apdu.Status {
	for _, row := range layout.PrivateKeys(c.content.Generation) {
		ef, _ := layout.Lookup(c.content.Generation, row.Certificate)
		ref := row.ID
		if ef.Folder != layout.MF {
			ref |= 0x80
		}
		if !bytes.Equal(ch.key, []byte{ref}) || ef.Folder != layout.MF && ef.Folder != c.folder {
			continue
		}
		key := &chosenKey{row, ef.Folder, schemes[row.Certificate][offer{ch.purpose, ch.algorithm}]}
		switch {
		case key.scheme == 0:
			return apdu.UnsupportedFunction
		case ch.purpose == forSigning:
			c.security.signingKey = key
		default:
			c.security.internalKey = key
		}
		return apdu.OK
	}
	return apdu.KeyNotFound
}

// internalAuthenticate is INTERNAL AUTHENTICATE (gemSpec_COS 14.7.4).
func (c *Card) internalAuthenticate(cmd sm.Command) reply {
	if cmd.P1 != 0 || cmd.P2 != 0 {
		return status(apdu.WrongParameters)
	}
	return c.sign(c.security.internalKey, cmd)
}

// sign is PSO COMPUTE DIGITAL SIGNATURE (gemSpec_COS 14.8.2), and the same
// steps of INTERNAL AUTHENTICATE.
func (c *Card) sign(chosen *chosenKey, cmd sm.Command) reply {
	if !cmd.Wildcard() {
		return status(apdu.WrongLength)
	}
	if chosen == nil {
		return status(apdu.ConditionsNotSatisfied)
	}
	if granted, _ := c.grants(chosen.Sign, cmd); !granted {
		return status(apdu.SecurityStatusNotSatisfied)
	}
	const maxPSSInput = 64 // this and the other lengths: N087.300
	key := c.signers[chosen.Certificate]
	rsaKey, _ := key.(*rsa.PrivateKey)
	switch n := len(cmd.Data); {
	case key == nil:
		return status(keyInvalid)
	case chosen.scheme == schemeRole:
		return proveRole(key, c.iccsn, cmd.Data)
	case chosen.scheme == schemeECDSA && n == curveSize:
		return signed(signECDSA(key, cmd.Data))
	case chosen.scheme == schemePSS && n <= maxPSSInput:
		return signed(signPSS(c.random, rsaKey, cmd.Data))
	case chosen.scheme == schemePKCS1 && 10*n < 4*rsaKey.Size():
		return signed(rsa.SignPKCS1v15(nil, rsaKey, 0, cmd.Data))
	}
	return status(apdu.WrongLength)
}

func signed(signature []byte, err error) reply {
	if err != nil {
		return status(noDiagnosis)
	}
	return success(signature)
}
