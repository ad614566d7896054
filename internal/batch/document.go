package batch

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// documentHead is common to a batch's JSON files: the manifest, the checksums and
// the backups. From version 2 on, each carries the digest of its other fields.
type documentHead struct {
	Format int    `json:"format"`
	Digest string `json:"digest"`
}

// ErrDamaged means that a part of a batch is not as it was written.
var ErrDamaged = report.Errorf("damaged")

// damaged returns the error for the part at path.
func damaged(path string, cause error) error {
	return report.Msg("%s is %w: %w", path, ErrDamaged, cause).Advise(takeGoodCopy)
}

const takeGoodCopy = "take it from a good copy of this batch"

var (
	errChanged = report.Errorf("it was changed, or is from another batch")
	errEdited  = report.Errorf("it was changed after tkpers wrote it")
)

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// documentDigest does not depend on white space, on escapes or on the sequence of fields.
func documentDigest(data []byte) (string, error) {
	var fields map[string]any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&fields); err != nil {
		return "", err
	}
	delete(fields, "digest")
	canonical, err := json.Marshal(fields)
	return digest(canonical), err
}

// writeDocument stores and syncs a struct that states the given format.
func writeDocument[T any](path string, format int, value T, mode fs.FileMode) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	if format > 1 {
		sum, err := documentDigest(data)
		if err != nil {
			return err
		}
		data = append(bytes.TrimSuffix(data, []byte("\n}")), ",\n  \"digest\": \""+sum+"\"\n}"...)
	}
	return durable.WriteFile(path, append(data, '\n'), mode)
}

// readDocument decodes a document once its format and its digest are checked.
// A newer one is refused by name, whatever else has changed in it.
func readDocument[T any](path string, newest int, value *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	data = bytes.TrimPrefix(data, byteOrderMark)
	var head documentHead
	if err := json.Unmarshal(data, &head); err != nil {
		return damaged(path, report.OfJSON(err))
	}
	if head.Format < 1 {
		return report.Errorf("%s states no format version: it is %w, or not from tkpers", path, ErrDamaged)
	}
	if err := report.CheckFormat(path, head.Format, newest); err != nil {
		return err
	}
	if head.Format > 1 || head.Digest != "" {
		if sum, err := documentDigest(data); err != nil || sum != head.Digest {
			return damaged(path, errEdited)
		}
	}
	if err := json.Unmarshal(data, value); err != nil {
		return damaged(path, report.OfJSON(err))
	}
	return nil
}
