package order

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// standIn takes the place of a KVNR that is not allocated yet.
const standIn = "X110411675"

// A Checker finds the faults of single rows. It is safe for concurrent use.
type Checker struct {
	rowReader
	documents documents
	photos    *photos
}

// Checker returns the checker for cards whose certificates come from issuer.
// That is nil for cards without certificates.
func (o *Order) Checker(issuer *pki.Issuer) *Checker {
	return &Checker{o.rows, documents{o.Folders, o.rows.Time, issuer}, newPhotos(o.Folders)}
}

// Check reads a line into row and returns everything that is wrong with it
// alone, and its warnings. [Stated] finds what is wrong between rows.
func (c *Checker) Check(line sheet.Row, row *Row) (faults, warnings []report.Fault) {
	unread, respelled := c.read(line, row)
	photoFaults, photoWarnings := c.checkPhoto(row)
	warnings = slices.Concat(respelled, c.doubts(row), c.yearAsDay(line), photoWarnings, c.overruledCAN(row))
	faults = slices.Concat(c.checkOwn(row), c.checkVSD(row), c.checkValidity(row), c.checkDocuments(row), photoFaults)
	// A cell that could not be read looks empty, and that is not a second fault.
	faults = slices.DeleteFunc(faults, func(f report.Fault) bool {
		return slices.ContainsFunc(unread, func(u report.Fault) bool { return u.Letter == f.Letter })
	})
	for i, f := range faults {
		if at, ok := c.position[columnNamed(string(f.Column))]; ok && f.Kind == BadValue {
			faults[i].Value = table.Shown(line.Cell(at)) // as typed, not as stored
		}
	}
	faults = append(unread, faults...)
	slices.SortStableFunc(faults, func(a, b report.Fault) int {
		return cmp.Or(cmp.Compare(len(a.Letter), len(b.Letter)), cmp.Compare(a.Letter, b.Letter))
	})
	// A doubt about a value that is refused adds nothing.
	return faults, slices.DeleteFunc(warnings, func(w report.Fault) bool {
		return w.Kind == Implausible && slices.ContainsFunc(faults, func(f report.Fault) bool { return f.Column == w.Column })
	})
}

// checkOwn checks the cells that are neither VSD nor files.
func (c *Checker) checkOwn(row *Row) []report.Fault {
	var faults []report.Fault
	if row.ICCSN != "" {
		if err := checkICCSN(row.ICCSN); err != nil {
			faults = append(faults, c.fault(row.Number, iccsnColumn, BadValue, row.ICCSN, err))
		}
	}
	if row.CAN != "" {
		if err := checkCAN(row.CAN); err != nil {
			faults = append(faults, c.fault(row.Number, canColumn, BadValue, row.CAN, err))
		}
	}
	if row.ICCSN == "" && c.IssuerID == "" {
		faults = append(faults, c.missing(issuerIDSetting, row.Number, iccsnColumn))
	}
	if row.VSD.KVNR == "" && c.KVNRPrefix == "" {
		faults = append(faults, c.missing(prefixSetting, row.Number, kvnrColumn))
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
func (c *Checker) checkVSD(row *Row) []report.Fault {
	s := c.states(row)
	faults := c.checkCategory(row, s.conflicts)
	if _, err := kvnr.Parse(row.VSD.KVNR); err != nil {
		if row.VSD.KVNR != "" {
			faults = append(faults, c.fault(row.Number, kvnrColumn, BadValue, row.VSD.KVNR, err))
		}
		s.before.KVNR, s.after.KVNR = standIn, standIn
	}
	filled := func(e vsd.Element) bool { return row.VSD.Get(e) == "" && slices.Contains(row.category().Governs(), e) }
	inState := c.checkState(row, &s.before, filled)
	if len(inState) == 0 && s.after != s.before {
		inState = c.checkState(row, &s.after, func(vsd.Element) bool { return true })
	}
	return append(faults, inState...)
}

// checkState checks one state of a row's card. byCategory tells the elements
// whose value is not the row's own.
func (c *Checker) checkState(row *Row, data *vsd.Data, byCategory func(vsd.Element) bool) []report.Fault {
	var faults []report.Fault
	for _, v := range data.Faults() {
		if value := data.Get(v.Element); value != "" && byCategory(v.Element) {
			faults = append(faults, c.categoryViolation(row, value, v))
		} else {
			faults = append(faults, c.violation(row.Number, value, v))
		}
	}
	if len(faults) == 0 {
		if err := vsd.Fits(data, c.vsdOptions()); err != nil {
			faults = append(faults, c.vsdFault(row.Number, data, err))
		}
	}
	return faults
}

func (t *terms) vsdOptions() vsd.Options { return vsd.Options{NoGVDCopy: t.NoGVDCopy} }

func (h *header) violation(row int, value string, v vsd.Fault) report.Fault {
	c := columnOf(v.Element)
	switch {
	case v.Element == vsd.WOP && isNone(value):
		return h.fault(row, c, BadValue, value, errSubstituteWOP)
	case value != "":
		return h.fault(row, c, BadValue, value, withRemedy(v.Reason, value))
	case v.Element == vsd.IK:
		return h.missing(ikSetting, row, c)
	case v.Element == vsd.KostentraegerName:
		return h.missing(issuerNameSetting, row, c)
	case h.has(c):
		return h.fault(row, c, MissingValue, "", v.Reason)
	}
	return h.fault(row, c, MissingColumn, "", report.Of(v.Reason).Advise("add the column %s", c.Name))
}

// vsdFault places an error of the VSD's builder. A file that is too large is
// blamed on its longest value.
func (h *header) vsdFault(row int, data *vsd.Data, err error) report.Fault {
	var large *vsd.TooLargeError
	if !errors.As(err, &large) {
		return report.Fault{Sheet: h.sheet, Row: row, Kind: BadValue, Cause: report.Of(err)}
	}
	longest := longestIn(data, large.File)
	return h.fault(row, columnOf(longest), TooLarge, data.Get(longest), err)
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
