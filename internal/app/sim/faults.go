package sim

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A Fault is one of the conditions that gemLF_Impl_eGK tells a reader to handle.
type Fault struct {
	Name string `json:"name"`
	// Card says what is special about the card, and Reader what a correct reader does.
	// Both serve as a [report.Phrase].
	Card   report.Message `json:"card"`
	Reader report.Message `json:"reader"`
	// Section is that of gemLF_Impl_eGK 1.6.0.
	Section string `json:"section"`
	apply   func(*draft) error
}

// FaultHeader names the [Fault.Cells].
var FaultHeader = []string{"name", "card", "reader", "section"}

// Cells returns the fault as a row of a report.
func (f Fault) Cells() []string {
	return []string{f.Name, f.Card.String(), f.Reader.String(), f.Section}
}

// In returns the fault in a front end's wording.
func (f Fault) In(w *report.Wording) Fault {
	f.Card, f.Reader = f.Card.In(w), f.Reader.In(w)
	return f
}

const locked = "locked"

// Faults lists the faults. Callers must not change it.
var Faults = []Fault{
	{locked, report.Msg("SELECT of DF.HCA answers 6283"), report.Msg("stops, and says that the card is locked"), "3.3.4", (*draft).lock},
	{"open-transaction", report.Msg("the status byte of EF.StatusVD is '1'"), report.Msg("rejects the data, and says that an update was not finished"), "3.3.5", (*draft).openTransaction},
	{"unknown-schema-version", report.Msg("EF.StatusVD and the XML state schema %v", future), report.Msg("rejects the data, and names the version"), "3.3.5, 3.4", (*draft).raiseSchemaVersion},
	{"unknown-card-version", report.Msg("EF.Version and EF.Version2 state %v", future), report.Msg("rejects the card, and names the version"), "3.3.2", (*draft).raiseCardVersion},
	{"small-buffers", report.Msg("EF.ATR allows answers of %d bytes; longer ones give 6700", smallBuffers.Response), report.Msg("reads all data, in parts"), "3.3.3", (*draft).shrinkBuffers},
	{"prefixed-namespaces", report.Msg("every XML element has a namespace prefix"), report.Msg("reads all data"), "3.4", (*draft).prefixElements},
	{"gvd-before-vd", report.Msg("in EF.VD the GVD come first, then a gap, then the VD"), report.Msg("reads all data, by the offsets"), "4.2.4", (*draft).putGVDFirst},
	{"no-gvd-copy", report.Msg("the offsets of the GVD in EF.VD are FFFF"), report.Msg("reads PD and VD, and does without the GVD"), "3.3.6", (*draft).dropGVDCopy},
	{"broken-gzip", report.Msg("the compressed data in EF.PD are damaged"), report.Msg("says that EF.PD is damaged, and shows no person"), "3.4", (*draft).breakGzip},
	{"no-health-application", report.Msg("SELECT of DF.HCA answers 6A82"), report.Msg("stops, and says that the card has no health application"), "3.3.2", (*draft).removeHCA},
}

// LookupFault returns the fault with a name, in any letter case and with spaces or hyphens.
func LookupFault(name string) (*Fault, error) {
	var names []string
	for i, f := range Faults {
		if strings.EqualFold(f.Name, strings.ReplaceAll(name, " ", "-")) {
			return &Faults[i], nil
		}
		names = append(names, f.Name)
	}
	return nil, report.Msg("%q names no fault", name).Advise("use %v", report.List(", ", names))
}
