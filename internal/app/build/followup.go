package build

import (
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
)

// A FollowUp makes a build give the successors of some cards. The order is the delivery list of their batch.
type FollowUp struct {
	order.FollowUp
	// Register is locked for the build's folder, and has the successors' numbers free.
	Register *register.Register
	// RevokeIn is that of the [batch.Intent].
	RevokeIn string
}

// narrow leaves the order with the successors' rows. A nil FollowUp leaves it whole.
func (f *FollowUp) narrow(o *order.Order) error {
	if f == nil {
		return nil
	}
	return o.Narrow(f.FollowUp)
}

// announce prepares both batches and the register for the moment when staged appears in dir.
func (f *FollowUp) announce(staged *batch.Batch, dir string) error {
	if f == nil {
		return nil
	}
	f.Register.Replace(f.Replacements)
	intent := batch.Intent{FollowUp: batch.PathFrom(f.Batch.Dir, dir), RevokeIn: f.RevokeIn}
	intent.Cards = f.Replacements
	return f.Batch.Intend(staged, intent)
}
