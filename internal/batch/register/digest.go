package register

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/batch"
)

// digestOf identifies the batch in dir, whatever git or an editor has done to its
// line ends. It is empty if there is none. A register may also know an added
// batch by the very bytes that it had then.
func (r *Register) digestOf(dir string) (string, error) {
	plain, err := hashCards(dir, copyAsBuilt)
	if err != nil || plain == "" {
		return "", err
	}
	if known, err := r.knows(plain); err != nil || known {
		return plain, err
	}
	raw, err := hashCards(dir, copyAsItIs)
	if err != nil {
		return "", err
	}
	if known, err := r.knows(raw); err != nil || known {
		return raw, err
	}
	return plain, nil
}

func (r *Register) knows(digest string) (bool, error) {
	found, err := all(r, single[int64], "SELECT 1 FROM batches WHERE digest = ?1 UNION SELECT 1 FROM released WHERE digest = ?1", digest)
	return len(found) > 0, err
}

// hashCards returns the SHA-256 of what feed makes of a cards.jsonl, or "" if that is missing.
func hashCards(dir string, feed func(io.Writer, io.Reader) error) (string, error) {
	f, err := os.Open(filepath.Join(dir, batch.CardsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	err = feed(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}

func copyAsItIs(to io.Writer, from io.Reader) error {
	_, err := io.Copy(to, from)
	return err
}

// copyAsBuilt drops byte order marks and empty lines, and ends each line with LF.
func copyAsBuilt(to io.Writer, from io.Reader) error {
	lines := bufio.NewScanner(from)
	lines.Buffer(make([]byte, 1<<18), math.MaxInt)
	for lines.Scan() {
		if text := bytes.TrimPrefix(lines.Bytes(), []byte("\uFEFF")); len(text) > 0 {
			if _, err := fmt.Fprintf(to, "%s\n", text); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}
