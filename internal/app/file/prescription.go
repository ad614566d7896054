package file

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/g1"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

// Store names the two files that hold the prescriptions. Each has the bytes of
// a card file, at full length.
type Store struct{ Tickets, Container string }

// Check demands both files.
func (s Store) Check() error {
	if s.Tickets == "" || s.Container == "" {
		return report.Usagef("name the two files with %v and %v", option.Tickets, option.Container)
	}
	return nil
}

// AddOptions name the files with the parts of a new prescription. The ticket
// is JSON, and the other two are stored as they are.
type AddOptions struct {
	Store
	Ticket, Data, Certificate string
}

// Check demands all five files.
func (o AddOptions) Check() error {
	if err := o.Store.Check(); err != nil {
		return err
	}
	if o.Ticket == "" || o.Data == "" || o.Certificate == "" {
		return report.Usagef("name the prescription's parts with %v, %v and %v", option.Ticket, option.Data, option.Certificate)
	}
	return nil
}

// AddPrescription stores a prescription in the lowest free slot, and returns
// that slot. The first call makes the store's files.
func AddPrescription(_ context.Context, o AddOptions, _ report.UI) (slot int, err error) {
	if err := o.Check(); err != nil {
		return 0, err
	}
	p, err := o.readParts()
	if err != nil {
		return 0, err
	}
	_, err = o.change(true, func(f prescription.Files) (writes []prescription.Write, err error) {
		slot, writes, err = f.Add(p)
		return writes, err
	})
	return slot, err
}

func (o AddOptions) readParts() (p prescription.Prescription, err error) {
	text, err := readAtMost(o.Ticket, prescription.ContainerSize)
	if err != nil {
		return p, err
	}
	if p.Ticket, err = unmarshal[g1.Ticket](text); err != nil {
		return p, report.Errorf("%s is not a ticket in JSON: %w", o.Ticket, err)
	}
	if p.Data, err = readBinary(o.Data, prescription.ContainerSize); err != nil {
		return p, err
	}
	p.Certificate, err = readBinary(o.Certificate, prescription.ContainerSize)
	return p, err
}

// A PrescriptionRow is a prescription in a list.
type PrescriptionRow prescription.Entry

// PrescriptionHeader names the values of [PrescriptionRow.Cells].
var PrescriptionHeader = []string{"slot", "issued", "medication", "practitioner", "del_mark", "data_at", "certificate_at"}

// Cells returns the row as a line of a table.
func (r PrescriptionRow) Cells() []string {
	offsets := func(b prescription.Block) string { return fmt.Sprintf("%d-%d", b.Start, b.End) }
	return []string{
		strconv.Itoa(r.Slot), string(r.Ticket.Issued), r.Ticket.Medication, r.Ticket.Practitioner,
		r.Ticket.DelMark, offsets(r.DataAt), offsets(r.CertificateAt),
	}
}

// Prescriptions are the content of a [Store].
type Prescriptions struct {
	Rows []PrescriptionRow
	Room prescription.Room
}

// Summary says how full the store is.
func (p Prescriptions) Summary() report.Message {
	return report.Msg("%d of %d slots in use; %v", len(p.Rows), prescription.Slots, p.Room)
}

// ListPrescriptions returns the prescriptions, and the room that is left.
func ListPrescriptions(_ context.Context, s Store, _ report.UI) (Prescriptions, error) {
	if err := s.Check(); err != nil {
		return Prescriptions{}, err
	}
	f, err := s.read()
	if err != nil {
		return Prescriptions{}, err
	}
	entries, err := f.List()
	if err != nil {
		return Prescriptions{}, err
	}
	rows := make([]PrescriptionRow, len(entries))
	for i, e := range entries {
		rows[i] = PrescriptionRow(e)
	}
	room, err := f.Room()
	return Prescriptions{rows, room}, err
}

// DeleteOptions name the prescription to delete.
type DeleteOptions struct {
	Store
	Slot int
}

// Check demands both files and a slot that exists.
func (o DeleteOptions) Check() error {
	if err := o.Store.Check(); err != nil {
		return err
	}
	if o.Slot < 1 || o.Slot > prescription.Slots {
		return report.Usagef("give %v a number from 1 to %d", option.Slot, prescription.Slots)
	}
	return nil
}

// DeletePrescription erases a prescription's ticket.
func DeletePrescription(_ context.Context, o DeleteOptions, _ report.UI) error {
	if err := o.Check(); err != nil {
		return err
	}
	_, err := o.change(false, func(f prescription.Files) ([]prescription.Write, error) { return f.Delete(o.Slot) })
	return err
}

// Defragment joins the container's free space as far as that is safe, and returns the room.
func Defragment(_ context.Context, s Store, ui report.UI) (prescription.Room, error) {
	if err := s.Check(); err != nil {
		return prescription.Room{}, err
	}
	f, err := s.change(false, prescription.Files.Defragment)
	if err != nil {
		return prescription.Room{}, err
	}
	room, err := f.Room()
	if room.Largest < room.Free {
		ui.Warn(report.Msg("the free space stays in pieces, since no gap takes the blocks between them"))
	}
	return room, err
}
