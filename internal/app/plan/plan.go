// Package plan helps before there is an order: it lists the test categories, and
// writes a new order.
package plan

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// InitOptions say which order to write. With neither Set nor Count it has only its columns.
type InitOptions struct {
	// Path ends in .xlsx or .csv.
	Path string
	// Set names a test set. The order gets one invented person for each of its cards.
	Set string
	// NoUnlock gives the set of an issuer who cannot unlock DF.HCA.
	NoUnlock bool
	// Count is the number of people without a category.
	Count int
	// Seed chooses the people.
	Seed uint64
	// OwnSeed replaces Seed by one that the other orders of the register do not have.
	OwnSeed bool
	// Like is the path of an order whose settings fill the gaps in Settings, or empty.
	Like string
	// Emergency adds the profile sheets, with examples. A CSV order gets them as a workbook beside it.
	Emergency bool
	// Settings are stored in a workbook.
	Settings order.Options
}

// ErrCount refuses a number of people that an order cannot have.
var ErrCount = report.Usagef("%s takes a number from 1 to %d", option.Count, draft.MaxCount)

// Check refuses options that do not go together.
func (o InitOptions) Check() error {
	switch {
	case o.Set != "" && o.Count != 0:
		return report.UsageError{Message: report.Msg("a set has its own number of cards").Advise("give %s or %s", option.Set, option.Count)}
	case o.Count < 0 || o.Count > draft.MaxCount:
		return ErrCount
	case o.NoUnlock && o.Set == "":
		return report.UsageError{Message: report.Msg("%s changes a set", option.NoUnlock).Advise("name one with %s", option.Set)}
	}
	return nil
}

// Init writes a new order, unless its settings have faults. It replaces no file.
func Init(ctx context.Context, o InitOptions, ui report.UI) (result draft.Result, err error) {
	if err := o.Check(); err != nil {
		return result, err
	}
	writing := draft.Options{Path: o.Path, Count: o.Count, Seed: o.Seed, OwnSeed: o.OwnSeed, Emergency: o.Emergency, Settings: o.Settings, Wording: ui.Wording}
	if o.Set != "" {
		if writing.Set, err = catalog.Set(o.Set, o.NoUnlock); err != nil {
			return result, report.Usagef("%w", err)
		}
	}
	var copied order.Findings
	if o.Like != "" {
		writing.Settings, err = o.Settings.Like(o.Like, &copied)
		placeIn(o.Like, copied.Faults)
		placeIn(o.Like, copied.Warnings)
		if err != nil || len(copied.Faults) > 0 {
			return draft.Result{Findings: copied}, err
		}
		addRemembered(&writing.Settings, o.Like)
	}
	result, err = draft.Write(ctx, writing)
	result.Warn(copied.Warnings...)
	return result, err
}

// placeIn says of faults that their cells are those of another order.
func placeIn(path string, faults []report.Fault) {
	for i := range faults {
		faults[i].Cause = report.Msg("in %s, %w", path, faults[i].Cause)
	}
}

// addRemembered fills the gaps with what a delivery list leaves to its batch.
func addRemembered(s *order.Options, list string) {
	if filepath.Base(list) != batch.OrderFile {
		return
	}
	b, err := batch.Open(filepath.Dir(list))
	if err != nil {
		return // the list has left its batch
	}
	for setting, entry := range map[*string]string{&s.Logo: b.Print.Logo, &s.Background: b.Print.Background, &s.Font: b.Print.Font, &s.BoldFont: b.Print.BoldFont} {
		if *setting == "" && entry != "" {
			*setting = b.Path(entry)
		}
	}
	if s.PKI == "" && b.PKI != "" {
		s.PKI = batch.PathFrom(".", b.PKIFolder())
	}
	s.Release = cmp.Or(s.Release, b.Print.Release)
	s.Sender = cmp.Or(s.Sender, strings.Join(b.Sender, "\n"))
	s.Recipient = cmp.Or(s.Recipient, strings.Join(b.Recipient, "\n"))
}

// CategoriesOptions say which categories to list.
type CategoriesOptions struct {
	// Set names a test set.
	Set string
	// Time gives the current year, as a date or in RFC 3339. An empty one is now.
	Time string
}

// Categories describes each category of a set.
func Categories(_ context.Context, o CategoriesOptions, _ report.UI) ([]catalog.Summary, error) {
	set, err := catalog.Set(o.Set, false)
	if err != nil {
		return nil, report.Usagef("%s: %w", option.Set, err)
	}
	now, err := order.ParseTime(o.Time)
	if err != nil {
		return nil, report.Usagef("%s: %w", option.Time, err)
	}
	var summaries []catalog.Summary
	for _, category := range set {
		summaries = append(summaries, category.Summary(now.Year()))
	}
	return summaries, nil
}
