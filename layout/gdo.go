package layout

import (
	"bytes"
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
)

var gdoHeader = []byte{0x5A, 0x0A}

// BuildGDO returns the content of EF.GDO.
func BuildGDO(n iccsn.ICCSN) []byte { return append(bytes.Clone(gdoHeader), n[:]...) }

// ParseGDO returns the ICCSN in EF.GDO.
func ParseGDO(data []byte) (iccsn.ICCSN, error) {
	bcd, ok := bytes.CutPrefix(data, gdoHeader)
	if !ok {
		return iccsn.ICCSN{}, fmt.Errorf("%s does not start with %X", GDO, gdoHeader)
	}
	n, err := iccsn.FromBCD(bcd)
	if err != nil {
		return n, fmt.Errorf("%s holds %X: %w", GDO, bcd, err)
	}
	return n, nil
}
