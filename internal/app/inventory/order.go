package inventory

import (
	"errors"
	"io/fs"
	"path"
	"slices"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/order"
)

// An Order is a table that asks for cards. It has not been checked.
type Order struct {
	Entry
	// More says that it has more cards than were counted.
	More bool
	// Batch is the name of the batch that goes with it, or empty.
	Batch string
	// Changed says that it was saved after that batch was built.
	Changed bool
}

type knownOrder struct {
	Order
	isOrder  bool
	stamp    stamp
	modified int64
}

func (f *Folder) lookAtOrder(name string) *knownOrder {
	file := f.path(name)
	now := stampOf(file)
	// A file that is being saved may be locked, and keep its stamp when it is free again.
	if known := f.orders[name]; known != nil && known.stamp == now && !errors.As(known.Err, new(*fs.PathError)) {
		return known
	}
	g, err := order.Glance(file, order.Options{Within: f.Dir})
	return &knownOrder{
		Order: Order{Entry: Entry{Name: name, Insurer: g.Insurer, IK: g.IK, Set: g.Set, Year: g.Year, Cards: g.Cards, Err: err, firstHolder: g.FirstHolder}, More: g.More},
		stamp: now, modified: modified(file), isOrder: !errors.Is(err, order.ErrOtherTable),
	}
}

// among returns the order with its batch and its next step.
func (k *knownOrder) among(batches []Batch) Order {
	o := k.Order
	i := slices.IndexFunc(batches, func(b Batch) bool { return b.Name == build.DirFor(o.Name) })
	if i < 0 {
		i = slices.IndexFunc(batches, o.resembles)
	}
	switch {
	case o.Err != nil:
		o.Next = Inspect
	case o.Cards == 0:
		o.Next = AddPeople
	case i < 0:
		o.Next = Build
	default:
		b := batches[i]
		o.Batch, o.Changed, o.Next = b.Name, k.modified > b.builtAt, Inspect
		if o.Changed || b.Released || b.Err != nil {
			o.Next = Rebuild
		}
	}
	return o
}

// resembles is a guess, since a batch does not note its order.
func (o Order) resembles(b Batch) bool {
	sameCount := o.Cards == b.Cards || o.More && o.Cards < b.Cards
	return path.Dir(o.Name) == path.Dir(b.Name) && o.IK == b.IK && o.Set == b.Set && sameCount && o.firstHolder == b.firstHolder
}
