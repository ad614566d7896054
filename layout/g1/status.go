package g1

import (
	"time"

	"github.com/tkpers/tkpers/layout"
)

// Status is EF.StatusVD (Table 6) or EF.StatusNotfalldaten (Table 11). The zero
// value is the initial one of EF.StatusNotfalldaten.
type Status struct {
	// Status is "1" while a write is open, "0" after it, and empty before the first.
	Status string `json:"status"`
	// Time is that of the last write, to the second.
	Time time.Time `json:"time,omitzero"`
	// Version is that of the XML structure.
	Version layout.VersionNumber `json:"version"`
	// Reserved has five bytes, in which later generations state the storage structure.
	Reserved Hex `json:"reserved,omitzero"`
}

// NewStatusVD returns the initial value of EF.StatusVD for a card personalised at t.
func NewStatusVD(t time.Time) Status { return Status{Status: string(layout.StatusClosed), Time: t} }

func (s *Status) structure() structure {
	return structure{
		choice("status", &s.Status, layout.StatusClosed, layout.StatusOpen),
		timestamp("time", alphaSeconds, &s.Time),
		version("version", &s.Version),
		raw("reserved", 5, &s.Reserved),
	}
}
