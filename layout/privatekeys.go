package layout

import "slices"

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
	// for the QES keys. Anybody may agree on session keys with a key that has
	// [ELCSessionKey4SM], on either interface.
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
	return keys
}
