// Package draft writes a new order: empty, or filled with invented people.
package draft

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

const (
	// DefaultSeed is the seed for a user who names none.
	DefaultSeed = 1
	// MaxCount is the most people in an order. A sheet holds only a few more.
	MaxCount = 1_000_000
	// RegisterName is the register that the sets in one folder share.
	RegisterName = "tkpers-register.db"
)

// Options say which order to write.
type Options struct {
	// Path ends in .xlsx or .csv.
	Path string
	// Set has the category of each card, as from [catalog.Set]. Without one
	// the order has Count people, who have no category.
	Set   []*catalog.Category
	Count int
	Seed  uint64
	// OwnSeed replaces Seed by one that the other orders of the register do not have.
	OwnSeed bool
	// Emergency adds the profile sheets, with examples that the first cards name.
	Emergency bool
	// Settings are stored in a workbook.
	Settings order.Options
	// Wording is that of a workbook's hints.
	Wording *report.Wording
}

// Result tells of an order that was written, or of the faults that kept it
// from being written.
type Result struct {
	order.Findings
	Cards int
	// Seed has chosen the people.
	Seed uint64
	// AllowFiles are the folders beyond its own whose files the workbook names.
	AllowFiles []string
	// Missing are the settings that a build needs and nobody gave.
	Missing []*order.Setting
	// Unstored are the settings that a CSV file has no place for.
	Unstored order.Options
	// Profiles is the workbook with the profile sheets of a CSV file, if there is one.
	Profiles string
}

// ProfilesFor returns the workbook that a new CSV order gets for its profile sheets.
func ProfilesFor(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + "-profiles.xlsx"
}

// Write writes a new order, whole or not at all. If the file exists, it stays
// as it is, and the error is [io/fs.ErrExist].
func Write(ctx context.Context, o Options) (Result, error) {
	extension := strings.ToLower(filepath.Ext(o.Path))
	if extension != ".xlsx" && extension != ".csv" {
		return Result{}, report.Usagef("%s: the order's name must end in .xlsx or .csv", o.Path)
	}
	if err := o.Settings.Confine(o.Path); err != nil {
		return Result{}, report.Errorf("%s: %w", o.Path, err)
	}
	if o.Set != nil {
		o.Count = len(o.Set)
		if strings.TrimSpace(o.Settings.Register) == "" {
			o.Settings.Register = filepath.Join(filepath.Dir(o.Path), RegisterName)
		}
	}
	r := Result{Findings: o.Settings.Check(o.Set != nil), Cards: o.Count, Missing: o.Settings.Missing()}
	if len(r.Faults) > 0 {
		return r, nil
	}
	if o.OwnSeed && o.Count > 0 {
		o.Seed = o.ownSeed(ctx)
	}
	r.Seed = o.Seed
	var shown showcase
	if o.Emergency {
		shown.left = slices.Clone(examples)
	}
	start := func(w io.Writer) (*order.Draft, error) { return order.NewDraft(w, o.stored(), o.Wording) }
	if extension == ".csv" {
		start, r.Unstored = order.NewCSVDraft, o.Settings
		if o.Emergency {
			r.Profiles = ProfilesFor(o.Path)
		}
	} else {
		r.AllowFiles = o.reviewPaths(&r.Findings)
	}
	err := durable.Create(o.Path, func(w io.Writer) error {
		out, err := start(w)
		if err != nil {
			return err
		}
		return o.fill(ctx, out, &shown)
	})
	if err != nil || r.Profiles == "" {
		return r, err
	}
	if err := durable.Create(r.Profiles, func(w io.Writer) error { return order.WriteProfileForms(w, shown.used, o.Wording) }); err != nil {
		_ = os.Remove(o.Path) // it is new, and of no use alone
		return r, err
	}
	return r, nil
}

func (o Options) fill(ctx context.Context, out *order.Draft, shown *showcase) error {
	generator := New(o.Seed)
	for i := range o.Count {
		var row order.Row
		if o.Set == nil {
			row.VSD = generator.Next()
		} else {
			row.Category, row.VSD = o.Set[i].Code, generator.For(o.Set[i])
		}
		if err := errors.Join(ctx.Err(), shown.offer(&row), out.Add(&row)); err != nil {
			return err
		}
	}
	for o.Count == 0 && len(shown.left) > 0 { // an empty order has all, for the user to name
		if _, err := shown.take(0); err != nil {
			return err
		}
	}
	out.Profiles = shown.used
	return out.Close()
}
