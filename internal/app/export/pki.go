package export

import (
	"encoding/pem"
	"errors"
	"io/fs"
	"path"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// authorities are the certificates above those of a batch's cards. Both are nil
// for a batch without certificates.
type authorities struct{ x509, cvRoot []byte }

func readAuthorities(b *batch.Batch) (a authorities, err error) {
	if a.cvRoot, err = b.ReadFile(batch.CVRootFile); errors.Is(err, fs.ErrNotExist) {
		return authorities{}, nil
	} else if err == nil {
		a.x509, err = b.ReadFile(batch.CAFile)
	}
	return a, err
}

func (a authorities) files() []file {
	if a.cvRoot == nil {
		return nil
	}
	return []file{{path.Base(batch.CAFile), a.x509, durable.Public}, {path.Base(batch.CVRootFile), a.cvRoot, durable.Public}}
}

// certified returns the keys for which a card has a certificate.
func (j *job) certified(c *card) (keys []layout.PrivateKey) {
	for _, key := range layout.PrivateKeys(j.batch.Settings.Generation) {
		if _, ok := c.Files[key.Certificate]; ok {
			keys = append(keys, key)
		}
	}
	return keys
}

// secrets returns a card's secrets, which must have a key for each certificate.
func (j *job) secrets(c *card) (layout.Secrets, error) {
	secrets, err := j.keyring.Secrets(c.ICCSN)
	if err != nil {
		return layout.Secrets{}, err
	}
	for _, key := range j.certified(c) {
		if secrets.PrivateKeys[key.Certificate] == nil {
			missing := batch.PrivateKeyFile(c.ICCSN, key)
			if j.authorities.cvRoot == nil {
				missing = batch.CVRootFile
			}
			return layout.Secrets{}, report.Msg("card %v has certificates, but %s is missing", c.ICCSN, j.batch.Path(missing)).
				Advise("export from a batch with its whole %s folder", batch.PKIDir)
		}
		if err := j.batch.CheckPrivateKey(&c.Record, key, secrets.PrivateKeys[key.Certificate]); err != nil {
			return layout.Secrets{}, err
		}
	}
	return secrets, nil
}

// privateKeys is for the kinds that need no AES keys, and so no secrets at all
// of a card without certificates.
func (j *job) privateKeys(c *card) (map[layout.Name][]byte, error) {
	if len(j.certified(c)) == 0 {
		return nil, nil
	}
	secrets, err := j.secrets(c)
	return secrets.PrivateKeys, err
}

func keyFileName(key layout.PrivateKey) string { return key.Name + ".pem" }

// keyFiles returns a card's private keys, for its folder.
func (j *job) keyFiles(c *card) (files []file, err error) {
	keys, err := j.privateKeys(c)
	if err != nil {
		return nil, err
	}
	for _, key := range j.certified(c) {
		text := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keys[key.Certificate]})
		files = append(files, file{c.ICCSN.String() + "/" + keyFileName(key), text, durable.Secret})
	}
	return files, nil
}
