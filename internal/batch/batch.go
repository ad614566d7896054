package batch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Batch is a batch folder. It holds no file open, and is safe for concurrent use.
type Batch struct {
	Dir string
	Manifest
	// checksums is nil in format 1.
	checksums func() (*checksums, error)
}

// Advice on a path that is not a batch.
const (
	BuildFirst    = "build a batch from an order first"
	BuildFromFile = "build a batch from %s first"
)

// Open reads and checks a batch's manifest. Every other part is checked when it is read.
// It first recovers what a killed build has left.
func Open(dir string) (*Batch, error) {
	if err := Recover(dir); err != nil && !exists(filepath.Join(dir, ManifestFile)) {
		return nil, err
	}
	return Peek(dir)
}

// Peek is [Open] for those who only look: it recovers nothing, and so changes nothing.
func Peek(dir string) (*Batch, error) {
	b := &Batch{Dir: dir}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, report.Msg("%s is a file, and a batch is a folder", dir).Advise(BuildFromFile, dir)
	}
	err := readDocument(b.Path(ManifestFile), Format, &b.Manifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, report.Msg("there is no batch in %s, which has no %s", dir, ManifestFile).Advise(BuildFirst)
	}
	if b.Format > 1 {
		b.checksums = sync.OnceValues(b.readChecksums)
	}
	return b, err
}

// SaveManifest writes the checksums, and then batch.json.
func (b *Batch) SaveManifest() error {
	if b.checksums != nil {
		sums, err := b.checksums()
		if err != nil {
			return err
		}
		if err := writeDocument(b.Path(ChecksumsFile), sums.Format, sums, durable.Public); err != nil {
			return err
		}
	}
	return writeDocument(b.Path(ManifestFile), b.Format, b.Manifest, durable.Public)
}

// Path returns the path of an entry, whose name has forward slashes.
func (b *Batch) Path(name string) string { return filepath.Join(b.Dir, filepath.FromSlash(name)) }
