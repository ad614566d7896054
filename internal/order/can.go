package order

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

const canDigits = 6

// canSetting is kept with each card, so a batch's settings lack it.
var canSetting = &Setting{
	Name:   "can",
	Option: option.CAN,
	Hint:   "one CAN of six digits for all cards, or auto for rows without one",
	Text:   func(o *Options) *string { return &o.CAN },
	read:   readCommonCAN,
	set: func(t *terms, value string) error {
		err := checkCAN(value)
		if err == nil {
			t.can = value
		}
		return err
	},
}

func readCAN(in sheet.Cell) (string, error) {
	if text, err := table.Text(in); err == nil && isAuto(text) {
		return auto, nil
	}
	return table.Padded(in, canDigits)
}

// readCommonCAN adds no zeros to text, such as an option's, because a short one is mistyped.
func readCommonCAN(in sheet.Cell) (string, error) {
	if in.Kind == sheet.Text && table.AllDigits(in.Text) {
		return in.Text, nil
	}
	return readCAN(in)
}

func checkCAN(can string) error {
	if can != auto && (len(can) != canDigits || !table.AllDigits(can)) {
		return report.Errorf("a CAN is auto or has six digits")
	}
	return nil
}

// overruledCAN warns if the setting takes the place of a row's own digits.
func (c *Checker) overruledCAN(row *Row) []report.Fault {
	if c.can == "" || c.can == auto || row.CAN == c.can || row.CAN == auto || checkCAN(row.CAN) != nil {
		return nil
	}
	return []report.Fault{c.fault(row.Number, canColumn, Overruled, row.CAN,
		report.Msg("the card gets %s, as %s says", c.can, option.CAN).Advise("leave that setting out to keep the row's CAN"))}
}

// cardCAN returns the digits for a numbered row, or "" if its card has no CAN.
func (t *terms) cardCAN(row *Row) string {
	switch {
	case t.can != "" && t.can != auto:
		return t.can
	case row.CAN == auto, row.CAN == "" && t.can == auto:
		return autoCAN(row.ICCSN)
	}
	return row.CAN
}

// autoCAN scatters ICCSNs over the numbers of six digits. Two get the same only
// if they differ by a multiple of the prime. Cards that were delivered depend on
// these constants.
func autoCAN(iccsn string) string {
	const lowest, prime, stride = 100_000, 899_981, 556_219
	var rest uint64
	for _, digit := range iccsn {
		rest = (rest*10 + uint64(digit-'0')) % prime
	}
	return fmt.Sprint(lowest + rest*stride%prime)
}
