package register

import (
	"context"
	"errors"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// maxFaults is how many faults of a delivery list are named.
const maxFaults = 50

// Added counts the cards of a delivery.
type Added struct {
	New int
	// Known are those that the register had before.
	Known int
}

// Add registers an earlier delivery, whose numbers no build then reuses. The
// source is a batch, or a table with the columns ICCSN and KVNR.
// With any fault it registers nothing, and the error names the rows.
func Add(ctx context.Context, path string, source table.Source) (Added, error) {
	d, err := openDelivery(source)
	if err != nil {
		return Added{}, err
	}
	defer d.Close()
	r, err := Lock(ctx, path, "")
	if err != nil {
		return Added{}, err
	}
	defer r.Close()
	a := &adder{Register: r}
	if err := a.enter(d); err != nil {
		return Added{}, r.named(err)
	}
	var faults []error
	for row, err := range d.rows {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return Added{}, err
		}
		if row.fault == nil {
			if row.fault, err = a.add(row.Card); err != nil {
				return Added{}, err
			}
		}
		if row.fault != nil {
			fault := report.Fault{Sheet: row.sheet, Row: row.row, Cause: report.Of(row.fault)}
			faults = append(faults, report.Errorf("%s, %w", source.Path, fault))
			if len(faults) == maxFaults {
				break
			}
		}
	}
	switch {
	case len(faults) > 0:
		return Added{}, errors.Join(append(faults, report.Errorf("nothing was registered"))...)
	case a.count == Added{}:
		return Added{}, report.Errorf("%s holds no cards", source.Path)
	}
	return a.count, r.named(r.wait(ctx, "COMMIT"))
}

// adder registers the cards of one delivery.
type adder struct {
	*Register
	id       int64
	position int
	count    Added
}

// enter finds or makes the delivery's row, so that adding it twice changes nothing.
func (a *adder) enter(d *delivery) (err error) {
	name, digest := "standard input", ""
	if d.path != "" {
		name = a.nameOf(d.path)
	}
	if d.isBatch {
		if digest, err = a.digestOf(d.path); err != nil {
			return err
		}
	}
	const same = "FROM batches WHERE name = ?1 AND digest = ?2 AND NOT replaceable"
	if err := a.exec("INSERT INTO batches (name, digest) SELECT ?1, ?2 WHERE NOT EXISTS (SELECT 1 "+same+")", name, digest); err != nil {
		return err
	}
	return a.row("SELECT id, (SELECT ifnull(max(position), 0) FROM cards WHERE batch = id) "+same, name, digest).Scan(&a.id, &a.position)
}

// add registers a card, or returns why it cannot be.
func (a *adder) add(card Card) (fault, err error) {
	holdings, err := a.Find(card.ICCSN, card.KVNR)
	if err != nil {
		return nil, err
	}
	for _, h := range holdings {
		if h.ICCSN != card.ICCSN || h.KVNR != card.KVNR {
			return report.Errorf("%s with %s contradicts %s with %s in %s", card.ICCSN, card.KVNR, h.ICCSN, h.KVNR, h.Batch), nil
		}
	}
	if len(holdings) == 0 {
		a.count.New++
	} else {
		a.count.Known++
		if held, err := all(a.Register, single[int64], "SELECT 1 FROM cards WHERE iccsn = ? AND batch = ?", card.ICCSN, a.id); err != nil || len(held) > 0 {
			return nil, a.named(err)
		}
	}
	a.position++
	return nil, a.named(a.insert(a.id, a.position, card))
}
