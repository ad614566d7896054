package register

import (
	"context"
	_ "embed" // for the migration
	"errors"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

//go:embed successions.sql
var addSuccessions string

// Succession is what the register knows of a card's place among those that replace each other.
type Succession struct {
	// Replaces is the ICCSN of the card's predecessor, and ReplacedBy that of its successor.
	Replaces   string `json:"replaces,omitempty"`
	ReplacedBy string `json:"replaced_by,omitempty"`
	// Why is the reason for which the card got its successor.
	Why string `json:"why,omitempty"`
}

// Replace makes the batch of the next [Register.Commit] the follow-up batch of these replacements.
func (r *Register) Replace(cards []batch.Replacement) { r.replacing = cards }

// insertSuccessions raises the register's format if need be. That is committed with the cards, or not at all.
func (r *Register) insertSuccessions(id int64) error {
	if len(r.replacing) > 0 && r.format < Format {
		if err := r.exec(addSuccessions); err != nil {
			return err
		}
		r.format = Format
	}
	for _, c := range r.replacing {
		err := r.exec("INSERT INTO successions VALUES (?, ?, ?, ?, ?, ?)",
			c.ICCSN.String(), string(c.KVNR), string(c.Why), c.Successor.String(), string(c.SuccessorKVNR), id)
		if err != nil {
			return err
		}
	}
	return nil
}

// confirm notes that a batch is in its place. If it is a follow-up batch, no
// build takes over its numbers, or those of the batches that it follows.
func (r *Register) confirm(id int64) error {
	if err := r.exec("UPDATE batches SET staged = '' WHERE id = ?", id); err != nil || r.format < Format {
		return err
	}
	return r.exec(`UPDATE batches SET replaceable = 0 WHERE id IN (
		SELECT c.batch FROM successions AS s JOIN cards AS c ON c.iccsn IN (s.iccsn, s.successor) WHERE s.batch = ?)`, id)
}

// A cutOff is a follow-up batch that was registered, and never confirmed.
type cutOff struct {
	holder
	name string
	// placed says that it is in its folder, so its cards have replaced the others.
	placed bool
}

// readSuccessions leaves out those whose follow-up batch never appeared. A writer settles them for good.
func (r *Register) readSuccessions(ctx context.Context, write bool) error {
	if r.format < Format {
		return nil
	}
	cut, err := r.cutOff()
	for write && err == nil && len(cut) > 0 {
		if err = r.settle(ctx, cut); err == nil {
			cut, err = r.cutOff()
		}
	}
	if err != nil {
		return err
	}
	for _, c := range cut {
		if !c.placed {
			r.unplaced = append(r.unplaced, c.holder)
		}
	}
	type link struct{ iccsn, why, successor string }
	links, err := all(r, func(l *link) []any { return []any{&l.iccsn, &l.why, &l.successor} },
		"SELECT iccsn, why, successor FROM successions WHERE batch NOT IN "+idsOf(r.unplaced))
	r.successions = map[string]Succession{}
	for _, l := range links {
		r.successions[l.iccsn] = Succession{r.successions[l.iccsn].Replaces, l.successor, l.why}
		next := r.successions[l.successor]
		next.Replaces = l.iccsn
		r.successions[l.successor] = next
	}
	return err
}

func (r *Register) cutOff() ([]cutOff, error) {
	cut, err := all(r, func(c *cutOff) []any { return []any{&c.id, &c.name, &c.digest, &c.staged} },
		"SELECT id, name, digest, staged FROM batches WHERE staged <> '' AND id IN (SELECT batch FROM successions)")
	for i, c := range cut {
		digest, digestErr := r.digestOf(r.pathOf(c.name))
		cut[i].placed, err = digest == c.digest, errors.Join(err, digestErr)
	}
	return cut, err
}

// settle finishes or undoes what was cut off, and begins the transaction again.
func (r *Register) settle(ctx context.Context, cut []cutOff) error {
	for _, c := range cut {
		var err error
		ids, place := idsOf([]holder{c.holder}), folder{dir: r.pathOf(c.name)}
		switch {
		case c.placed:
			err = r.confirm(c.id)
		case place.stillStaged(c.holder):
			err = errors.Join(durable.RemoveAll(place.beside(c.staged)), r.drop(ids))
		default: // it may have been moved, so its numbers stay taken
			err = r.exec("DELETE FROM successions WHERE batch IN " + ids)
		}
		if err != nil {
			return err
		}
	}
	if err := r.wait(ctx, "COMMIT"); err != nil {
		return err
	}
	return r.wait(ctx, "BEGIN IMMEDIATE")
}

// pathOf returns the folder that the register knows by a name.
func (r *Register) pathOf(name string) string {
	path := filepath.FromSlash(name)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(r.file), path)
}

// checkNoSuccession refuses to free own batches that hold a replaced card or a successor.
func (r *Register) checkNoSuccession() error {
	if r.format < Format {
		return nil
	}
	cards, err := all(r, single[string], `SELECT c.iccsn FROM successions AS s JOIN cards AS c ON c.iccsn IN (s.iccsn, s.successor)
		WHERE c.batch IN `+r.folder.ownIDs()+" LIMIT 1")
	if len(cards) > 0 {
		return report.Errorf("card %s has replaced another or was replaced, so the numbers of its batch stay registered", cards[0])
	}
	return err
}

// withoutKin leaves out the other holders of a KVNR, if the card has that by a succession.
func withoutKin(holdings []Holding, iccsn, kvnr string) []Holding {
	inSuccession := func(h Holding) bool { return h.ICCSN == iccsn && h.KVNR == kvnr && h.Succession != Succession{} }
	if !slices.ContainsFunc(holdings, inSuccession) {
		return holdings
	}
	return slices.DeleteFunc(holdings, func(h Holding) bool { return h.ICCSN != iccsn })
}
