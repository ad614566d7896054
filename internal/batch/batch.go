package batch

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Batch is a batch folder. It holds no file open, and is safe for concurrent use.
type Batch struct {
	Dir string
	Manifest
}

// Advice on a path that is not a batch.
const (
	BuildFirst    = "build a batch from an order first"
	BuildFromFile = "build a batch from %s first"
)

// Open reads a batch's manifest.
// It first recovers what a killed build has left.
func Open(dir string) (*Batch, error) {
	if err := Recover(dir); err != nil && !exists(filepath.Join(dir, ManifestFile)) {
		return nil, err
	}
	return open(dir)
}

func open(dir string) (*Batch, error) {
	b := &Batch{Dir: dir}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, report.Msg("%s is a file, and a batch is a folder", dir).Advise(BuildFromFile, dir)
	}
	err := readVersioned(b.Path(ManifestFile), Format, &b.Manifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, report.Msg("there is no batch in %s, which has no %s", dir, ManifestFile).Advise(BuildFirst)
	}
	return b, err
}

// SaveManifest writes batch.json.
func (b *Batch) SaveManifest() error {
	manifest, err := json.MarshalIndent(b.Manifest, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(b.Path(ManifestFile), append(manifest, '\n'), durable.Public)
}

// readVersioned decodes a JSON file once its format is known. A
// newer one is refused by name, whatever else has changed in it.
func readVersioned[T any](path string, newest int, value *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var head struct{ Format int }
	if err = json.Unmarshal(data, &head); err == nil {
		if head.Format < 1 {
			return report.Errorf("%s states no format version: it is damaged, or not from tkpers", path)
		}
		if err := report.CheckFormat(path, head.Format, newest); err != nil {
			return err
		}
		err = json.Unmarshal(data, value)
	}
	if err != nil {
		return report.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

// Path returns the path of an entry, whose name has forward slashes.
func (b *Batch) Path(name string) string { return filepath.Join(b.Dir, filepath.FromSlash(name)) }

// Records streams the cards in the sequence of the order's rows. An error is the last item.
func (b *Batch) Records() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		if err := scan(b, func(r Record, _ span) bool { return yield(r, nil) }); err != nil {
			yield(Record{}, err)
		}
	}
}

// span is the place of a line in cards.jsonl.
type span struct {
	offset int64
	length int
}

// scan decodes each line of cards.jsonl as a T, until visit returns false.
func scan[T Entry | Record](b *Batch, visit func(T, span) bool) error {
	path := b.Path(CardsFile)
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	lines, offset := bufio.NewReaderSize(f, 1<<16), int64(0)
	for count := 0; ; count++ {
		line, err := lines.ReadBytes('\n')
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return err
		case len(line) == 0 && count != b.Count:
			return report.Errorf("%s is damaged: it has %d cards, and %s says %d", path, count, ManifestFile, b.Count)
		case len(line) == 0:
			return nil
		}
		var value T
		if err := json.Unmarshal(line, &value); err != nil {
			return report.Errorf("%s is damaged in line %d: %w", path, count+1, err)
		}
		if !visit(value, span{offset, len(line)}) {
			return nil
		}
		offset += int64(len(line))
	}
}

// Index finds a batch's cards by ICCSN without holding their files in memory.
type Index struct {
	// Cards are in the sequence of the order's rows.
	Cards []Entry
	batch *Batch
	spans map[iccsn.ICCSN]span
}

// Entry is what an [Index] holds of each card.
type Entry struct {
	Identity
	// Update is nil for a card that has none.
	Update *struct{} `json:"update"`
}

// ErrNotInBatch means that a batch has no card with some ICCSN.
var ErrNotInBatch = report.Errorf("not in the batch")

// Index reads through the cards once.
func (b *Batch) Index() (*Index, error) {
	x := &Index{batch: b, spans: map[iccsn.ICCSN]span{}}
	err := scan(b, func(card Entry, at span) bool {
		x.Cards = append(x.Cards, card)
		x.spans[card.ICCSN] = at
		return true
	})
	if err == nil && len(x.spans) != len(x.Cards) {
		err = report.Errorf("%s is damaged: it has an ICCSN twice", b.Path(CardsFile))
	}
	return x, err
}

// Record returns one card. The error for an unknown one wraps [ErrNotInBatch].
func (x *Index) Record(n iccsn.ICCSN) (Record, error) {
	at, ok := x.spans[n]
	if !ok {
		return Record{}, report.Errorf("card %v is %w %s", n, ErrNotInBatch, x.batch.Dir)
	}
	f, err := os.Open(x.batch.Path(CardsFile))
	if err != nil {
		return Record{}, err
	}
	defer f.Close()
	var r Record
	if err := json.NewDecoder(io.NewSectionReader(f, at.offset, int64(at.length))).Decode(&r); err != nil {
		return r, report.Errorf("%s is damaged at card %v: %w", f.Name(), n, err)
	}
	if r.ICCSN != n {
		return r, report.Msg("%s has changed since it was opened", f.Name()).Advise("start again")
	}
	return r, nil
}
