package write

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
)

// errEnded is for a card that has had nothing but reads when the run ends.
var errEnded = report.Errorf("the run ended before the card's CAN was entered")

// cans returns where the CAN of the job's card may be found.
func (j *job) cans() reader.CANs {
	cans := reader.CANs{Given: j.CAN, Shared: j.sharedCAN, Printed: j.printedCAN}
	if !j.Scan && !j.AskICCSN { // every line is a printed number then
		cans.Ask = j.askCAN
	}
	return cans
}

// printedCAN returns the CAN of the record that a blank card has got, or that the scanned line names.
func (j *job) printedCAN() (n iccsn.ICCSN, can string, err error) {
	switch line, scanned := j.scanned(); {
	case j.reserved:
		n = j.event.ICCSN
	case !scanned:
		return n, "", nil
	default:
		if n, err = j.resolve(line); err != nil {
			return n, "", report.Errorf("the print was read as %q: %w", line, err)
		}
	}
	record, err := j.index.Record(n)
	return n, record.CAN, err
}

// askCAN asks for one card at a time, which stays in its reader meanwhile.
func (j *job) askCAN() (string, error) {
	j.asking.Lock()
	defer j.asking.Unlock()
	j.showStep(EnterCAN)
	defer j.showStep(Wait)
	can, err := reader.AskCAN(j.turn.Loop, j.ui, j.turn.Reader)
	if err != nil && j.turn.Loop.Err() != nil {
		return "", errEnded
	}
	return can, err
}

// explainCAN says where a wrong CAN came from. The print is all that the journal can learn of such a card.
func (j *job) explainCAN(err error) error {
	if line, scanned := j.scanned(); scanned && errors.Is(err, writer.ErrWrongCAN) {
		j.printed, _ = j.resolve(line) // a line that names no card leaves it zero
	}
	return j.can.Explain(err)
}
