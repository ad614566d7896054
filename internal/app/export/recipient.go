package export

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	// maxKeyFile is far more than a key with a photo and many signatures takes.
	maxKeyFile = 16 << 20
	// minKeyBits is the least for RSA and ElGamal.
	minKeyBits = 2048

	askForKey = "ask the recipient for a current OpenPGP public key that can encrypt"
)

// A Recipient is the owner of the key to which an export was encrypted.
type Recipient struct {
	// UserID is what the key says of its owner. Only the Fingerprint proves anything.
	UserID      string
	Fingerprint Fingerprint
}

// A Fingerprint names a public key, in hex. It is not a secret, and has a type
// of its own so that messages show it.
type Fingerprint string

// Tell names the recipient.
func (r Recipient) Tell() report.Message {
	return report.Msg("%q, fingerprint %s", r.UserID, r.Fingerprint)
}

func recipientOf(key *openpgp.Entity) Recipient {
	r := Recipient{Fingerprint: Fingerprint(fmt.Sprintf("%X", key.PrimaryKey.Fingerprint))}
	if identity := key.PrimaryIdentity(); identity != nil {
		r.UserID = identity.Name
	}
	return r
}

// ReadRecipient returns the owner of the key in the named file, if an export can be encrypted to it.
func ReadRecipient(name string, file io.Reader) (Recipient, error) {
	key, err := parsePublicKey(name, file, time.Now())
	if err != nil {
		return Recipient{}, err
	}
	return recipientOf(key), nil
}

// readPublicKey returns the one key in a file, if it can be encrypted to now.
func readPublicKey(path string, now time.Time) (*openpgp.Entity, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, report.Errorf("the recipient's key cannot be read: %w", err)
	}
	defer f.Close()
	return parsePublicKey(path, f, now)
}

func parsePublicKey(path string, f io.Reader, now time.Time) (*openpgp.Entity, error) {
	data, err := io.ReadAll(io.LimitReader(f, maxKeyFile))
	if err != nil {
		return nil, report.Errorf("the recipient's key cannot be read: %w", err)
	}
	if err := textfile.CheckBinary(data); err != nil {
		return nil, report.Errorf("%s: %w", path, err)
	}
	read, text := openpgp.ReadKeyRing, textfile.Decode(data)
	blocks := bytes.Count(text, []byte("-----BEGIN PGP "))
	if blocks > 0 {
		read, data = openpgp.ReadArmoredKeyRing, text
	}
	keys, err := read(bytes.NewReader(data))
	switch {
	case blocks > 0 && err != nil:
		return nil, report.Msg("%s is not a usable OpenPGP public key (%w)", path, err).Advise(askForKey)
	case err != nil || len(keys) == 0:
		return nil, report.Msg("%s is not an OpenPGP public key", path).Advise(askForKey)
	case blocks > 1 || len(keys) > 1:
		return nil, report.Msg("%s holds more than one key", path).Advise("name a file with only the recipient's")
	case keys[0].PrivateKey != nil:
		return nil, report.Msg("%s is a private key, which should stay with its owner", path).Advise("name the recipient's public key")
	}
	if flaw := flawOf(keys[0], now); !flaw.IsZero() {
		return nil, report.Msg("the key in %s (%v) %v", path, recipientOf(keys[0]), flaw).Advise(askForKey)
	}
	return keys[0], nil
}

// flawOf says why nothing may be encrypted to a key. It returns the zero Message for a good one.
func flawOf(key *openpgp.Entity, now time.Time) report.Message {
	if usable, ok := key.EncryptionKey(now); ok {
		return weaknessOf(usable.PublicKey)
	}
	signature, identity := key.PrimarySelfSignature()
	if key.Revoked(now) || identity != nil && identity.Revoked(now) {
		return report.Msg("is revoked")
	}
	if flaw := untimely(key.PrimaryKey, signature, now); !flaw.IsZero() {
		return flaw
	}
	for _, subkey := range slices.Backward(key.Subkeys) {
		if !subkey.Sig.FlagEncryptCommunications {
			continue
		}
		if subkey.Revoked(now) {
			return report.Msg("has a subkey for encryption that is revoked")
		}
		if flaw := untimely(subkey.PublicKey, subkey.Sig, now); !flaw.IsZero() {
			return report.Msg("has a subkey for encryption that %v", flaw)
		}
	}
	return report.Msg("cannot encrypt")
}

func untimely(key *packet.PublicKey, signature *packet.Signature, now time.Time) report.Message {
	switch {
	case signature == nil:
	case key.CreationTime.After(now) || signature.CreationTime.After(now):
		return report.Msg("is not valid yet by this computer's clock")
	case key.KeyExpired(signature, now):
		end := key.CreationTime.Add(time.Duration(*signature.KeyLifetimeSecs) * time.Second)
		return report.Msg("expired on %s", end.UTC().Format(time.DateOnly))
	}
	return report.Message{}
}

func weaknessOf(key *packet.PublicKey) report.Message {
	switch key.PubKeyAlgo {
	case packet.PubKeyAlgoRSA, packet.PubKeyAlgoRSAEncryptOnly, packet.PubKeyAlgoElGamal:
		if bits, err := key.BitLength(); err == nil && bits < minKeyBits {
			return report.Msg("is too weak with %d bits, where %d are the least", bits, minKeyBits)
		}
	}
	return report.Message{}
}
