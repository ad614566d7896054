package virtual

import (
	"crypto"
	"crypto/rsa"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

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
	if chosen.algorithm == layout.ELCSessionKey4SM {
		return status(apdu.UnsupportedFunction)
	}
	return c.useKey(chosen, chosen.Sign, cmd, func(key crypto.Signer) reply {
		return c.signWith(key, chosen.algorithm, cmd.Data)
	})
}

// signWith takes data of the lengths in gemSpec_COS N086.200 and N087.300.
func (c *Card) signWith(key crypto.Signer, algorithm layout.Algorithm, data []byte) reply {
	const maxPSSInput = 64
	rsaKey, _ := key.(*rsa.PrivateKey)
	switch n := len(data); {
	case algorithm == layout.ELCRoleAuthentication:
		return proveRole(key, c.iccsn, data)
	case algorithm == layout.SignECDSA && n == curveSize:
		return signed(signECDSA(key, data))
	case (algorithm == layout.SignPSS || algorithm == layout.RSAClientAuthentication) && n <= maxPSSInput:
		return signed(signPSS(c.random, rsaKey, data))
	case algorithm == layout.SignPKCS1 && 10*n < 4*rsaKey.Size():
		return signed(rsa.SignPKCS1v15(nil, rsaKey, 0, data))
	}
	return status(apdu.WrongLength)
}

func signed(signature []byte, err error) reply {
	if err != nil {
		return status(noDiagnosis)
	}
	return success(signature)
}
