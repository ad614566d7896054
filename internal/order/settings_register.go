package order

import (
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// The register is not a property of the cards, so a batch's settings do not hold it.
var registerSetting = &Setting{
	Name:   "register",
	Option: option.Register,
	Hint:   "the file that keeps numbers unique over all batches",
	kind:   registerName,
	Text:   func(o *Options) *string { return &o.Register },
	get:    func(*terms) string { return "" },
	set:    func(*terms, string) error { return nil },
}

// registeredInSetting is how a delivery list names its register. It has no option.
// A list travels, so a register that is missing there is never created.
var registeredInSetting = &Setting{Name: "registered-in", Option: option.Register}

// Register returns the path of the order's register, or "" if it has none. A delivery
// list that has lost its register gets a warning, or a fault if it needs new numbers.
func (o *Order) Register(stated *Stated, found *Findings) string {
	if g, ok := o.rows.given[registerSetting]; ok {
		path, err := o.registerPath(g)
		if err != nil {
			found.Add(g.fault(registerSetting, BadSetting, err))
			return ""
		}
		return path
	}
	g, ok := o.rows.given[registeredInSetting]
	if !ok {
		if !stated.Complete() {
			found.Warn(NoRegister)
		}
		return ""
	}
	if path, err := o.registerPath(g); err == nil && register.Exists(path) {
		return path
	}
	if !stated.Complete() {
		found.Add(g.fault(registerSetting, MissingSetting, report.Msg("the register is not there, and without it a row may get a number that another card has").Advise("name it with %s", option.Register)))
		return ""
	}
	found.Warn(g.fault(registerSetting, MissingSetting, report.Msg("the register is not there, so the numbers are neither checked nor registered").Advise("name it with %s", option.Register)))
	return ""
}

// NoRegister is the warning for numbers that are allocated without a register.
var NoRegister = report.Fault{
	Kind:  MissingSetting,
	Cause: report.Msg("numbers are allocated without a register, so another batch may have them too").Advise("use %s", option.Register),
}

// registerPath returns the file that an option or a cell names.
func (o *Order) registerPath(g given) (string, error) {
	if g.row == 0 {
		return o.Folders.option(g.cell.Text)
	}
	return o.Folders.option(o.besideOrder(g))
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
