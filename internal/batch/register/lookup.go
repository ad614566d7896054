package register

import (
	"context"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// A Holding says that a batch has a card.
type Holding struct {
	Card
	Batch string
	// Own is true for the batch that the build replaces.
	Own bool
	Succession
}

// Find returns who holds a card with this ICCSN or with this KVNR, newest first.
// The cards that share a KVNR by succession do not stand against each other.
func (r *Register) Find(iccsn, kvnr string) ([]Holding, error) {
	found, err := all(r, func(h *Holding) []any { return []any{&h.ICCSN, &h.KVNR, &h.Category, &h.Batch, &h.Own} },
		`SELECT iccsn, kvnr, category, name, id IN `+r.folder.ownIDs()+` FROM cards CROSS JOIN batches ON id = batch
		WHERE iccsn = ? OR kvnr = ? ORDER BY id DESC`, iccsn, kvnr)
	for i, h := range found {
		found[i].Succession = r.successions[h.ICCSN]
	}
	return withoutKin(found, iccsn, kvnr), r.named(err)
}

// Reusable returns the cards of the batch that the build replaces, in their
// order, without those that another batch holds too. A batch that was numbered
// from another serial number has none.
func (r *Register) Reusable(firstSerial uint64) ([]Card, error) {
	own := r.folder.ownIDs()
	cards, err := all(r, func(c *Card) []any { return []any{&c.ICCSN, &c.KVNR, &c.Category} },
		`SELECT iccsn, kvnr, category FROM cards AS c
		WHERE batch IN (SELECT id FROM batches WHERE id IN `+own+` AND first_serial = ?)
		AND NOT EXISTS (SELECT 1 FROM cards WHERE iccsn = c.iccsn AND batch NOT IN `+own+`)
		AND NOT EXISTS (SELECT 1 FROM cards WHERE kvnr = c.kvnr AND batch NOT IN `+own+`)
		ORDER BY batch DESC, position`, firstSerial)
	return cards, r.named(err)
}

// pageSize is how many numbers a [Taken] holds at a time.
const pageSize = 512

// Taken tells which numbers of one kind other batches hold. It is quick when
// it is asked in rising order.
type Taken struct {
	register *Register
	query    string
	// page has the first taken numbers from start on.
	start string
	page  []string
}

// ICCSNs returns the ICCSNs that a build must skip.
func (r *Register) ICCSNs() *Taken { return r.taken("iccsn") }

// KVNRs returns the KVNRs that a build must skip.
func (r *Register) KVNRs() *Taken { return r.taken("kvnr") }

func (r *Register) taken(column string) *Taken {
	const query = "SELECT DISTINCT %[1]s FROM cards WHERE %[1]s >= ? AND batch NOT IN %[2]s ORDER BY %[1]s LIMIT %[3]d"
	return &Taken{register: r, query: fmt.Sprintf(query, column, r.folder.ownIDs(), pageSize)}
}

// Has reports whether a number is taken.
func (t *Taken) Has(number string) (bool, error) {
	if t.start == "" || number < t.start || len(t.page) == pageSize && number > t.page[pageSize-1] {
		page, err := all(t.register, single[string], t.query, number)
		if err != nil {
			return false, t.register.named(err)
		}
		t.start, t.page = number, page
	}
	_, found := slices.BinarySearch(t.page, number)
	return found, nil
}

// Entry is a line of [List].
type Entry struct {
	Card
	// Batch names every batch that holds the card, seen from the register's folder.
	Batch string `json:"batch"`
	// Registered is the time of the oldest of them, in RFC 3339.
	Registered string `json:"registered"`
	Succession
	// showsSuccession is true for all entries of a register in which a card was replaced.
	showsSuccession bool
}

// EntryHeader names the values of the entries' [Entry.Cells].
func EntryHeader(entries []Entry) []string {
	header := []string{"iccsn", "kvnr", "category", "batch", "registered"}
	if len(entries) > 0 && entries[0].showsSuccession {
		header = append(header, "replaces", "replaced_by", "why")
	}
	return header
}

// Cells returns the entry as a line of a table.
func (e Entry) Cells() []string {
	cells := []string{e.ICCSN, e.KVNR, e.Category, e.Batch, e.Registered}
	if e.showsSuccession {
		cells = append(cells, e.Replaces, e.ReplacedBy, e.Why)
	}
	return cells
}

// List returns a register's cards, sorted by ICCSN.
func List(ctx context.Context, path string) ([]Entry, error) {
	if err := mustExist(path); err != nil {
		return nil, err
	}
	r, err := Read(ctx, path, "")
	if err != nil {
		return nil, err
	}
	defer r.Close()
	entries, err := all(r, func(e *Entry) []any { return []any{&e.ICCSN, &e.KVNR, &e.Category, &e.Batch, &e.Registered} },
		`SELECT iccsn, kvnr, max(category), group_concat(name, ', ' ORDER BY id), min(registered)
		FROM cards JOIN batches ON id = batch WHERE id NOT IN `+idsOf(r.unplaced)+` GROUP BY iccsn, kvnr ORDER BY iccsn, kvnr`)
	for i, e := range entries {
		entries[i].Succession, entries[i].showsSuccession = r.successions[e.ICCSN], len(r.successions) > 0
	}
	return entries, r.named(err)
}

func mustExist(path string) error {
	if !Exists(path) {
		return report.Msg("there is no register %s", path).Advise(MakeFirst)
	}
	return nil
}
