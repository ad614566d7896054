package pcsc

import "unicode/utf16"

// WinSCard's DWORD has 32 bits, its handles are as wide as a pointer, and text is UTF-16.
type (
	dword  = uint32
	handle = uintptr
	char   = uint16
)

const (
	libraryName   = "winscard.dll"
	libraryAdvice = "use an edition of Windows that has smart card support"
	serviceAdvice = `plug in a reader, or start the service "Smart Card" (SCardSvr)`

	textSuffix = "W"
	maxATRSize = 36
)

func encodeText(s string) []char { return utf16.Encode([]rune(s)) }

func decodeText(text []char) string { return string(utf16.Decode(text)) }
