package sim

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// A Move is what a person does at a reader of a [Desk].
type Move string

// The moves.
const (
	PutNext        Move = "next"        // the next card of the batch that is not finished
	PutContactless Move = "contactless" // the same card, laid on the reader
	PutAgain       Move = "again"       // the card that was taken out last, as it was left
	PutForeign     Move = "foreign"     // a test card that is not of the batch
	PutOtherKeys   Move = "other-keys"  // a card of the batch that was made with other keys
	PutDead        Move = "dead"        // a card of the batch whose chip does not answer
	PutHanging     Move = "hanging"     // the next card, which hangs in mid-write until it is pulled or the run ends
	Pull           Move = "pull"
)

// A Desk has virtual readers and a batch's cards for one rehearsal, all in memory.
// It is safe for concurrent use.
type Desk struct {
	readers []*virtualReader

	mu    sync.Mutex
	stock Stock
	used  map[iccsn.ICCSN]*plastic // the open cards that have been in a reader
}

// A Stock has the cards that lie on a [Desk].
type Stock struct {
	Index   *batch.Index
	Keyring *batch.Keyring
	// Open are the cards that await the action, the next one first.
	Open   []iccsn.ICCSN
	Action journal.Action
}

// NewDesk returns a desk with empty readers of these names. Each command to a card takes the time pace.
func NewDesk(pace time.Duration, readers ...string) *Desk {
	d := &Desk{used: map[iccsn.ICCSN]*plastic{}}
	for _, name := range readers {
		d.readers = append(d.readers, &virtualReader{name: name, pace: pace, mu: &d.mu, moved: make(chan struct{})})
	}
	return d
}

// Lay puts the cards on the desk.
func (d *Desk) Lay(stock Stock) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.stock = stock
}

// Stacks returns the readers.
func (d *Desk) Stacks() (stacks []reader.Stack) {
	for _, r := range d.readers {
		stacks = append(stacks, r)
	}
	return stacks
}

// Finish takes a card off the stack from which [PutNext] draws.
func (d *Desk) Finish(n iccsn.ICCSN) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.stock.Open = slices.DeleteFunc(d.stock.Open, func(open iccsn.ICCSN) bool { return open == n })
	delete(d.used, n)
}

// A Sight is what a person sees at a reader.
type Sight struct {
	// Holds is true if a card is in it, and Printed and CAN are the numbers on that card.
	Holds   bool
	Printed iccsn.ICCSN
	CAN     string
	// Hangs is true once a card of [PutHanging] has stopped.
	Hangs bool
	// Again is true if [PutAgain] has a card.
	Again bool
}

// Look returns what is at the reader with an index.
func (d *Desk) Look(i int) Sight {
	d.mu.Lock()
	defer d.mu.Unlock()
	r := d.readers[i]
	if r.card != nil {
		return Sight{Holds: true, Printed: r.card.printed, CAN: r.card.can, Hangs: r.hangs}
	}
	return Sight{Again: d.isFree(r.pulled)}
}

func (d *Desk) isFree(card *plastic) bool {
	return card != nil && !slices.ContainsFunc(d.readers, func(r *virtualReader) bool { return r.card == card })
}

// Do makes a move at the reader with an index. One that is made already, such as pulling no card, does nothing.
func (d *Desk) Do(i int, move Move) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if i < 0 || i >= len(d.readers) {
		return report.Usagef("the rehearsal has no such reader")
	}
	switch r := d.readers[i]; {
	case move == Pull && r.card != nil:
		r.pulled = r.card
		r.hold(nil)
	case move != Pull && r.card == nil:
		card, err := d.pick(move, r)
		if err != nil {
			return err
		}
		switch {
		case card.chip == nil:
		case move == PutAgain:
			card.chip.Reset()
		default:
			card.chip.SetContactless(move == PutContactless)
		}
		r.hold(card)
		r.willHang = move == PutHanging
	}
	return nil
}

func (d *Desk) pick(move Move, r *virtualReader) (*plastic, error) {
	switch {
	case d.stock.Index == nil:
		return nil, report.Msg("the rehearsal has not begun yet").Advise("try again")
	case move == PutAgain && d.isFree(r.pulled):
		return r.pulled, nil
	case move == PutForeign:
		return d.foreign()
	case !slices.Contains([]Move{PutNext, PutContactless, PutOtherKeys, PutDead, PutHanging}, move):
		return nil, report.Usagef("there is no such card to put in")
	}
	i := slices.IndexFunc(d.stock.Open, func(n iccsn.ICCSN) bool { return d.used[n] == nil || d.isFree(d.used[n]) })
	if i < 0 {
		return nil, report.Msg("no card of the batch is left on the stack").Advise("finish those in the readers")
	}
	n := d.stock.Open[i]
	switch move {
	case PutDead:
		return &plastic{printed: n}, nil
	case PutOtherKeys:
		return d.fresh(n, true)
	}
	if d.used[n] == nil {
		card, err := d.fresh(n, false)
		if err != nil {
			return nil, err
		}
		d.used[n] = card
	}
	return d.used[n], nil
}

// fresh returns a card of the batch as it is before the action.
func (d *Desk) fresh(n iccsn.ICCSN, otherKeys bool) (*plastic, error) {
	record, err := d.stock.Index.Record(n)
	if err != nil {
		return nil, err
	}
	if d.stock.Action == journal.Revert {
		record.State = record.After()
	}
	record.CAN = cmp.Or(record.CAN, TestCAN) // as its manufacturer would choose one
	m, err := fromRecord(d.stock.Keyring, record)
	if err == nil && otherKeys {
		m.Secrets.Keys = kdf.New(kdf.Gematik).Derive(d.foreignNumber())
	}
	if err != nil {
		return nil, err
	}
	chip, err := m.Card(Options{Unwritten: d.stock.Action == journal.Write})
	return &plastic{n, record.CAN, chip}, err
}

func (d *Desk) foreign() (*plastic, error) {
	n := d.foreignNumber()
	m, err := sampleModel(n, keys.Options{})
	if err != nil {
		return nil, err
	}
	chip, err := m.Card(Options{})
	return &plastic{printed: n, chip: chip}, err
}

// foreignNumber returns the ICCSN of a test card that the batch does not have.
func (d *Desk) foreignNumber() iccsn.ICCSN {
	n := iccsn.ICCSN{0x80, 0x27, 0x68, 0x89, 0x99, 0x99, 0x99, 0x99, 0x99, 0x99}
	if slices.ContainsFunc(d.stock.Index.Cards, func(card batch.Entry) bool { return card.ICCSN == n }) {
		return sampleICCSN // a batch has one issuer's number
	}
	return n
}
