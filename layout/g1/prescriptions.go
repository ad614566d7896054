package g1

import (
	"time"

	"github.com/tkpers/tkpers/layout"
)

// The algorithms that a [Ticket] names. The document gives no cipher mode.
const (
	AES128 = 1
	AES256 = 2
)

// Ticket is a record of EF.eVerordnungTickets (Table 7).
type Ticket struct {
	Issued       Date   `json:"issued,omitzero"`
	Medication   string `json:"medication,omitzero"`
	Practitioner string `json:"practitioner,omitzero"`
	// Key has 32 bytes, whatever the algorithm.
	Key Hex `json:"key,omitzero"`
	// DelMark is "1" while the prescription is being dispensed.
	DelMark string `json:"del_mark,omitzero"`
	// ObjectID has 16 bytes.
	ObjectID Hex `json:"object_id,omitzero"`
	// Schema is read as XXXYYYZZZZ like every other version, though Table 7 prints XXXYYYYZZZ.
	Schema layout.VersionNumber `json:"schema,omitzero"`
	// Kind is 0 for a medicine.
	Kind      uint8 `json:"kind,omitzero"`
	Algorithm uint8 `json:"algorithm,omitzero"`
	Reserved  Hex   `json:"reserved,omitzero"`
}

func (t *Ticket) structure() structure {
	return structure{
		date("issued", &t.Issued),
		alpha("medication", 70, &t.Medication),
		alpha("practitioner", 34, &t.Practitioner),
		raw("key", 32, &t.Key),
		alpha("del_mark", 1, &t.DelMark),
		raw("object_id", 16, &t.ObjectID),
		version("schema", &t.Schema),
		number("kind", &t.Kind),
		number("algorithm", &t.Algorithm),
		raw("reserved", 1, &t.Reserved),
	}
}

// Pointer is one of the eight entries at the start of EF.eVerordnungsContainer
// (Table 8). Its offsets count from the start of the file. It means something
// only while the ticket with the same number is in use.
type Pointer struct {
	PrescriptionStart uint16 `json:"prescription_start,omitzero"`
	PrescriptionEnd   uint16 `json:"prescription_end,omitzero"`
	CertificateStart  uint16 `json:"certificate_start,omitzero"`
	CertificateEnd    uint16 `json:"certificate_end,omitzero"`
}

func (p *Pointer) structure() structure {
	return structure{
		number("prescription_start", &p.PrescriptionStart),
		number("prescription_end", &p.PrescriptionEnd),
		number("certificate_start", &p.CertificateStart),
		number("certificate_end", &p.CertificateEnd),
	}
}

// PrescriptionStatus is EF.StatusVerordnungen (Table 9). The zero value is a
// file that was never initialised.
type PrescriptionStatus struct {
	Reserved Hex `json:"reserved,omitzero"`
	// Time is that of the last write, to the second.
	Time time.Time `json:"time,omitzero"`
	// Tickets and Container are the versions of the two files' structures.
	Tickets   layout.VersionNumber `json:"tickets"`
	Container layout.VersionNumber `json:"container"`
}

// NewPrescriptionStatus returns the initial value for a card produced at t.
func NewPrescriptionStatus(t time.Time) PrescriptionStatus {
	return PrescriptionStatus{Time: t, Tickets: layout.VersionNumber{Major: 2, Minor: 1}, Container: layout.VersionNumber{Major: 2}}
}

func (s *PrescriptionStatus) structure() structure {
	return structure{
		raw("reserved", 1, &s.Reserved),
		timestamp("time", alphaSeconds, &s.Time),
		version("tickets", &s.Tickets),
		version("container", &s.Container),
	}
}
