package batch

import (
	"bufio"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Writer makes a batch in a hidden folder beside its place, so that it appears
// whole or not at all. Call [Writer.File] or [Writer.WriteFile] for each entry,
// then [Writer.Seal], then [Writer.Commit]; defer [Writer.Discard].
type Writer struct {
	stage  replacement
	sealed *Batch
	sums   checksums
	open   []bufferedFile
	// predecessor is the batch that is replaced, if that has private keys.
	predecessor *Batch
}

type bufferedFile struct {
	*bufio.Writer
	file *os.File
	name string
	// hash is nil for the cards, and for the delivery list, which users may edit.
	hash hash.Hash
}

// File starts a large entry, which stays open until [Writer.Seal]. The name
// has forward slashes.
func (w *Writer) File(name string) (io.Writer, error) {
	f, err := w.stage.Create(name, modeOf(name))
	if err != nil {
		return nil, err
	}
	buffered := bufferedFile{Writer: bufio.NewWriterSize(f, 1<<18), file: f, name: name}
	var out io.Writer = buffered
	switch name {
	case OrderFile:
	case CardsFile:
		out = io.MultiWriter(buffered, &lineSummer{sums: &w.sums})
	default:
		buffered.hash = sha256.New()
		out = io.MultiWriter(buffered, buffered.hash)
	}
	w.open = append(w.open, buffered)
	return out, nil
}

// WriteFile writes a whole entry, such as a copy of an input.
func (w *Writer) WriteFile(name string, data []byte) error {
	w.sums.addFile(name, digest(data))
	return w.stage.WriteFile(name, data, modeOf(name))
}

func modeOf(name string) fs.FileMode {
	if name == KeysFile || strings.HasPrefix(name, PrivateKeysDir+"/") {
		return durable.Secret
	}
	return durable.Public
}

// Seal closes the entries. It returns the batch in its hidden folder, to which
// the fronts can still be added. That folder gets its manifest only in
// [Writer.Commit], so that what a killed build leaves is not a batch.
func (w *Writer) Seal(settings Settings, count int) (*Batch, error) {
	var err error
	for _, f := range w.open {
		err = errors.Join(err, f.Flush(), f.file.Sync(), f.file.Close())
		if f.hash != nil {
			w.sums.addFile(f.name, hex.EncodeToString(f.hash.Sum(nil)))
		}
	}
	w.open = nil
	if err != nil {
		return nil, err
	}
	w.sealed = &Batch{Dir: w.stage.Dir, Manifest: Manifest{Format: Format, ID: rand.Text(), Settings: settings, Count: count}}
	w.sums.Format, w.sums.Batch = Format, w.sealed.ID
	w.sealed.checksums = func() (*checksums, error) { return &w.sums, nil }
	return w.sealed, nil
}
