package build

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

// A fence is a working folder beside another, to which its entry "link" leads.
type fence struct {
	inside, outside string
	settings        order.Options
}

func newFence(t *testing.T) fence {
	t.Helper()
	dir := t.TempDir()
	f := fence{inside: filepath.Join(dir, "in"), outside: filepath.Join(dir, "out"), settings: outfitFlags}
	f.settings.Within = f.inside
	write(t, filepath.Join(f.outside, "file"), portrait(600, 800))
	write(t, filepath.Join(f.inside, "logo.png"), portrait(600, 800))
	write(t, filepath.Join(f.inside, "linked-pki", "note"), "")
	for link, target := range map[string]string{"link": "", "dangling": "new", "linked-pki/issued.db": "file"} {
		testenv.Symlink(t, filepath.Join(f.outside, target), filepath.Join(f.inside, link))
	}
	t.Cleanup(func() {
		if got := must(os.ReadDir(f.outside)); len(got) != 1 {
			t.Errorf("got %v outside, want only the file that was there", got)
		}
	})
	return f
}

// options move an order into the folder.
func (f fence) options(t *testing.T, path, name string) Options {
	t.Helper()
	moved := write(t, filepath.Join(f.inside, name), string(must(os.ReadFile(path))))
	return Options{Order: moved, Dir: filepath.Join(f.inside, "batch"), NoPDF: true, Settings: f.settings}
}

func leadsOut(fault report.Fault) bool { return errors.Is(fault.Cause, order.ErrBeyond) }

func TestNoCellLeadsOutOfTheWorkingFolder(t *testing.T) {
	f := newFence(t)
	files := []string{"../out/file", filepath.Join(f.outside, "file"), "link/file"}
	fresh := []string{"../out/new", filepath.Join(f.outside, "new"), "link/new"}
	orders := map[string]string{"a link in the PKI": orderWith(t, []any{"pki", "linked-pki"})}
	for setting, cells := range map[string][]string{"logo": files, "background": files, "font": files, "bold-font": files, "pki": fresh, "register": fresh} {
		for _, cell := range cells {
			orders[setting+" "+cell] = orderWith(t, []any{setting, cell})
		}
	}
	for _, column := range []string{"Foto", "NFD", "DPE"} {
		for _, cell := range files {
			orders[column+" "+cell] = orderFile(t, header+";"+column, person+";"+cell)
		}
	}
	for name, path := range orders {
		result, err := Run(t.Context(), f.options(t, path, filepath.Base(path)), report.UI{})
		if err != nil || len(result.Faults) != 1 || !leadsOut(result.Faults[0]) || result.Faults[0].Row == 0 {
			t.Errorf("%s: got %v and the faults %v, want one at the cell that leads out", name, err, result.Faults)
		}
	}
	result, err := Run(t.Context(), f.options(t, orderWith(t, []any{"register", "dangling"}), "order.xlsx"), report.UI{})
	if err != nil || len(result.Faults) != 1 {
		t.Errorf("a dangling link: got %v and the faults %v, want one fault", err, result.Faults)
	}
}

func TestARegisterOutsideCountsAsLost(t *testing.T) {
	f := newFence(t)
	result, err := Run(t.Context(), f.options(t, orderWith(t, []any{"registered-in", "../out/file"}), "list.xlsx"), report.UI{})
	if err != nil || len(result.Faults) != 1 || result.Faults[0].Kind != order.MissingSetting {
		t.Errorf("got %v and the faults %v, want one for the missing register", err, result.Faults)
	}
}

func TestAnOrderInASubfolderUsesTheWholeWorkingFolder(t *testing.T) {
	f := newFence(t)
	path := orderWith(t, []any{"logo", "../logo.png"}, []any{"register", "../numbers.db"})
	result, err := Run(t.Context(), f.options(t, path, "sub/order.xlsx"), report.UI{})
	if _, statErr := os.Stat(filepath.Join(f.inside, "numbers.db")); err != nil || statErr != nil || len(result.Faults) > 0 {
		t.Errorf("got %v, %v and the faults %v, want a registered batch", err, statErr, result.Faults)
	}
}

func TestNoOptionLeadsOutOfTheWorkingFolder(t *testing.T) {
	f := newFence(t)
	beyond := filepath.Join(f.inside, "link", "new.xlsx")
	for name, change := range map[string]func(*Options){
		"order":    func(o *Options) { o.Order = beyond },
		"batch":    func(o *Options) { o.Dir = beyond },
		"PKI":      func(o *Options) { o.PKI = beyond },
		"logo":     func(o *Options) { o.Print.Logo = &beyond },
		"profiles": func(o *Options) { o.Settings.Profiles = beyond },
		"register": func(o *Options) { o.Settings.Register = beyond },
	} {
		options := f.options(t, orderWith(t), "order.xlsx")
		change(&options)
		result, err := Run(t.Context(), options, report.UI{})
		if !errors.Is(err, order.ErrBeyond) && !slices.ContainsFunc(result.Faults, leadsOut) {
			t.Errorf("build with the %s outside: got %v and the faults %v, want a refusal", name, err, result.Faults)
		}
	}
	like := f.options(t, orderWith(t, []any{"register", "../out/file"}), "like.xlsx").Order
	for name, change := range map[string]func(*plan.InitOptions){
		"order":           func(o *plan.InitOptions) { o.Path = beyond },
		"register":        func(o *plan.InitOptions) { o.Settings.Register = beyond },
		"copied register": func(o *plan.InitOptions) { o.Like = like },
	} {
		options := plan.InitOptions{Path: filepath.Join(f.inside, "new.xlsx"), Settings: f.settings}
		change(&options)
		result, err := plan.Init(t.Context(), options, report.UI{})
		if !errors.Is(err, order.ErrBeyond) && !slices.ContainsFunc(result.Faults, leadsOut) {
			t.Errorf("init with the %s outside: got %v and the faults %v, want a refusal", name, err, result.Faults)
		}
	}
}
