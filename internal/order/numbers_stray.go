package order

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// strays holds a fault for each ignored column that is full of ICCSNs or KVNRs.
// It counts once a row needs such a number, since that may be the one beside it.
type strays map[*Column][]report.Fault

// findStrays also warns of ignored IKs, if the setting is taken in their place.
func findStrays(t *table.Table, h *header, found *Findings) (strays, error) {
	if t.Known() == 0 {
		return nil, nil
	}
	all, err := t.Strays()
	faults := strays{}
	for _, stray := range all {
		if table.Blank(t.Header.Cell(stray.At)) {
			continue // its cells are faults already
		}
		c := columnNamed(stray.Kind)
		cause := report.Msg("the column is left out, though it is full of numbers like the %s", c.Name)
		switch {
		case c != iccsnColumn && c != kvnrColumn:
			if !h.has(c) {
				found.Warn(ofKind(BadColumn, []report.Fault{t.AtStray(stray, cause.Advise("call it %s if it holds the cards' own", c.Name))})...)
			}
		case h.has(c):
			cause = report.Msg("%w, so none is allocated", cause).Advise("copy its numbers into the column %s, or remove it", c.Name)
			faults[c] = append(faults[c], t.AtStray(stray, cause))
		default:
			cause = report.Msg("%w, so none is allocated", cause).Advise("call it %s if it holds the cards' own, or else remove it", c.Name)
			faults[c] = append(faults[c], t.AtStray(stray, cause))
		}
	}
	return faults, err
}

// refuse reports the stray columns that stand against allocating in c, each once.
func (s strays) refuse(c *Column, found *Findings) {
	found.Add(ofKind(BadColumn, s[c])...)
	delete(s, c)
}
