package order

import (
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
)

// The register is no property of the cards, so a batch's settings do not hold it.
var registerSetting = &Setting{
	Name: "register",
	Hint: "the file that keeps numbers unique over all batches",
	Flag: func(f *Flags) *string { return &f.Register },
	get:  func(*batch.Settings) string { return "" },
	set:  func(*batch.Settings, string) error { return nil },
}

// registeredInSetting is how a delivery list names its register. It has no flag.
// A list travels, so a register that is missing there is never created.
var registeredInSetting = &Setting{Name: "registered-in"}

// Register returns the path of the order's register, or "" if it has none. A
// delivery list that has lost its register gets a warning.
func (o *Order) Register(found *Findings) string {
	if g, ok := o.given[registerSetting]; ok {
		if g.row == 0 {
			return g.cell.Text
		}
		return o.besideOrder(g)
	}
	g, ok := o.given[registeredInSetting]
	if !ok {
		return ""
	}
	path := o.besideOrder(g)
	if register.Exists(path) {
		return path
	}
	found.Warn(g.fault(registerSetting, MissingSetting, "the register is not there, so the numbers are neither checked nor registered: name it with "+registerSetting.flagName()))
	return ""
}

// NoRegister is the warning for numbers that are allocated without a register.
func NoRegister() Fault {
	return Fault{Kind: MissingSetting, Cause: "numbers are allocated without a register, so another batch may have them too: use " + registerSetting.flagName()}
}

// besideOrder resolves a path of the sheet from the folder where the order
// really is, even if it was opened through a link.
func (o *Order) besideOrder(g given) string {
	path := filepath.FromSlash(strings.TrimSpace(g.cell.Text))
	if filepath.IsAbs(path) {
		return path
	}
	order := o.path
	if resolved, err := filepath.EvalSymlinks(order); err == nil {
		order = resolved
	}
	return filepath.Join(filepath.Dir(order), path)
}
