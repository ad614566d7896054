package journal

import "github.com/tkpers/tkpers/internal/report"

// A Code says why a card is not done, for programs and for reports in any language.
type Code string

// The codes.
const (
	NotEGK      Code = "not-egk"
	Contactless Code = "contactless"
	WrongCAN    Code = "wrong-can"
	OldCard     Code = "old-generation"
	NotTestCard Code = "not-test-card"
	NotInBatch  Code = "not-in-batch"
	VirtualCard Code = "virtual"
	Replaced    Code = "replaced"
	OtherPrint  Code = "other-print"
	UnknownName Code = "unknown-number"
	SameICCSN   Code = "same-iccsn"
	NotBlank    Code = "not-blank"
	NoRecord    Code = "no-record"
	NoKeys      Code = "no-keys"
	WrongKeys   Code = "wrong-keys"
	Removed     Code = "removed"
	Mute        Code = "mute"
	Busy        Code = "busy"
	Differs     Code = "read-back-differs"
	Script      Code = "script"
	Skipped     Code = "files-skipped"
	Certificate Code = "certificate"
	OtherFault  Code = "other"
)

var meanings = map[Code]report.Message{
	NotEGK:      report.Msg("not an eGK"),
	Contactless: report.Msg("presented without contacts, and without its CAN"),
	WrongCAN:    report.Msg("the card did not accept the CAN"),
	OldCard:     report.Msg("a card of generation 1"),
	NotTestCard: report.Msg("not a test card"),
	NotInBatch:  report.Msg("not a card of this batch"),
	VirtualCard: report.Msg("the number of a virtual card"),
	Replaced:    report.Msg("a card that has been replaced"),
	OtherPrint:  report.Msg("print and chip have different numbers"),
	UnknownName: report.Msg("the number that was entered names no single card of this batch"),
	SameICCSN:   report.Msg("a card with the same ICCSN was in another reader"),
	NotBlank:    report.Msg("not a blank card"),
	NoRecord:    report.Msg("no free record for this blank card"),
	NoKeys:      report.Msg("the key list lacks the card"),
	WrongKeys:   report.Msg("the card did not accept the keys"),
	Removed:     report.Msg("the card was pulled too early"),
	Mute:        report.Msg("the card did not answer"),
	Busy:        report.Msg("another program held or reset the card"),
	Differs:     report.Msg("the card did not hold what was written"),
	Script:      report.Msg("the script did not finish"),
	Skipped:     report.Msg("some files were not written"),
	Certificate: report.Msg("the certificate does not suit the category"),
}

// Tell returns the meaning of a code. One that is missing or unknown points to the entry's text.
func (c Code) Tell() report.Message {
	if meaning, ok := meanings[c]; ok {
		return meaning
	}
	return report.Msg("another fault, which the journal describes")
}
