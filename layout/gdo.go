package layout

import (
	"bytes"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

var gdoHeader = []byte{0x5A, 0x0A}

// BuildGDO returns the content of EF.GDO.
func BuildGDO(n iccsn.ICCSN) []byte { return append(bytes.Clone(gdoHeader), n[:]...) }

// ParseGDO returns the ICCSN at the start of EF.GDO, and ignores what follows.
func ParseGDO(data []byte) (n iccsn.ICCSN, err error) {
	bcd, ok := bytes.CutPrefix(data, gdoHeader)
	if !ok {
		return n, report.Errorf("%s, offset 0: the file does not start with %X", GDO, gdoHeader)
	}
	bcd = bcd[:min(len(bcd), len(n))]
	if n, err = iccsn.FromBCD(bcd); err != nil {
		return n, report.Errorf("%s, offset %d: %w", GDO, len(gdoHeader), err)
	}
	return n, nil
}
