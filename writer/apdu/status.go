package apdu

import "github.com/tkpers/tkpers/internal/report"

// Status is a status word. It is also an error, so that callers can test for
// one with errors.Is and get it with errors.As.
type Status uint16

// Status words, with the names of gemSpec_COS where a word has only one.
const (
	OK                         Status = 0x9000
	CorruptDataWarning         Status = 0x6281
	EndOfFileWarning           Status = 0x6282
	FileDeactivated            Status = 0x6283
	RecordDeactivated          Status = 0x6287
	PasswordDisabled           Status = 0x62D0
	AuthenticationFailure      Status = 0x6300
	MemoryFailure              Status = 0x6581
	WrongLength                Status = 0x6700
	CommandNotAllowed          Status = 0x6900
	WrongFileType              Status = 0x6981
	SecurityStatusNotSatisfied Status = 0x6982
	Blocked                    Status = 0x6983
	ConditionsNotSatisfied     Status = 0x6985
	NoCurrentEF                Status = 0x6986
	IncorrectSMDO              Status = 0x6988
	WrongData                  Status = 0x6A80
	UnsupportedFunction        Status = 0x6A81
	FileNotFound               Status = 0x6A82
	RecordNotFound             Status = 0x6A83
	DataTooBig                 Status = 0x6A84
	WrongParameters            Status = 0x6A86
	KeyNotFound                Status = 0x6A88
	OffsetTooBig               Status = 0x6B00
	InstructionNotSupported    Status = 0x6D00
	ClassNotSupported          Status = 0x6E00
)

var meanings = map[Status]report.Phrase{
	OK:                         "success",
	CorruptDataWarning:         "the data may be corrupt",
	EndOfFileWarning:           "end of file reached",
	FileDeactivated:            "the file or application is deactivated",
	RecordDeactivated:          "the record is deactivated",
	PasswordDisabled:           "the PIN is switched off",
	AuthenticationFailure:      "authentication failed",
	MemoryFailure:              "memory failure",
	WrongLength:                "wrong length",
	CommandNotAllowed:          "command not allowed",
	WrongFileType:              "the command does not fit the file's structure",
	SecurityStatusNotSatisfied: "access rule not met",
	Blocked:                    "the PIN is blocked or the key has expired",
	ConditionsNotSatisfied:     "conditions of use not met",
	NoCurrentEF:                "no file is selected",
	IncorrectSMDO:              "secure messaging failed",
	WrongData:                  "wrong data",
	UnsupportedFunction:        "function not supported",
	FileNotFound:               "no such file or application",
	RecordNotFound:             "no such record",
	DataTooBig:                 "the data do not fit the file",
	WrongParameters:            "wrong P1 or P2",
	KeyNotFound:                "no such key or PIN",
	OffsetTooBig:               "offset past the end of the file",
	InstructionNotSupported:    "instruction not supported",
	ClassNotSupported:          "class not supported",
}

// Counter returns the x of 63Cx: the tries left for a PIN, or the card's own
// retries in a write that succeeded.
func (s Status) Counter() (n int, ok bool) { return int(s & 0x0F), s&0xFFF0 == 0x63C0 }

// Tell returns the code and its meaning, such as "6982 (access rule not met)".
func (s Status) Tell() report.Message {
	if n, ok := s.Counter(); ok {
		return report.Msg("%04X (counter at %d)", uint16(s), n)
	}
	if meaning, ok := meanings[s]; ok {
		return report.Msg("%04X (%s)", uint16(s), meaning)
	}
	return report.Msg("%04X (unknown status)", uint16(s))
}

func (s Status) Error() string { return s.Tell().String() }
