package sm

import (
	"crypto/aes"
	"crypto/subtle"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// The parameters of MANAGE SECURITY ENVIRONMENT that choose a symmetric key
// for mutual authentication (gemSpec_COS N102.400).
const (
	SetExternal       = 0x81 // P1
	TemplateAuth      = 0xA4 // P2
	TagKey            = 0x83
	TagAlgorithm      = 0x80
	AESSessionKeyToSM = 0x54 // aesSessionkey4SM
)

// The lengths of a challenge and of a sealed [Token] (gemSpec_COS N098.620, N083.600).
const (
	ChallengeSize = 16
	SealedSize    = 120
)

// Party is one side of a mutual authentication.
type Party struct {
	Challenge [ChallengeSize]byte
	ICCSN8    [8]byte
}

// Token is what each side sends the other (gemSpec_COS N084.410).
type Token struct {
	From, To Party
	// KD is the sender's share of the session keys.
	KD [64]byte
}

func (t *Token) fields() [][]byte {
	return [][]byte{t.From.Challenge[:], t.From.ICCSN8[:], t.To.Challenge[:], t.To.ICCSN8[:], t.KD[:]}
}

// Seal enciphers a token and appends the MAC.
func (k Keys) Seal(t Token) []byte {
	cryptogram := k.encrypt(make([]byte, aes.BlockSize), slices.Concat(t.fields()...))
	return append(cryptogram, k.sum(cryptogram)...)
}

// Unseal undoes [Keys.Seal]. The caller checks who the parties are.
func (k Keys) Unseal(sealed []byte) (Token, error) {
	if len(sealed) != SealedSize {
		return Token{}, report.Errorf("the token has %d bytes, not %d", len(sealed), SealedSize)
	}
	cryptogram, mac := sealed[:SealedSize-macSize], sealed[SealedSize-macSize:]
	if err := k.verify(mac, cryptogram); err != nil {
		return Token{}, err
	}
	var t Token
	plain := k.decrypt(make([]byte, aes.BlockSize), cryptogram)
	for _, field := range t.fields() {
		plain = plain[copy(field, plain):]
	}
	return t, nil
}

// Agree derives the session that two tokens exchanged under k open
// (gemSpec_COS N031.500, 6.2).
func (k Keys) Agree(host, card Token) (*Session, error) {
	kd := make([]byte, len(host.KD))
	subtle.XORBytes(kd, host.KD[:], card.KD[:])
	return NewSession(kd, k.size)
}
