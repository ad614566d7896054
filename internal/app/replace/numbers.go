package replace

import (
	"context"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// RegisterFirst is advice that a front end may put into its own words.
const RegisterFirst = "add %s to a register, and name that with %s"

// lockRegister never creates one, since that would not know which numbers are taken.
func (j *job) lockRegister(ctx context.Context) (_ *register.Register, err error) {
	path := j.Register
	if path == "" {
		if path, err = order.RegisterOf(j.old); err != nil {
			return nil, err
		}
	}
	switch beyond := (order.Options{Within: j.Within}).Confine(path); {
	case path == "":
		return nil, report.Msg("%s was built without a register, so nothing tells which numbers are free", j.Batch).Advise(RegisterFirst, j.Batch, option.Register)
	case beyond != nil:
		return nil, report.Errorf("the register of %s: %w", j.Batch, beyond)
	case !register.Exists(path):
		return nil, report.Msg("there is no register %s", path).Advise("name the batch's register with %s", option.Register)
	}
	return register.Lock(ctx, path, j.Dir)
}

// successors numbers the successor of each card.
func (j *job) successors(r *register.Register) (_ []batch.Replacement, err error) {
	free, now := order.NewSuccessorNumbers(r, j.old.Settings), time.Now().UTC().Truncate(time.Second)
	replacements := make([]batch.Replacement, len(j.cards))
	for i, card := range j.cards {
		if err := j.checkRegistered(r, card.Identity); err != nil {
			return nil, err
		}
		next := batch.Replacement{ICCSN: card.ICCSN, KVNR: card.KVNR, Why: j.Why, SuccessorKVNR: card.KVNR, Batch: batch.PathFrom(j.Batch, j.Dir), Time: now}
		if len(j.NewICCSNs) > 0 {
			next.Successor, err = j.NewICCSNs[i], checkFree(r, j.NewICCSNs[i])
		} else {
			next.Successor, err = free.ICCSN(card.ICCSN)
		}
		if err == nil && j.Why != batch.Spoiled && !j.KeepKVNR {
			next.SuccessorKVNR, err = free.KVNR(card.Identity)
		}
		if err != nil {
			return nil, err
		}
		replacements[i] = next
	}
	return replacements, nil
}

// checkRegistered refuses a card that the register lacks, or that was replaced through another copy of its batch.
func (j *job) checkRegistered(r *register.Register, card batch.Identity) error {
	holdings, err := r.Find(card.ICCSN.String(), "")
	at := slices.IndexFunc(holdings, func(h register.Holding) bool { return h.KVNR == string(card.KVNR) && !h.Own })
	switch {
	case err != nil:
		return err
	case at < 0:
		return report.Msg("the register does not hold card %v with the KVNR %s", card.ICCSN, card.KVNR).Advise(RegisterFirst, j.Batch, option.Register)
	case holdings[at].ReplacedBy != "":
		return report.Msg("the register has card %v as replaced by %s", card.ICCSN, holdings[at].ReplacedBy).Advise(replaceSuccessor)
	}
	return nil
}

func checkFree(r *register.Register, n iccsn.ICCSN) error {
	holdings, err := r.Find(n.String(), "")
	for _, h := range holdings {
		if !h.Own {
			return report.Msg("%s: the register has %v already, from %s", option.NewICCSN, n, h.Batch).Advise("take another chip")
		}
	}
	return err
}
