package virtual

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"math/big"

	"github.com/ProtonMail/go-crypto/brainpool"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The data objects that name a recipient, and its algorithms (gemSpec_COS N094.400).
const (
	tagRecipient = 0xA0
	tagModulus   = 0x81
	tagExponent  = 0x82

	rsaEncipherPKCS1 = "\x01"
	rsaEncipherOAEP  = "\x05"
	elcEncipher      = "\x0B"
)

// recipientCurves are the curves of gemSpec_COS N002.500, by their OIDs.
var recipientCurves = map[string]func() elliptic.Curve{
	oidBrainpool256:                        brainpool.P256r1,
	"\x2B\x24\x03\x03\x02\x08\x01\x01\x0B": brainpool.P384r1,
	"\x2B\x24\x03\x03\x02\x08\x01\x01\x0D": brainpool.P512r1,
	"\x2A\x86\x48\xCE\x3D\x03\x01\x07":     elliptic.P256,
	"\x2B\x81\x04\x00\x22":                 elliptic.P384,
}

// transcipher is PSO TRANSCIPHER (gemSpec_COS 14.8.6): it enciphers for a
// recipient what PSO DECIPHER would give.
func (c *Card) transcipher(cmd sm.Command) reply {
	var cryptogram, recipient []byte
	if objects, ok := fields(cmd.Data, tagCipher, tagRecipient); ok {
		cryptogram, recipient = objects[0].Raw, objects[1].Value
	}
	if key := c.security.decipherKey; key != nil && key.algorithm != layout.ELCSharedSecretCalculation {
		cryptogram = valueOf(valueOf(cryptogram, tagCipher), tagCryptogram)
	}
	return c.withPlaintext(cmd, cryptogram, func(plain []byte) reply {
		if parts, ok := fields(recipient, sm.TagAlgorithm, tagPublicKey); ok {
			return c.sealRSA(string(parts[0].Value), parts[1].Value, plain)
		}
		if parts, ok := fields(recipient, sm.TagAlgorithm, tagOID, tagPublicKey); ok && string(parts[0].Value) == elcEncipher {
			return c.sealELC(parts[1].Value, valueOf(parts[2].Value, tagPoint), plain)
		}
		return status(apdu.WrongData)
	})
}

func (c *Card) sealRSA(algorithm string, publicKey, plain []byte) reply {
	const maxExponentBits = 31 // of crypto/rsa
	numbers, ok := fields(publicKey, tagModulus, tagExponent)
	if !ok {
		return status(apdu.WrongData)
	}
	n, e := new(big.Int).SetBytes(numbers[0].Value), new(big.Int).SetBytes(numbers[1].Value)
	if e.BitLen() > maxExponentBits {
		return status(apdu.WrongData)
	}
	key := &rsa.PublicKey{N: n, E: int(e.Int64())}
	var cryptogram []byte
	var err error
	switch {
	case algorithm == rsaEncipherOAEP:
		cryptogram, err = rsa.EncryptOAEP(sha256.New(), c.random, key, plain, nil)
	case algorithm == rsaEncipherPKCS1 && c.content.Generation <= layout.G2:
		cryptogram, err = rsa.EncryptPKCS1v15(c.random, key, plain) //nolint:staticcheck // a G2 card has this algorithm
	default:
		return status(apdu.UnsupportedFunction)
	}
	switch {
	case errors.Is(err, rsa.ErrMessageTooLong):
		return status(apdu.DataTooBig)
	case err != nil:
		return status(apdu.WrongData)
	}
	return success(append([]byte{indicatorRSA}, cryptogram...))
}

// sealELC answers with the object that openELC takes.
func (c *Card) sealELC(oid, point, plain []byte) reply {
	curve := recipientCurves[string(oid)]
	if curve == nil {
		return status(apdu.WrongData)
	}
	x, y := elliptic.Unmarshal(curve(), point) //nolint:staticcheck // its successor knows the NIST curves only
	if x == nil {
		return status(apdu.WrongData)
	}
	ephemeral, err := ecdsa.GenerateKey(curve(), c.random)
	if err != nil {
		return status(noDiagnosis)
	}
	cryptogram, mac, err := sm.SealELC(sharedSecret(ephemeral, &ecdsa.PublicKey{Curve: curve(), X: x, Y: y}), plain)
	if err != nil {
		return status(noDiagnosis)
	}
	return success(tlv.Encode(tagCipher,
		tlv.Encode(tagOID, oid),
		tlv.Encode(tagPublicKey, tlv.Encode(tagPoint, cvc.Point(&ephemeral.PublicKey))),
		tlv.Encode(tagCryptogram, []byte{indicatorELC}, cryptogram),
		tlv.Encode(tagChecksum, mac)))
}
