package verify

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/pki/cert"
	"github.com/tkpers/tkpers/internal/pki/cvc"
)

// Trust has the CAs and CVC roots that are at hand. The zero Trust has none.
type Trust struct {
	cas   []*cert.Certificate
	roots []*cvc.Certificate
}

// Add takes those of a PKI's folder or of a batch's pki/, if it has any.
func (t *Trust) Add(dir string) error {
	cas, err := load(filepath.Join(dir, "ca.pem"), cert.Load)
	if err != nil {
		return err
	}
	t.cas = append(t.cas, cas...)
	root, err := load(filepath.Join(dir, "cvc-root.cvc"), cvc.Parse)
	if root != nil {
		t.roots = append(t.roots, root)
	}
	return err
}

// load returns the zero value for a file that does not exist.
func load[T any](path string, parse func([]byte) (T, error)) (value T, err error) {
	file, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return value, nil
	} else if err != nil {
		return value, err
	}
	if value, err = parse(file); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return value, err
}

// issuerOf goes by the key, since two test PKIs may give their CAs one name. It may return nil.
func (t *Trust) issuerOf(c *cert.Certificate) *cert.Certificate {
	i := slices.IndexFunc(t.cas, func(ca *cert.Certificate) bool { return ca.KeyID != nil && bytes.Equal(ca.KeyID, c.AuthorityKeyID) })
	if i < 0 {
		return nil
	}
	return t.cas[i]
}
