package order

import (
	"cmp"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// A rangeUse is the first row that draws on an insurer's range of KVNRs.
type rangeUse struct {
	row    int
	ik     string
	warned bool
}

// insurersRanges returns the ranges of Annex D, and the order's own if it has that form, all unused.
func insurersRanges(prefix string) map[string]*rangeUse {
	ranges := map[string]*rangeUse{}
	for _, r := range kvnr.Ranges() {
		ranges[r.Prefix] = new(rangeUse)
	}
	if len(prefix) == kvnr.RangeLength {
		ranges[prefix] = new(rangeUse)
	}
	return ranges
}

// noteRange warns, once for each range, of a row whose IK is not that of the range's first row.
func (s *Stated) noteRange(row *Row, found *Findings) {
	start, ik := cmp.Or(row.VSD.KVNR, s.KVNRPrefix), cmp.Or(row.VSD.IK, string(s.IK))
	start = start[:min(len(start), kvnr.RangeLength)]
	switch use := s.ranges[start]; {
	case use == nil || use.warned || ik == "" || ik == use.ik:
	case use.ik == "":
		use.row, use.ik = row.Number, strings.Clone(ik)
	default:
		use.warned = true
		found.Warn(s.fault(row.Number, columnNamed("IK"), BadValue, ik,
			report.Msg("rows of several IKs draw on the KVNR range %s, which is one insurer's: row %d has the IK %s", start, use.row, use.ik).
				Advise("give each insurer an order with its own prefix, or state the KVNRs")))
	}
}
