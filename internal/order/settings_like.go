package order

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
)

// Like returns the options with their gaps filled from the settings of the order at
// path. It leaves out the time and the first serial number, which hold for one order only.
// Paths are then as seen from the working folder. The error is for a file without settings.
func (o Options) Like(path string, found *Findings) (Options, error) {
	if err := o.Confine(path); err != nil {
		return o, report.Errorf("%s: %w", path, err)
	}
	book, err := sheet.Open(path, sheet.Options{})
	if err != nil {
		return o, err
	}
	defer book.Close()
	if _, ok := findSheet(book, settingsSheet); !ok {
		return o, report.Msg("%s has no sheet %s", path, settingsSheet).Advise("name a workbook with settings")
	}
	t := defaultTerms()
	if err := t.readSheet(book, found); err != nil {
		return o, err
	}
	if g, ok := t.given[registeredInSetting]; ok {
		t.given[registerSetting] = cmp.Or(t.given[registerSetting], g)
	}
	if g, ok := t.given[firstSerialSetting]; ok && o.FirstSerial == "" && g.cell.Text != "1" {
		found.Warn(g.fault(firstSerialSetting, Unused,
			report.Msg("the first serial number is not copied").Advise("give %s if lower ones are taken and in no register", option.FirstSerial)))
	}
	delete(t.given, timeSetting)
	delete(t.given, firstSerialSetting)
	if ik, ok := t.given[ikSetting]; ok && o.IK != "" && o.KVNRPrefix == "" {
		other, _ := ikSetting.value(ik.cell)
		if prefix, ok := t.given[prefixSetting]; ok && other != o.IK {
			found.Warn(prefix.fault(prefixSetting, BadSetting,
				report.Msg("the new order has another IK, and draws on this range too").Advise("give %s if it is another insurer's", option.KVNRPrefix)))
		}
	}
	for _, s := range settings {
		g, ok := t.given[s]
		if !ok || strings.TrimSpace(*s.Text(&o)) != "" {
			continue
		}
		value, err := s.value(g.cell)
		if err == nil {
			err = s.set(t, value)
		}
		if err == nil && s.IsPath() && !s.Removed(value) {
			value = fromHere(path, value)
			err = o.Confine(value)
		}
		if err != nil {
			found.Add(g.fault(s, BadSetting, err))
			continue
		}
		*s.Text(&o) = value
	}
	return o, nil
}

// fromHere returns how the working folder names what a cell of an order names.
// An absolute path stays as it is.
func fromHere(order, cell string) string {
	if filepath.IsAbs(cell) {
		return cell
	}
	path := Folders{allowed: []string{filepath.Dir(batch.RealPath(order))}}.Path(cell)
	if relative, err := filepath.Rel(batch.RealPath("."), path); err == nil {
		return relative
	}
	return path
}
