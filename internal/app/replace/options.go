package replace

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Options say which cards to replace, and how.
type Options struct {
	// Batch is the folder of the cards, and Dir becomes that of their successors.
	Batch, Dir string
	Cards      []batch.CardName
	Why        batch.Reason
	// NewICCSNs are those of issued chips, one for each of the Cards. Without them the next free ones are taken.
	NewICCSNs []iccsn.ICCSN
	// KeepKVNR gives a card's KVNR to its successor even though the card still exists.
	KeepKVNR bool
	// Time is the setting of that name. If it is empty, expired cards are
	// replaced as of now, and others as of their batch's time.
	Time string
	// PKI and Register take the place of those that the batch names.
	PKI, Register string
	// Masters must be those of the batch. It is nil for the published ones.
	Masters *keys.Masters
	NoPDF   bool
	// Within is empty, or a folder that no path of the batch may leave.
	Within string
}

// Check refuses options that do not go together.
func (o Options) Check() error {
	switch {
	case len(o.Cards) == 0:
		return report.Usagef("name the cards to replace with %s", option.ICCSN)
	case !slices.Contains([]batch.Reason{batch.Spoiled, batch.Lost, batch.Expired}, o.Why):
		return report.Usagef("%s must be %s, %s or %s", option.Why, batch.Spoiled, batch.Lost, batch.Expired)
	case o.Dir == "":
		return report.Usagef("name the folder of the follow-up batch with %s", option.Output)
	case len(o.NewICCSNs) > 0 && len(o.NewICCSNs) != len(o.Cards):
		return report.Usagef("%s names %v for %v: give one for each, in the same sequence",
			option.NewICCSN, report.Counted(len(o.NewICCSNs), "chip"), report.Counted(len(o.Cards), "card"))
	}
	named := map[iccsn.ICCSN]bool{}
	for _, n := range o.NewICCSNs {
		switch {
		case !n.IsTest():
			return report.Usagef("%s: a test card's number starts with 8027688", option.NewICCSN)
		case named[n]:
			return report.Usagef("%s names %v twice", option.NewICCSN, n)
		}
		named[n] = true
	}
	if _, err := order.ParseTime(o.Time); err != nil {
		return report.Usagef("%s: %w", option.Time, err)
	}
	return nil
}

// checkFolder refuses a place that is taken. Unlike a build, a replacement never takes that of a draft.
func (o Options) checkFolder() error {
	if filepath.IsLocal(filepath.FromSlash(batch.PathFrom(o.Batch, o.Dir))) {
		return report.Msg("the follow-up batch cannot lie in %s", o.Batch).Advise("choose another folder")
	}
	if err := batch.Recover(o.Dir); err != nil {
		return err
	}
	switch entries, err := durable.ReadDir(o.Dir); {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return report.Errorf("%s cannot become a batch: %w", o.Dir, err)
	case len(entries) > 0:
		return report.Msg("%s is not empty", o.Dir).Advise("choose another folder")
	}
	return nil
}
