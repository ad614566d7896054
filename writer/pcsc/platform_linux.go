package pcsc

// pcsc-lite's DWORD, LONG and handles are C longs, which are as wide as Go's uint.
type (
	dword  = uint
	handle = uint
)

const (
	libraryName   = "libpcsclite.so.1"
	libraryAdvice = "install pcsc-lite (on Debian and Ubuntu: apt install pcscd libpcsclite1)"
	serviceAdvice = "install pcscd and start it (systemctl start pcscd)"
)
