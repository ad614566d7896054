package batch

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"
	"os"
	"path"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// checksums are the content of checksums.json. They find accidents. Whoever
// means to change a batch can change them too.
type checksums struct {
	Format int    `json:"format"`
	Batch  string `json:"batch"`
	// Files has the SHA-256 of each entry but the cards, the delivery list and the fronts.
	Files map[string]string `json:"files"`
	// Cards has the CRC-32C of each line of cards.jsonl. That names the line,
	// never misses a changed digit, and takes no time worth measuring.
	Cards layout.Hex `json:"cards"`
}

var (
	castagnoli    = crc32.MakeTable(crc32.Castagnoli)
	byteOrderMark = []byte("\uFEFF")
)

func (c *checksums) addFile(name, digest string) {
	if c.Files == nil {
		c.Files = map[string]string{}
	}
	c.Files[name] = digest
}

// A lineSummer adds the checksum of each line of cards.jsonl that is written to it.
type lineSummer struct {
	sums *checksums
	sum  uint32
}

func (s *lineSummer) Write(data []byte) (int, error) {
	for line := range bytes.Lines(data) {
		text, ended := bytes.CutSuffix(line, []byte("\n"))
		s.sum = crc32.Update(s.sum, castagnoli, text)
		if ended {
			s.sums.Cards, s.sum = binary.BigEndian.AppendUint32(s.sums.Cards, s.sum), 0
		}
	}
	return len(data), nil
}

// hasLine reports whether the card at a position, counted from 0, was built with a checksum.
func (c *checksums) hasLine(position int, sum uint32) bool {
	at := position * crc32.Size
	return at+crc32.Size <= len(c.Cards) && binary.BigEndian.Uint32(c.Cards[at:]) == sum
}

func (b *Batch) readChecksums() (*checksums, error) {
	var sums checksums
	file := b.Path(ChecksumsFile)
	switch err := readDocument(file, Format, &sums); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, report.Msg("the batch %s lacks its %s", b.Dir, ChecksumsFile).Advise(takeGoodCopy)
	case err != nil:
		return nil, err
	case sums.Batch != b.ID:
		return nil, report.Msg("%s and %s are from two batches", file, b.Path(ManifestFile)).Advise("use a good copy of the batch")
	}
	return &sums, nil
}

// ReadFile returns an entry as it was built. The error for one that is missing
// wraps [fs.ErrNotExist].
func (b *Batch) ReadFile(name string) ([]byte, error) {
	read := os.ReadFile
	if modeOf(name) == durable.Secret {
		read = durable.ReadSecret
	}
	data, err := read(b.Path(name))
	if err != nil {
		return nil, err
	}
	if extension := path.Ext(name); extension == ".csv" || extension == ".pem" {
		data = plainText(data)
	}
	return data, b.checkFile(name, data)
}

// plainText undoes what git and editors do to the start of a text and to its line ends.
func plainText(text []byte) []byte {
	text = bytes.TrimPrefix(text, byteOrderMark)
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	}
	return append(bytes.TrimRight(text, "\r\n"), '\n')
}

func (b *Batch) checkFile(name string, data []byte) error {
	if b.checksums == nil {
		return nil
	}
	sums, err := b.checksums()
	if err == nil && sums.Files[name] != digest(data) {
		err = damaged(b.Path(name), errChanged)
	}
	return err
}
