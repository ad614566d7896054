package layout

import (
	"fmt"
	"slices"
)

// PrivateKey is the row of a private key. Its rules are those of the contact interface.
type PrivateKey struct {
	// Certificate is the file of the key's certificate, in the key's folder.
	// It is empty for a key that has none.
	Certificate Name
	// Name is that in gematik's card images.
	Name string
	// ID is the key's identifier. Below the MF, its reference is 80 + ID.
	ID byte
	// Sign governs PSO COMPUTE DIGITAL SIGNATURE and INTERNAL AUTHENTICATE. It
	// is stated for the CV, AUT and AUTN keys only.
	Sign Rule
	// Decipher governs PSO DECIPHER and PSO TRANSCIPHER.
	Decipher Rule
	// Folder holds the key.
	Folder Folder
	// Algorithms are those for which the key can be chosen. They are not stated
	// for the QES keys.
	Algorithms []Algorithm
}

// Ref returns the reference by which MSE SET chooses the key.
func (k PrivateKey) Ref() byte {
	if k.Folder == MF {
		return k.ID
	}
	return k.ID | byte(Local)
}

// An Algorithm is a use of a private key, by its name in gemSpec_COS 16.1.
type Algorithm string

// The algorithms of an eGK's private keys.
const (
	ELCAsynchronAdmin          Algorithm = "elcAsynchronAdmin"
	ELCRoleAuthentication      Algorithm = "elcRoleAuthentication"
	ELCSessionKey4SM           Algorithm = "elcSessionkey4SM"
	ELCSharedSecretCalculation Algorithm = "elcSharedSecretCalculation"
	RSAClientAuthentication    Algorithm = "rsaClientAuthentication"
	RSADecipherOAEP            Algorithm = "rsaDecipherOaep"
	RSADecipherPKCS1           Algorithm = "rsaDecipherPKCS1_V1_5"
	Sign9796DS2                Algorithm = "sign9796_2_DS2"
	SignECDSA                  Algorithm = "signECDSA"
	SignPKCS1                  Algorithm = "signPKCS1_V1_5"
	SignPSS                    Algorithm = "signPSS"
)

// PrivateKeys returns the keys of a generation's certificates.
func PrivateKeys(g Generation) []PrivateKey {
	return slices.DeleteFunc(AllPrivateKeys(g), func(key PrivateKey) bool { return key.Certificate == "" })
}

// AllPrivateKeys returns [PrivateKeys], and then the key of DF.AMTS, which has no
// certificate and is delivered empty.
func AllPrivateKeys(g Generation) []PrivateKey {
	var (
		signAUT      = Rule{{PIN: MRPINHome}, holder(12)}
		signAUTN     = Rule{{PIN: MRPINHome}, holder(8), {Role: Flag(9)}}
		decipherENC  = Rule{{PIN: MRPINHome}, holder(13)}
		decipherENCV = Rule{{PIN: MRPINHome}, holder(10), {Role: Flag(11)}}

		cv      = []Algorithm{ELCAsynchronAdmin, ELCRoleAuthentication, ELCSessionKey4SM}
		rsaAUT  = []Algorithm{RSAClientAuthentication, SignPKCS1, SignPSS}
		rsaAUTN = []Algorithm{RSAClientAuthentication, SignPSS}
		rsaENC  = []Algorithm{RSADecipherOAEP}
		elcAUT  = []Algorithm{SignECDSA}
		elcENC  = []Algorithm{ELCSharedSecretCalculation}
	)
	if g <= G2 {
		rsaAUT, rsaAUTN = append(rsaAUT, Sign9796DS2), append(rsaAUTN, Sign9796DS2)
		rsaENC = append(rsaENC, RSADecipherPKCS1)
	}
	keys := slices.DeleteFunc([]PrivateKey{
		{CVCard, "PrK.eGK.AUT_CVC.E256", 0x09, Rule{{}}, nil, MF, cv},
		{AUTR2048, "PrK.CH.AUT.R2048", 0x02, signAUT, nil, DFESIGN, rsaAUT},
		{AUTNR2048, "PrK.CH.AUTN.R2048", 0x06, signAUTN, nil, DFESIGN, rsaAUTN},
		{ENCR2048, "PrK.CH.ENC.R2048", 0x03, nil, decipherENC, DFESIGN, rsaENC},
		{ENCVR2048, "PrK.CH.ENCV.R2048", 0x07, nil, decipherENCV, DFESIGN, rsaENC},
		{AUTE256, "PrK.CH.AUT.E256", 0x04, signAUT, nil, DFESIGN, elcAUT},
		{AUTNE256, "PrK.CH.AUTN.E256", 0x0B, signAUTN, nil, DFESIGN, elcAUT},
		{ENCE256, "PrK.CH.ENC.E256", 0x05, nil, decipherENC, DFESIGN, elcENC},
		{ENCVE256, "PrK.CH.ENCV.E256", 0x0C, nil, decipherENCV, DFESIGN, elcENC},
		{QESR2048, "PrK.CH.QES.R2048", 0x04, nil, nil, DFQES, nil},
		{QESE256, "PrK.CH.QES.E256", 0x06, nil, nil, DFQES, nil},
	}, func(key PrivateKey) bool {
		_, ok := Lookup(g, key.Certificate)
		return !ok
	})
	if g < G2 {
		return keys
	}
	decipherAMTS := orKiosk(g, Rule{with(g, MRPINAMTS, 46), with(g, PINAMTSRep, 46)}, 46)
	return append(keys, PrivateKey{"", "PrK.AMTS.ENC.E256", 0x08, nil, decipherAMTS, DFAMTS, elcENC})
}

// Rules returns all rules of a key of G2 or G2.1 on the contact interface. Those
// of the QES keys are not known.
func (k PrivateKey) Rules(g Generation) Rules {
	// A G2 card names the key in P2 where a G2.1 card has a wildcard.
	forKey := func(header string) Operation {
		return Operation(header + pick(g, fmt.Sprintf("%02X", k.Ref()), "??"))
	}
	readPublic, generate, deleteKey := forKey("004681"), forKey("0046C0"), forKey("00E420")

	rules := Rules{}
	for _, algorithm := range k.Algorithms {
		switch algorithm {
		case ELCSessionKey4SM, ELCAsynchronAdmin:
			rules[pick(g, "00860000", OpGeneralAuthenticate)] = always
		case ELCRoleAuthentication, RSAClientAuthentication:
			rules["00880000"] = k.Sign
		case SignECDSA, SignPKCS1, SignPSS:
			rules["002A9E9A"] = k.Sign
		case Sign9796DS2:
			rules["002A9EAC"], rules["00468100"] = k.Sign, always
		case ELCSharedSecretCalculation, RSADecipherOAEP, RSADecipherPKCS1:
			rules["002A8086"], rules["002A86B8"] = k.Decipher, k.Decipher
		}
	}
	switch {
	case k.Folder == DFQES:
		return nil
	case k.Folder == DFAMTS:
		rules[generate] = orKiosk(g, Rule{with(g, MRPINAMTS, 47)}, 47)
		rules[readPublic] = slices.Concat(k.Decipher, rules[generate], Rule{with(g, PINAMTSRep, 47)})
	case k.Certificate == ENCR2048 || k.Certificate == ENCE256:
		rules[readPublic] = always
	default:
		rules[readPublic], rules[deleteKey] = always, cms
	}
	return rules
}
