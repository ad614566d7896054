package order

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

const canDigits = 6

// canSetting is kept with each card, so a batch's settings lack it.
var canSetting = &Setting{
	Name: "can",
	Hint: "one CAN of six digits for all cards, or auto for rows without one",
	Flag: func(f *Flags) *string { return &f.CAN },
	read: readCommonCAN,
	set:  func(_ *batch.Settings, value string) error { return checkCAN(value) },
}

func readCAN(in sheet.Cell) (string, error) {
	if text, err := table.Text(in); err == nil && isAuto(text) {
		return auto, nil
	}
	return table.Padded(in, canDigits)
}

// readCommonCAN adds no zeros to text, such as a flag's: a short one is mistyped.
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

// commonCAN returns the setting, or "" if it is not given or was refused.
func (o *Order) commonCAN() string {
	if g, ok := o.given[canSetting]; ok {
		if can, err := readCommonCAN(g.cell); err == nil && checkCAN(can) == nil {
			return can
		}
	}
	return ""
}

// overruledCAN warns if the setting takes the place of a row's own digits.
func (o *Order) overruledCAN(row *Row) []Fault {
	if o.can == "" || o.can == auto || row.CAN == o.can || row.CAN == auto || checkCAN(row.CAN) != nil {
		return nil
	}
	return []Fault{o.fault(row.Number, canColumn, Overruled, row.CAN,
		fmt.Sprintf("the card gets %s, as %s says: leave that setting out to keep the row's CAN", o.can, canSetting.flagName()))}
}

// cardCAN returns the digits for a numbered row, or "" if its card has no CAN.
func (o *Order) cardCAN(row *Row) string {
	switch {
	case o.can != "" && o.can != auto:
		return o.can
	case row.CAN == auto, row.CAN == "" && o.can == auto:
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
