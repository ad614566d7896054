package export

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// An archive is an export as one zip file that is encrypted with OpenPGP. It is
// a stream, so that nothing reaches the disk in the clear.
type archive struct {
	path string
	key  *openpgp.Entity
	// modified is the time of the zip file's entries.
	modified time.Time
}

func newArchive(path string, key *openpgp.Entity, modified time.Time) (*archive, error) {
	switch info, err := os.Lstat(path); {
	case os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir():
		return nil, report.Msg("%s is a folder, and an encrypted export is one file", path).Advise("name a new file, such as cards.zip.gpg")
	case err == nil:
		return nil, report.Msg("%s exists, and an export replaces nothing", path).Advise("choose another name")
	case !errors.Is(err, fs.ErrNotExist):
		return nil, report.Errorf("%s cannot become an export: %w", path, err)
	}
	return &archive{path, key, modified.UTC()}, nil
}

func (a *archive) write(fill func(put func(file) error) error) error {
	var cause error // Unlike err, it does not blame the archive for a card's fault.
	err := durable.Create(a.path, func(w io.Writer) error {
		cause = a.encrypt(w, fill)
		return cause
	})
	if cause != nil {
		return cause
	}
	return err
}

func (a *archive) encrypt(w io.Writer, fill func(put func(file) error) error) error {
	hints := &openpgp.FileHints{IsBinary: true, FileName: a.zipName()}
	plain, err := openpgp.Encrypt(w, []*openpgp.Entity{a.key}, nil, hints, &packet.Config{DefaultCipher: packet.CipherAES256})
	if err != nil {
		return report.Errorf("%s cannot be encrypted: %w", a.path, err)
	}
	zipped := zip.NewWriter(plain)
	if err := fill(func(f file) error { return addToZip(zipped, f, a.modified) }); err != nil {
		return err
	}
	return errors.Join(zipped.Close(), plain.Close())
}

func addToZip(zipped *zip.Writer, f file, modified time.Time) error {
	header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: modified}
	header.SetMode(f.mode &^ 0o022) // unzip applies no umask
	w, err := zipped.CreateHeader(header)
	if err != nil {
		return err
	}
	_, err = w.Write(f.data)
	return err
}

// zipName is the name that the recipient's program proposes for the decrypted file.
func (a *archive) zipName() string {
	name := filepath.Base(a.path)
	name = strings.TrimSuffix(name, filepath.Ext(name))
	return strings.TrimSuffix(name, ".zip") + ".zip"
}

// Withdraw reports whether the archive has not appeared. A failed write leaves nothing else.
func (a *archive) Withdraw() bool {
	_, err := os.Lstat(a.path)
	return err != nil
}
