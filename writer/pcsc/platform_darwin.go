package pcsc

// PCSC.framework's integers and handles have 32 bits.
type (
	dword  = uint32
	handle = uint32
)

const (
	libraryName   = "/System/Library/Frameworks/PCSC.framework/PCSC"
	libraryAdvice = "it is part of macOS, so check the system's installation"
	serviceAdvice = "plug in a reader, and macOS starts it"
)
