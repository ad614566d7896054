package g1

import (
	"time"

	"github.com/tkpers/tkpers/layout"
)

// LogEntry is a record of the cyclic EF.Logging (Table 12).
type LogEntry struct {
	// Time is that of the access, to the minute.
	Time time.Time `json:"time,omitzero"`
	// ComponentID and ActorID are the 20 digits of an ICCSN, or empty.
	ComponentID string `json:"component_id,omitzero"`
	ActorID     string `json:"actor_id,omitzero"`
	ActorName   string `json:"actor_name,omitzero"`
	// ActorType is 0 for a practitioner and 255 for the insured person.
	ActorType uint8 `json:"actor_type,omitzero"`
	// DataType is, for example, VSD, VOD, NFD or VFA.
	DataType    string `json:"data_type,omitzero"`
	DataSubtype uint8  `json:"data_subtype,omitzero"`
	ObjectID    uint16 `json:"object_id,omitzero"`
	// Access is, for example, R, W, C or D.
	Access string `json:"access,omitzero"`
	// Action is the code of the use case.
	Action uint16 `json:"action,omitzero"`
}

func (e *LogEntry) structure() structure {
	return structure{
		timestamp("time", bcdMinute, &e.Time),
		digits("component_id", 10, &e.ComponentID),
		digits("actor_id", 10, &e.ActorID),
		alpha("actor_name", 10, &e.ActorName),
		number("actor_type", &e.ActorType),
		alpha("data_type", 3, &e.DataType),
		number("data_subtype", &e.DataSubtype),
		number("object_id", &e.ObjectID),
		alpha("access", 1, &e.Access),
		number("action", &e.Action),
	}
}

// Reference is a record of EF.Verweis (Table 13). It belongs to the [Consent] with the same number.
type Reference struct {
	// Service is AMTS or NFD.
	Service string `json:"service,omitzero"`
	// Instance is empty for a service whose data are on the card.
	Instance string `json:"instance,omitzero"`
}

func (r *Reference) structure() structure {
	return structure{alpha("service", 4, &r.Service), alpha("instance", 16, &r.Instance)}
}

// Consent is a record of EF.Einwilligung (Table 14).
type Consent struct {
	// Service is AMTS or NFD.
	Service      string `json:"service,omitzero"`
	Practitioner string `json:"practitioner,omitzero"`
	Date         Date   `json:"date,omitzero"`
	// Flag is one byte. It holds a transaction's state and whether consent is
	// given, at bit positions that the document leaves open.
	Flag Hex `json:"flag,omitzero"`
}

func (c *Consent) structure() structure {
	return structure{
		alpha("service", 4, &c.Service),
		alpha("practitioner", 60, &c.Practitioner),
		date("date", &c.Date),
		raw("flag", 1, &c.Flag),
	}
}

// Trial is a record of EF.TTN (Table 16): a field test in which the holder takes part.
type Trial struct {
	// Region is BO-E, FL, HN, IN, LOEB-ZI, TR or WOB.
	Region  string               `json:"region,omitzero"`
	Section uint8                `json:"section,omitzero"`
	Stage   uint8                `json:"stage,omitzero"`
	Release layout.VersionNumber `json:"release,omitzero"`
}

func (t *Trial) structure() structure {
	return structure{
		alpha("region", 8, &t.Region),
		number("section", &t.Section),
		number("stage", &t.Stage),
		version("release", &t.Release),
	}
}
