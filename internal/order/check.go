package order

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// standIn takes the place of a KVNR that is not allocated yet.
const standIn = "X110411675"

// Check reads a line into row and returns everything that is wrong with it
// alone, and its warnings. [Numbers] finds what is wrong between rows.
func (o *Order) Check(line sheet.Row, row *Row) (faults, warnings []Fault) {
	unread := o.readCells(line, row)
	warnings = append(o.respell(row), o.doubts(row)...)
	photoFaults, photoWarnings := o.checkPhoto(row)
	warnings = slices.Concat(warnings, photoWarnings, o.overruledCAN(row))
	faults = slices.Concat(o.checkOwn(row), o.checkVSD(row), o.checkValidity(row), o.checkDocuments(row), photoFaults)
	// A cell that could not be read looks empty, which is no second fault.
	faults = slices.DeleteFunc(faults, func(f Fault) bool {
		return slices.ContainsFunc(unread, func(u Fault) bool { return u.Letter == f.Letter })
	})
	for i, f := range faults {
		if at, ok := o.position[columnsByHeader()[fold(f.Column)]]; ok && f.Kind == BadValue {
			faults[i].Value = shown(line.Cell(at)) // as typed, not as stored
		}
	}
	faults = append(unread, faults...)
	slices.SortStableFunc(faults, func(a, b Fault) int {
		return cmp.Or(cmp.Compare(len(a.Letter), len(b.Letter)), cmp.Compare(a.Letter, b.Letter))
	})
	// A doubt about a value that is refused adds nothing.
	return faults, slices.DeleteFunc(warnings, func(w Fault) bool {
		return w.Kind == Implausible && slices.ContainsFunc(faults, func(f Fault) bool { return f.Column == w.Column })
	})
}

// checkOwn checks the cells that are neither VSD nor files.
func (o *Order) checkOwn(row *Row) []Fault {
	var faults []Fault
	if row.ICCSN != "" {
		if err := checkICCSN(row.ICCSN); err != nil {
			faults = append(faults, o.fault(row.Number, iccsnColumn, BadValue, row.ICCSN, err.Error()))
		}
	}
	if row.CAN != "" {
		if err := checkCAN(row.CAN); err != nil {
			faults = append(faults, o.fault(row.Number, canColumn, BadValue, row.CAN, err.Error()))
		}
	}
	if row.ICCSN == "" && o.Settings.IssuerID == "" {
		faults = append(faults, o.missing(issuerIDSetting, row.Number, iccsnColumn))
	}
	if row.VSD.KVNR == "" && o.Settings.KVNRPrefix == "" {
		faults = append(faults, o.missing(prefixSetting, row.Number, kvnrColumn))
	}
	return faults
}

func checkICCSN(s string) error {
	n, err := iccsn.Parse(s)
	if err == nil && !n.IsTest() {
		return report.Errorf("not a test card's number, which starts with 8027688: the published master keys are forbidden on real cards")
	}
	return err
}

// checkVSD checks the state before the update and, if that is sound, the one after it.
func (o *Order) checkVSD(row *Row) []Fault {
	s := o.states(row)
	faults := o.checkCategory(row, s.conflicts)
	if _, err := kvnr.Parse(row.VSD.KVNR); err != nil {
		if row.VSD.KVNR != "" {
			faults = append(faults, o.fault(row.Number, kvnrColumn, BadValue, row.VSD.KVNR, err.Error()))
		}
		s.before.KVNR, s.after.KVNR = standIn, standIn
	}
	filled := func(e vsd.Element) bool { return row.VSD.Get(e) == "" && slices.Contains(row.category().Governs(), e) }
	inState := o.checkState(row, &s.before, filled)
	if len(inState) == 0 && s.after != s.before {
		inState = o.checkState(row, &s.after, func(vsd.Element) bool { return true })
	}
	return append(faults, inState...)
}

// checkState checks one state of a row's card. byCategory tells the elements
// whose value is not the row's own.
func (o *Order) checkState(row *Row, data *vsd.Data, byCategory func(vsd.Element) bool) []Fault {
	var faults []Fault
	for _, v := range data.Check() {
		if value := data.Get(v.Element); value != "" && byCategory(v.Element) {
			faults = append(faults, o.categoryViolation(row, value, v))
		} else {
			faults = append(faults, o.violation(row.Number, value, v))
		}
	}
	if len(faults) == 0 {
		if err := vsd.Fits(data, o.vsdOptions()); err != nil {
			faults = append(faults, o.vsdFault(row.Number, data, err))
		}
	}
	return faults
}

func (o *Order) vsdOptions() vsd.Options { return vsd.Options{NoGVDCopy: o.Settings.NoGVDCopy} }

func (o *Order) violation(row int, value string, v vsd.Violation) Fault {
	c := columnOf(v.Element)
	_, present := o.position[c]
	switch {
	case value != "":
		return o.fault(row, c, BadValue, value, withRemedy(v.Reason, value))
	case v.Element == vsd.IK:
		return o.missing(ikSetting, row, c)
	case v.Element == vsd.KostentraegerName:
		return o.missing(issuerNameSetting, row, c)
	case present:
		return o.fault(row, c, MissingValue, "", v.Reason)
	}
	return o.fault(row, c, MissingColumn, "", fmt.Sprintf("%s; add the column %s", v.Reason, c.Name))
}

// vsdFault places an error of the VSD's builder. A file that is too large is
// blamed on its longest value.
func (o *Order) vsdFault(row int, data *vsd.Data, err error) Fault {
	var large *vsd.TooLargeError
	if !errors.As(err, &large) {
		return Fault{Sheet: o.sheet, Row: row, Kind: BadValue, Cause: err.Error()}
	}
	longest := longestIn(data, large.File)
	return o.fault(row, columnOf(longest), TooLarge, data.Get(longest), err.Error())
}

func longestIn(data *vsd.Data, file layout.Name) vsd.Element {
	size := func(e vsd.Element) int {
		if e.File() != file {
			return 0
		}
		return len([]rune(data.Get(e)))
	}
	return slices.MaxFunc(vsd.Elements(), func(a, b vsd.Element) int { return cmp.Compare(size(a), size(b)) })
}
