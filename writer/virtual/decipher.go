package virtual

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/sha256"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The data objects of a cryptogram (gemSpec_COS N090.300).
const (
	tagCipher     = 0xA6
	tagCryptogram = 0x86
	tagChecksum   = 0x8E

	// A cryptogram starts with its padding indicator.
	indicatorRSA = 0x00
	indicatorELC = 0x02

	oidBrainpool256 = "\x2B\x24\x03\x03\x02\x08\x01\x01\x07"
)

// decipher is PSO DECIPHER (gemSpec_COS 14.8.3).
func (c *Card) decipher(cmd sm.Command) reply {
	return c.withPlaintext(cmd, cmd.Data, success)
}

// withPlaintext opens a cryptogram with the chosen key, and lets then answer
// with what it held. These are the steps that PSO DECIPHER and TRANSCIPHER share.
func (c *Card) withPlaintext(cmd sm.Command, cryptogram []byte, then func(plain []byte) reply) reply {
	chosen := c.security.decipherKey
	switch {
	case !cmd.Wildcard():
		return status(apdu.WrongLength)
	case chosen == nil:
		return status(apdu.ConditionsNotSatisfied)
	}
	r := c.useKey(chosen, chosen.Decipher, cmd, func(key crypto.Signer) reply {
		var plain []byte
		var ok bool
		switch key := key.(type) {
		case *rsa.PrivateKey:
			plain, ok = openRSA(key, chosen.algorithm, cryptogram)
		case *ecdsa.PrivateKey:
			plain, ok = openELC(key, cryptogram)
		}
		if !ok {
			return status(apdu.WrongData)
		}
		return then(plain)
	})
	if len(r.Data) > cmd.Ne {
		return status(apdu.WrongLength)
	}
	return r
}

// openRSA takes the padding indicator and a cryptogram of the modulus's length.
// OAEP has SHA-256 and no label (gemSpec_COS 6.8.2.2).
func openRSA(key *rsa.PrivateKey, algorithm layout.Algorithm, data []byte) (plain []byte, ok bool) {
	cryptogram, indicated := bytes.CutPrefix(data, []byte{indicatorRSA})
	if !indicated || len(cryptogram) != key.Size() {
		return nil, false
	}
	var err error
	if algorithm == layout.RSADecipherPKCS1 {
		plain, err = rsa.DecryptPKCS1v15(nil, key, cryptogram) //nolint:staticcheck // a G2 card has this algorithm
	} else {
		plain, err = rsa.DecryptOAEP(sha256.New(), nil, key, cryptogram, nil)
	}
	return plain, err == nil
}

// openELC takes the A6 object of gemSpec_COS N090.300c.
func openELC(key *ecdsa.PrivateKey, data []byte) (plain []byte, ok bool) {
	parts, ok := fields(valueOf(data, tagCipher), tagOID, tagPublicKey, tagCryptogram, tagChecksum)
	if !ok || string(parts[0].Value) != oidBrainpool256 {
		return nil, false
	}
	sender, err := cvc.ParsePoint(valueOf(parts[1].Value, tagPoint))
	cryptogram, indicated := bytes.CutPrefix(parts[2].Value, []byte{indicatorELC})
	if err != nil || !indicated {
		return nil, false
	}
	plain, err = sm.OpenELC(sharedSecret(key, sender), cryptogram, parts[3].Value)
	return plain, err == nil
}
