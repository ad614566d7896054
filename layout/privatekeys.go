package layout

import "slices"

// PrivateKey is the row of the key that belongs to a certificate. It lies in
// the certificate's folder.
type PrivateKey struct {
	Certificate Name
	// Name is that in gematik's card images.
	Name string
	// ID is the key's identifier. Below the MF, its reference is 80 + ID.
	ID byte
	// Sign governs PSO COMPUTE DIGITAL SIGNATURE and INTERNAL AUTHENTICATE. It
	// is stated for the CV, AUT and AUTN keys only.
	Sign Rule
}

var (
	signAUT  = Rule{{PIN: MRPINHome}, holder(12)}
	signAUTN = Rule{{PIN: MRPINHome}, holder(8), {Role: Flag(9)}}

	privateKeys = []PrivateKey{
		{CVCard, "PrK.eGK.AUT_CVC.E256", 0x09, Rule{{}}},
		{AUTR2048, "PrK.CH.AUT.R2048", 0x02, signAUT},
		{AUTNR2048, "PrK.CH.AUTN.R2048", 0x06, signAUTN},
		{ENCR2048, "PrK.CH.ENC.R2048", 0x03, nil},
		{ENCVR2048, "PrK.CH.ENCV.R2048", 0x07, nil},
		{AUTE256, "PrK.CH.AUT.E256", 0x04, signAUT},
		{AUTNE256, "PrK.CH.AUTN.E256", 0x0B, signAUTN},
		{ENCE256, "PrK.CH.ENC.E256", 0x05, nil},
		{ENCVE256, "PrK.CH.ENCV.E256", 0x0C, nil},
		{QESR2048, "PrK.CH.QES.R2048", 0x04, nil},
		{QESE256, "PrK.CH.QES.E256", 0x06, nil},
	}
)

// PrivateKeys returns the keys of a generation's certificates.
func PrivateKeys(g Generation) []PrivateKey {
	return slices.DeleteFunc(slices.Clone(privateKeys), func(key PrivateKey) bool {
		_, ok := Lookup(g, key.Certificate)
		return !ok
	})
}
