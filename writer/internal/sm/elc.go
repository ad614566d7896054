package sm

import (
	"crypto/aes"

	"github.com/tkpers/tkpers/internal/report"
)

// SealELC enciphers a message under the secret that its sender's ephemeral key
// shares with the recipient's key. It is ELC_ENC from step 4 on (gemSpec_COS N004.500).
func SealELC(secret, message []byte) (cryptogram, mac []byte, err error) {
	keys, iv, err := elcKeys(secret)
	if err != nil {
		return nil, nil, err
	}
	cryptogram = keys.encrypt(iv, pad(message))
	return cryptogram, keys.sum(cryptogram), nil
}

// OpenELC undoes [SealELC] (gemSpec_COS N004.800).
func OpenELC(secret, cryptogram, mac []byte) ([]byte, error) {
	keys, iv, err := elcKeys(secret)
	if err != nil {
		return nil, err
	}
	if err := keys.verify(mac, cryptogram); err != nil {
		return nil, err
	}
	if len(cryptogram)%aes.BlockSize != 0 {
		return nil, report.Errorf("the cryptogram is malformed")
	}
	return unpad(keys.decrypt(iv, cryptogram))
}

// elcKeys are AES-256 keys whatever the curve. The IV is that of a counter of 0.
func elcKeys(secret []byte) (keys Keys, iv []byte, err error) {
	const keySize = 32
	session, err := NewSession(secret, keySize)
	if err != nil {
		return Keys{}, nil, err
	}
	iv = make([]byte, aes.BlockSize)
	session.keys.enc.Encrypt(iv, iv)
	return session.keys, iv, nil
}
