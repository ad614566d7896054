package read

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
)

func TestRunRefusesOptionsThatDoNotGoTogether(t *testing.T) {
	card := reader.Source{Transport: only(nil)}
	for want, o := range map[string]Options{
		"needs “CT-API library”":  {From: card, Erase: true},
		"after it has been shown": {From: reader.Source{CTAPI: "missing.so"}, Erase: true},
		"an image takes no role":  {From: reader.Source{Image: "card.xml"}, Role: role.Options{HBA: "reader"}},
		"ends in .xlsx":           {From: card, Workbook: "order.csv"},
		"a role has one source":   {From: card, Role: role.Options{PKI: "pki", HBA: "reader"}},
	} {
		_, err := Run(t.Context(), o, report.UI{})
		if !errors.As(err, new(report.UsageError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a usage error with %q", err, want)
		}
	}
}

func TestOnlyACardThatWasShownIsAdded(t *testing.T) {
	sample := must(sim.Make(sim.Options{Faults: must(sim.ChooseFaults("small-buffers"))}, report.UI{}))
	o := Options{From: reader.Source{Transport: sample}, Workbook: filepath.Join(t.TempDir(), "order.xlsx")}
	o.Show = func(Card) error { return fs.ErrClosed }
	if _, err := Run(t.Context(), o, report.UI{}); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("got %v, want the error of Show", err)
	}
	if _, err := os.Stat(o.Workbook); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("after a failed Show the workbook gives %v, want none", err)
	}
	o.Show = nil
	must(Run(t.Context(), o, report.UI{}))
	if rows, _ := check(t, o.Workbook); len(rows) != 1 {
		t.Errorf("got %d rows, want 1", len(rows))
	}
}
