package sim

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A Fault is a state of a card that a reader must handle.
type Fault struct {
	Name string `json:"name"`
	// Card says what is special about the card, and Reader what a correct reader does.
	// Both serve as a [report.Phrase].
	Card   report.Message `json:"card"`
	Reader report.Message `json:"reader"`
	// Section is that of gemLF_Impl_eGK 1.6.0, or after "COS" that of gemSpec_COS 3.12.0.
	Section string `json:"section"`
	apply   func(*draft) error
	// inHCA says that the fault lies in DF.HCA, so that a card without it cannot have it.
	inHCA bool
	// excludes names a later fault that would undo this one.
	excludes string
}

// FaultHeader names the [Fault.Cells].
var FaultHeader = []string{"name", "card", "reader", "section"}

// Cells returns the fault as a row of a report.
func (f Fault) Cells() []string {
	return []string{f.Name, f.Card.String(), f.Reader.String(), f.Section}
}

func (f Fault) String() string { return f.Name }

// In returns the fault in a front end's wording.
func (f Fault) In(w *report.Wording) Fault {
	f.Card, f.Reader = f.Card.In(w), f.Reader.In(w)
	return f
}

// PINTransport names the fault that gives a card a transport PIN.
const PINTransport = "pin-transport"

// The faults that others name.
const (
	locked     = "locked"
	noGVDCopy  = "no-gvd-copy"
	pinLastTry = "pin-last-try"
	noHCA      = "no-health-application"
)

// Faults lists the faults in the order in which a card gets them, so that none
// undoes an earlier one. Callers must not change it.
var Faults = []Fault{
	{
		Name: locked, Section: "3.3.4", apply: (*draft).lock, inHCA: true,
		Card: report.Msg("SELECT of DF.HCA answers 6283"), Reader: report.Msg("stops, and says that the card is locked"),
	},
	{
		Name: "open-transaction", Section: "3.3.5", apply: (*draft).openTransaction, inHCA: true,
		Card: report.Msg("the status byte of EF.StatusVD is '1'"), Reader: report.Msg("rejects the data, and says that an update was not finished"),
	},
	{
		Name: "unknown-schema-version", Section: "3.3.5, 3.4", apply: (*draft).raiseSchemaVersion, inHCA: true,
		Card: report.Msg("EF.StatusVD and the XML state schema %v", future), Reader: report.Msg("rejects the data, and names the version"),
	},
	{
		Name: "unknown-card-version", Section: "3.3.2", apply: (*draft).raiseCardVersion,
		Card: report.Msg("EF.Version and EF.Version2 state %v", future), Reader: report.Msg("rejects the card, and names the version"),
	},
	{
		Name: "small-buffers", Section: "3.3.3", apply: (*draft).shrinkBuffers,
		Card: report.Msg("EF.ATR allows answers of %d bytes; longer ones give 6700", smallBuffers.Response), Reader: report.Msg("reads all data, in parts"),
	},
	{
		Name: "prefixed-namespaces", Section: "3.4", apply: (*draft).prefixElements, inHCA: true,
		Card: report.Msg("every XML element has a namespace prefix"), Reader: report.Msg("reads all data"),
	},
	{
		Name: "gvd-before-vd", Section: "4.2.4", apply: (*draft).putGVDFirst, inHCA: true, excludes: noGVDCopy,
		Card: report.Msg("in EF.VD the GVD come first, then a gap, then the VD"), Reader: report.Msg("reads all data, by the offsets"),
	},
	{
		Name: noGVDCopy, Section: "3.3.6", apply: (*draft).dropGVDCopy, inHCA: true,
		Card: report.Msg("the offsets of the GVD in EF.VD are FFFF"), Reader: report.Msg("reads PD and VD, and does without the GVD"),
	},
	{
		Name: "broken-gzip", Section: "3.4", apply: (*draft).breakGzip, inHCA: true,
		Card: report.Msg("the compressed data in EF.PD are damaged"), Reader: report.Msg("says that EF.PD is damaged, and shows no person"),
	},
	{
		Name: noHCA, Section: "3.3.2", apply: (*draft).removeHCA,
		Card: report.Msg("SELECT of DF.HCA answers 6A82"), Reader: report.Msg("stops, and says that the card has no health application"),
	},
	{
		Name: "pin-blocked", Section: "COS 14.6.4", apply: (*draft).blockPIN, excludes: pinLastTry,
		Card: report.Msg("the PIN has no tries left: GET PIN STATUS answers 63C0"), Reader: report.Msg("reads what needs no PIN, and says that the PIN is blocked"),
	},
	{
		Name: pinLastTry, Section: "COS 14.6.4", apply: (*draft).leaveOneTry,
		Card: report.Msg("the PIN has one try left: GET PIN STATUS answers 63C1"), Reader: report.Msg("reads what needs no PIN, and does not spend the try unasked"),
	},
	{
		Name: PINTransport, Section: "COS 8.2.5", apply: (*draft).protectPIN,
		Card: report.Msg("the PIN serves only to set another: GET PIN STATUS answers 62C1"), Reader: report.Msg("reads what needs no PIN, and says that a PIN must be set first"),
	},
	{
		Name: "puk-spent", Section: "COS 14.6.5", apply: (*draft).spendPUK,
		Card: report.Msg("the PUK has no uses left: RESET RETRY COUNTER answers 6983"), Reader: report.Msg("reads all data, and says so if it is to unblock the PIN"),
	},
	{
		Name: "nfd-hidden", Section: "COS 14.2.3", apply: (*draft).hideNFD, inHCA: true,
		Card: report.Msg("SELECT of DF.NFD answers 6283"), Reader: report.Msg("reads the VSD, and says that the NFD are hidden if it is to read them"),
	},
}

// lookupFault returns the fault with a name, in any letter case and with spaces or hyphens.
func lookupFault(name string) (Fault, error) {
	for _, f := range Faults {
		if strings.EqualFold(f.Name, strings.ReplaceAll(name, " ", "-")) {
			return f, nil
		}
	}
	return Fault{}, report.Msg("%q names no fault", name).Advise("use %v", report.List(", ", Faults))
}
