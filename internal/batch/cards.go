package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"iter"
	"os"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// maxLine is far more than all files of a card take.
const maxLine = 16 << 20

// span is the place of a line in cards.jsonl, and its checksum.
type span struct {
	offset int64
	length int32
	sum    uint32
}

// A line is one card of cards.jsonl, without its line end.
type line struct {
	Entry
	span
	// text is valid until the next line is read.
	text []byte
}

// errEnough ends a scan early.
var errEnough = report.Errorf("enough cards were read")

// scan checks each line of cards.jsonl and then visits it, until there is an error.
func (b *Batch) scan(visit func(line) error) error {
	examine, err := b.examiner()
	if err != nil {
		return err
	}
	path := b.Path(CardsFile)
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	var start, next int64
	lines := bufio.NewScanner(f)
	lines.Buffer(make([]byte, 1<<18), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, text, err := bufio.ScanLines(data, atEOF)
		start, next = next, next+int64(advance)
		return advance, text, err
	})
	count := 0
	for number := 1; lines.Scan(); number++ {
		text := bytes.TrimPrefix(lines.Bytes(), byteOrderMark)
		if len(text) == 0 {
			continue
		}
		offset := start + int64(len(lines.Bytes())-len(text))
		l := line{span: span{offset, int32(len(text)), crc32.Checksum(text, castagnoli)}, text: text}
		if err := examine(count, &l); err != nil {
			return report.Msg("%s is %w in line %d: %w", path, ErrDamaged, number, err).Advise(restoreOrBuild)
		}
		if err := visit(l); err != nil {
			return err
		}
		count++
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return damaged(path, err)
	case err == nil && count != b.Count:
		return damaged(path, report.Errorf("it has %d cards, and %s says %d", count, ManifestFile, b.Count))
	}
	return lines.Err()
}

// An examiner checks the line of the card at a position, and fills in its entry.
type examiner func(position int, l *line) error

func (b *Batch) examiner() (examiner, error) {
	if b.checksums == nil {
		return examineForRepeats(), nil
	}
	sums, err := b.checksums()
	return func(position int, l *line) (err error) {
		l.Entry, err = entryOf(l.text)
		switch {
		case sums.hasLine(position, l.sum):
			return err
		case err != nil:
			return errChanged
		}
		return report.Errorf("it is not the line that was built there (it names card %v)", l.ICCSN)
	}, err
}

// examineForRepeats is for a batch without checksums.
func examineForRepeats() examiner {
	cards, persons := map[iccsn.ICCSN]bool{}, map[kvnr.KVNR]bool{}
	return func(_ int, l *line) error {
		switch err := json.Unmarshal(l.text, &l.Entry); {
		case err != nil:
			return report.OfJSON(err)
		case cards[l.ICCSN]:
			return report.Errorf("the batch has an ICCSN twice, %v", l.ICCSN)
		case persons[l.KVNR]:
			return report.Errorf("the batch has a KVNR twice, %s", l.KVNR)
		}
		cards[l.ICCSN], persons[l.KVNR] = true, true
		return nil
	}
}

// decode returns the record in a line that a scan has passed. Without
// checksums, only its files can tell whether it is whole.
func (b *Batch) decode(n iccsn.ICCSN, text []byte) (r Record, err error) {
	if err := json.Unmarshal(text, &r); err != nil {
		return r, b.damagedAt(n, report.OfJSON(err))
	}
	if b.Format == 1 {
		err = cmp.Or(b.CheckRecord(&r), b.checkStamps(&r))
	}
	return r, err
}

// Records streams the cards in the sequence of the order's rows. An error is the last item.
func (b *Batch) Records() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		err := b.scan(func(l line) error {
			r, err := b.decode(l.ICCSN, l.text)
			if err == nil && !yield(r, nil) {
				return errEnough
			}
			return err
		})
		if err != nil && !errors.Is(err, errEnough) {
			yield(Record{}, err)
		}
	}
}

// SharedCAN returns the CAN that all physical cards have, or "" if one has another or none.
func (b *Batch) SharedCAN() (shared string, err error) {
	for r, err := range b.Records() {
		switch {
		case err != nil:
			return "", err
		case r.Virtual:
		case r.CAN == "", shared != "" && r.CAN != shared:
			return "", nil
		default:
			shared = r.CAN
		}
	}
	return shared, nil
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

// Index reads through the cards once, and checks every line.
func (b *Batch) Index() (*Index, error) {
	x := b.newIndex()
	return x, b.scan(x.add)
}

func (b *Batch) newIndex() *Index {
	room := min(max(b.Count, 0), 1<<20) // only the scan shows that the count is true
	return &Index{Cards: make([]Entry, 0, room), batch: b, spans: make(map[iccsn.ICCSN]span, room)}
}

func (x *Index) add(l line) error {
	if _, ok := x.spans[l.ICCSN]; ok {
		return x.batch.damagedAt(l.ICCSN, report.Errorf("it has an ICCSN twice"))
	}
	x.Cards = append(x.Cards, l.Entry)
	x.spans[l.ICCSN] = l.span
	return nil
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
	text := make([]byte, at.length)
	if _, err := f.ReadAt(text, at.offset); err != nil && !errors.Is(err, io.EOF) {
		return Record{}, err
	}
	if crc32.Checksum(text, castagnoli) != at.sum {
		return Record{}, report.Msg("%s has changed since it was opened", f.Name()).Advise("start again")
	}
	r, err := x.batch.decode(n, text)
	if err == nil && x.batch.Format == 1 {
		err = x.batch.checkSignatures(&r)
	}
	return r, err
}
