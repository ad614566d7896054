package file

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/g1"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

// Source names the files with the parts of a new prescription: the ticket in JSON, the others as raw bytes.
type Source struct{ Ticket, Data, Certificate string }

// Read returns the prescription.
func (s Source) Read() (p prescription.Prescription, err error) {
	text, err := readAtMost(s.Ticket, prescription.ContainerSize)
	if err != nil {
		return p, err
	}
	if p.Ticket, err = Decode[g1.Ticket](text); err != nil {
		return p, report.Errorf("%s is no ticket in JSON: %w", s.Ticket, err)
	}
	if p.Data, err = readAtMost(s.Data, prescription.ContainerSize); err != nil {
		return p, err
	}
	p.Certificate, err = readAtMost(s.Certificate, prescription.ContainerSize)
	return p, err
}
