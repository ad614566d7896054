package inventory

import (
	"cmp"
	"path/filepath"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Batch is a folder that a build has made.
type Batch struct {
	Entry
	// Physical counts the cards that are to be written: those that are neither virtual nor replaced.
	// Of these, Written are finished, and Troubled have failed, or are incomplete or in doubt.
	Physical, Written, Troubled int
	HandedOver                  bool
	// Released says that its numbers were given back.
	Released bool

	builtAt int64
}

// knownBatch keeps what the build has fixed apart from what the journal changes, which is quicker to read.
type knownBatch struct {
	Batch
	built, used stamp
	// physical is nil until the cards have been read.
	physical []iccsn.ICCSN
}

func (f *Folder) lookAtBatch(name string) *knownBatch {
	dir := f.path(name)
	cards := filepath.Join(dir, batch.CardsFile)
	built := stampOf(filepath.Join(dir, batch.ManifestFile), filepath.Join(dir, batch.ChecksumsFile), cards)
	used := stampOf(dir, filepath.Join(dir, batch.JournalFile))
	k := f.batches[name]
	switch {
	case k == nil || k.built != built:
		k = &knownBatch{Batch: Batch{Entry: Entry{Name: name}, builtAt: modified(cards)}, built: built}
	case k.used == used:
		return k
	}
	k.used, k.Err = used, nil
	if f.Admit != nil {
		k.Err = f.Admit(name)
	}
	if k.Err == nil {
		k.Err = k.read(dir)
	}
	k.Next = k.next()
	return k
}

// Describe tells of a batch whose parts have been read. The result has no name.
func Describe(b *batch.Batch, index *batch.Index, log *journal.Journal, replaced map[iccsn.ICCSN]batch.Replacement) (Batch, error) {
	var k knownBatch
	err := k.noteCards(b, index)
	k.noteProgress(b, log, replaced)
	k.Next = k.next()
	return k.Batch, err
}

func (k *knownBatch) read(dir string) error {
	b, err := batch.Peek(dir)
	if err == nil && k.physical == nil {
		err = k.readCards(b)
	}
	if err != nil {
		return err
	}
	return k.readProgress(b)
}

func (k *knownBatch) readCards(b *batch.Batch) error {
	index, err := b.Index()
	if err != nil {
		return err
	}
	return k.noteCards(b, index)
}

func (k *knownBatch) noteCards(b *batch.Batch, index *batch.Index) error {
	k.Insurer, k.IK = b.Settings.IssuerName, string(b.Settings.IK)
	k.Year, k.Cards = b.Settings.Time.Year(), b.Count
	if len(index.Cards) == 0 {
		return nil
	}
	first, err := index.Record(index.Cards[0].ICCSN)
	if err != nil {
		return err
	}
	person, err := vsd.Parse(first.Card(b.Settings.Generation))
	if err != nil {
		return err
	}
	k.Insurer, k.IK, k.firstHolder = cmp.Or(k.Insurer, person.KostentraegerName), cmp.Or(k.IK, person.IK), person.FullName()
	var categories []string
	k.physical = make([]iccsn.ICCSN, 0, len(index.Cards))
	for _, card := range index.Cards {
		categories = append(categories, card.Category)
		if !card.Virtual {
			k.physical = append(k.physical, card.ICCSN)
		}
	}
	k.Set = catalog.SetOf(categories)
	return nil
}

func (k *knownBatch) readProgress(b *batch.Batch) error {
	log, err := journal.Of(b)
	if err != nil {
		return err
	}
	replaced, err := b.Replacements()
	if err != nil {
		return err
	}
	k.noteProgress(b, log, replaced)
	return nil
}

func (k *knownBatch) noteProgress(b *batch.Batch, log *journal.Journal, replaced map[iccsn.ICCSN]batch.Replacement) {
	k.HandedOver, k.Released = b.HandedOver(), b.CheckIssuable() != nil
	k.Physical, k.Written, k.Troubled = 0, 0, 0
	for _, n := range k.physical {
		if _, gone := replaced[n]; gone {
			continue
		}
		k.Physical++
		switch state, _ := log.Card(n).State(); state {
		case journal.StateWritten, journal.StateUpdated:
			k.Written++
		case journal.StateFailed, journal.StateIncomplete, journal.StateInDoubt, journal.StateUnfinished:
			k.Troubled++
		}
	}
}

func (b Batch) next() Step {
	begun := b.Written + b.Troubled
	switch {
	case b.Err != nil, b.Released:
		return Inspect
	case begun > 0 && begun < b.Physical:
		return Resume
	case b.Troubled > 0:
		return Mend
	case b.HandedOver: // a manufacturer may write the cards
		return Inspect
	case b.Written < b.Physical:
		return Write
	}
	return Deliver
}
