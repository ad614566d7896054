package ctapi

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/dylib"
	"github.com/tkpers/tkpers/writer/apdu"
)

// The addresses in CT_data.
const (
	toCard     = 0 // ICC1
	toTerminal = 1
	fromHost   = 2
)

// terminalNumber is the handle that CT_init ties to a port.
const terminalNumber = 1

// library has the three functions of CT-API 1.1.
type library struct {
	init  func(ctn, pn uint16) Code
	data  func(ctn uint16, dad, sad *uint8, lenc uint16, command *byte, lenr *uint16, response *byte) Code
	close func(ctn uint16) Code
}

// load leaves a bare name that is not a file here to the system's search.
func load(name string) (*library, error) {
	_, err := os.Stat(name)
	if err == nil || filepath.Base(name) != name {
		if name, err = filepath.Abs(name); err != nil {
			return nil, err
		}
	}
	var l library
	err = dylib.Load(name, dylib.Func("CT_init", &l.init), dylib.Func("CT_data", &l.data), dylib.Func("CT_close", &l.close))
	if errors.Is(err, dylib.ErrPlatform) || errors.Is(err, dylib.ErrDependency) { // they bring their own advice
		return nil, report.Errorf("load the CT-API library: %w", err)
	}
	if err != nil {
		return nil, report.Msg("load the CT-API library: %w", err).Advise("give the path of the terminal maker's library, built for this system and processor")
	}
	return &l, nil
}

func (l *library) send(to uint8, command []byte) ([]byte, error) {
	if len(command) == 0 || len(command) > math.MaxUint16 {
		return nil, report.Errorf("CT-API cannot carry a command of %d bytes", len(command))
	}
	command = slices.Clone(command) // the parameter is not const
	response := make([]byte, math.MaxUint16)
	dad, sad, length := to, uint8(fromHost), uint16(len(response))
	if code := l.data(terminalNumber, &dad, &sad, uint16(len(command)), &command[0], &length, &response[0]); code != 0 {
		return nil, report.Errorf("CT_data: %w", code)
	}
	return slices.Clone(response[:length]), nil
}

// Code is a failure that a CT-API function returns.
type Code int8

// The failures of CT-API 1.1.
const (
	ErrInvalid      Code = -1
	ErrTerminal     Code = -8
	ErrTransmission Code = -10
	ErrMemory       Code = -11
	ErrHost         Code = -127
	ErrHTSI         Code = -128
)

var meanings = map[Code]report.Phrase{
	ErrInvalid:      "ERR_INVALID, a parameter is invalid",
	ErrTerminal:     "ERR_CT, the terminal does not work",
	ErrTransmission: "ERR_TRANS, the transmission failed",
	ErrMemory:       "ERR_MEMORY, a buffer is too small",
	ErrHost:         "ERR_HOST, the system aborted the call",
	ErrHTSI:         "ERR_HTSI, the library's transport failed",
}

// Tell returns the number and its meaning.
func (c Code) Tell() report.Message {
	if meaning, ok := meanings[c]; ok {
		return report.Msg("error %d (%s)", int8(c), meaning)
	}
	return report.Msg("error %d", int8(c))
}

func (c Code) Error() string { return c.Tell().String() }

// Unwrap returns [apdu.ErrNotCarried] for the codes with which a terminal may refuse a long message, or nil.
func (c Code) Unwrap() error {
	if c == ErrInvalid || c == ErrTransmission || c == ErrMemory {
		return apdu.ErrNotCarried
	}
	return nil
}
