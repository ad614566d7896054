package pcsc

// Windows passes on the error of a reader's driver as a code of winerror.h.
// Those below have a meaning of their own here.
const (
	win32NoSuchDevice       Error = 433
	win32NoMediaInDrive     Error = 1112
	win32DeviceNotConnected Error = 1167
	win32DeviceRemoved      Error = 1617
)

var win32Names = map[Error]string{
	1:                       "ERROR_INVALID_FUNCTION",
	5:                       "ERROR_ACCESS_DENIED",
	6:                       "ERROR_INVALID_HANDLE",
	21:                      "ERROR_NOT_READY",
	22:                      "ERROR_BAD_COMMAND",
	23:                      "ERROR_CRC",
	24:                      "ERROR_BAD_LENGTH",
	31:                      "ERROR_GEN_FAILURE",
	50:                      "ERROR_NOT_SUPPORTED",
	87:                      "ERROR_INVALID_PARAMETER",
	109:                     "ERROR_BROKEN_PIPE",
	121:                     "ERROR_SEM_TIMEOUT",
	122:                     "ERROR_INSUFFICIENT_BUFFER",
	234:                     "ERROR_MORE_DATA",
	win32NoSuchDevice:       "ERROR_NO_SUCH_DEVICE",
	995:                     "ERROR_OPERATION_ABORTED",
	win32NoMediaInDrive:     "ERROR_NO_MEDIA_IN_DRIVE",
	1117:                    "ERROR_IO_DEVICE",
	win32DeviceNotConnected: "ERROR_DEVICE_NOT_CONNECTED",
	win32DeviceRemoved:      "ERROR_DEVICE_REMOVED",
	1784:                    "ERROR_INVALID_USER_BUFFER",
}

// isWin32 reports whether e is a code of Win32, which has 16 bits, and not one of PC/SC.
func (e Error) isWin32() bool { return e != success && e <= 0xFFFF }
