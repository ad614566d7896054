package pcsc

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"unsafe"

	"github.com/tkpers/tkpers/internal/testenv"
)

const headers = "/usr/include/PCSC"

// TestAgainstHeaders has a C compiler hold the binding against pcsc-lite's headers.
func TestAgainstHeaders(t *testing.T) {
	if _, err := os.Stat(headers); err != nil {
		testenv.Missing(t, "libpcsclite-dev is not installed")
	}
	var state readerState
	var request ioRequest
	var program strings.Builder
	program.WriteString("#include <stddef.h>\n#include <winscard.h>\n")
	equal := func(c string, value uintptr) {
		fmt.Fprintf(&program, "_Static_assert((unsigned)(%s) == %du, \"%[1]s is %[2]d in Go\");\n", c, value)
	}
	for name, code := range map[string]Error{
		"S_SUCCESS": success, "E_UNKNOWN_READER": unknownReader, "E_TIMEOUT": timeout,
		"E_SHARING_VIOLATION": sharingViolation, "E_NO_SMARTCARD": noSmartcard, "E_PROTO_MISMATCH": protocolMismatch,
		"F_COMM_ERROR": commError, "E_NOT_TRANSACTED": notTransacted, "E_READER_UNAVAILABLE": readerUnavailable,
		"E_NO_SERVICE": noService, "E_SERVICE_STOPPED": serviceStopped, "E_NO_READERS_AVAILABLE": noReaders,
		"E_COMM_DATA_LOST": commDataLost, "W_UNSUPPORTED_CARD": unsupportedCard, "W_UNRESPONSIVE_CARD": unresponsiveCard,
		"W_UNPOWERED_CARD": unpoweredCard, "W_RESET_CARD": cardWasReset, "W_REMOVED_CARD": cardWasRemoved,
		"W_SECURITY_VIOLATION": securityViolation,

		"SCOPE_SYSTEM": scopeSystem, "SHARE_SHARED": shareShared, "PROTOCOL_T0": protocolT0, "PROTOCOL_T1": protocolT1,
		"LEAVE_CARD": leaveCard, "RESET_CARD": resetCard,
		"STATE_UNAWARE": stateUnaware, "STATE_CHANGED": stateChanged, "STATE_UNKNOWN": stateUnknown,
		"STATE_PRESENT": statePresent, "STATE_EXCLUSIVE": stateExclusive, "STATE_INUSE": stateInUse, "STATE_MUTE": stateMute,
	} {
		equal("SCARD_"+name, uintptr(code))
	}
	equal("MAX_ATR_SIZE", maxATRSize)
	equal("sizeof(DWORD)", unsafe.Sizeof(dword(0)))
	equal("sizeof(SCARDCONTEXT)", unsafe.Sizeof(handle(0)))
	equal("sizeof(SCARDHANDLE)", unsafe.Sizeof(handle(0)))
	equal("sizeof(SCARD_READERSTATE)", unsafe.Sizeof(state))
	equal("offsetof(SCARD_READERSTATE, szReader)", unsafe.Offsetof(state.reader))
	equal("offsetof(SCARD_READERSTATE, pvUserData)", unsafe.Offsetof(state.userData))
	equal("offsetof(SCARD_READERSTATE, dwCurrentState)", unsafe.Offsetof(state.current))
	equal("offsetof(SCARD_READERSTATE, dwEventState)", unsafe.Offsetof(state.event))
	equal("offsetof(SCARD_READERSTATE, cbAtr)", unsafe.Offsetof(state.atrSize))
	equal("offsetof(SCARD_READERSTATE, rgbAtr)", unsafe.Offsetof(state.atr))
	equal("sizeof(SCARD_IO_REQUEST)", unsafe.Sizeof(request))
	equal("offsetof(SCARD_IO_REQUEST, dwProtocol)", unsafe.Offsetof(request.protocol))
	equal("offsetof(SCARD_IO_REQUEST, cbPciLength)", unsafe.Offsetof(request.size))

	// Each function is called with the integers and pointers that Go passes, in its order.
	functions := reflect.TypeFor[library]()
	program.WriteString("void calls(void) {\n")
	for i := range functions.NumField() {
		field := functions.Field(i)
		var args []string
		for j := range field.Type.NumIn() {
			args = append(args, argument(field.Type.In(j)))
		}
		fmt.Fprintf(&program, "SCard%s%s(%s);\n", strings.ToUpper(field.Name[:1]), field.Name[1:], strings.Join(args, ", "))
	}
	program.WriteString("}\n")
	testenv.Run(t, []byte(program.String()), "cc", "-fsyntax-only", "-Werror", "-I", headers, "-x", "c", "-")
}

// argument returns a C expression that the compiler takes only for a parameter of that kind.
func argument(t reflect.Type) string {
	switch t {
	case reflect.TypeFor[dword]():
		return "(DWORD)1"
	case reflect.TypeFor[*readerState]():
		return "(SCARD_READERSTATE *)8"
	case reflect.TypeFor[*ioRequest]():
		return "(SCARD_IO_REQUEST *)8"
	}
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Uintptr {
		return "(void *)8"
	}
	return "no_such_type"
}
