package verify

import (
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// Batch judges a batch's cards as a lab would judge their images, without keys,
// PIN or responder. The cards that have a category are held against the set that
// they come nearest to. Of the others the report has only those that are unfit,
// and without any category it has no Set.
func Batch(ctx context.Context, b *batch.Batch) (*Report, error) {
	var p probe
	if err := p.Trust.addBatch(b); err != nil {
		return nil, err
	}
	var members []delivered
	var unfit []CardReport
	for record, err := range b.Records() {
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := decode(p.complete(evidence{Card: record.Card(b.Settings.Generation), OnlyRecord: true, Opened: true, Unlock: lockedInRecord}))
		source := report.Msg("%v", record.ICCSN)
		if record.Category != "" {
			s.classify()
			members = append(members, delivered{source: source, subject: s})
		} else if found := s.judge(); found.Verdict().Unfit() {
			unfit = append(unfit, CardReport{source, s.number, s.Data.KVNR, "", found.Verdict(), found})
		}
	}
	r := &Report{}
	if members != nil {
		d, err := nearestSet(members)
		if err != nil {
			return nil, err
		}
		d.givenYear = b.Settings.Time.Year()
		r = d.judge()
	}
	for _, card := range unfit {
		r.Cards, r.Result = append(r.Cards, card), max(r.Result, card.Result)
	}
	return r, nil
}

var lockedInRecord = note("DF.HCA is locked; its data were taken from the batch")

// nearestSet returns the cards as the set that has most of them, and of equal ones lacks the fewest.
func nearestSet(cards []delivered) (nearest *delivery, err error) {
	distance := func(d *delivery) []int {
		foreign := 0
		for _, c := range cards {
			if !slices.Contains(d.usual, c.category) {
				foreign++
			}
		}
		return []int{foreign, d.lacking()}
	}
	for _, name := range []string{"ru", "tu", "provider"} {
		d, err := newDelivery(name)
		if err != nil {
			return nil, err
		}
		d.cards = cards
		if nearest == nil || slices.Compare(distance(d), distance(nearest)) < 0 {
			nearest = d
		}
	}
	return nearest, nil
}
