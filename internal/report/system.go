package report

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// systemCauses are the common errors of the operating system and of Go's library. A wording
// that has the phrase of one says that, and any other leaves the system its own words.
var systemCauses = []struct {
	err error
	// onWindows is the number of an error of Windows that means the same, or 0.
	onWindows syscall.Errno
	phrase    Phrase
}{
	{fs.ErrNotExist, 0, "system: not found"},
	{fs.ErrPermission, 0, "system: no permission"},
	{syscall.ENOTEMPTY, 145, "system: not empty"},
	{fs.ErrExist, 0, "system: exists"},
	{syscall.ENOSPC, 112, "system: disk full"},
	{syscall.EBUSY, 32, "system: in use"},
	{syscall.EROFS, 19, "system: read-only"},
	{syscall.EISDIR, 0, "system: is a folder"},
	{syscall.ENOTDIR, 267, "system: is not a folder"},
	{syscall.ENAMETOOLONG, 206, "system: name too long"},
	{syscall.EINVAL, 123, "system: invalid"},
	{syscall.ECONNREFUSED, 10061, "system: connection refused"},
	{syscall.EADDRINUSE, 10048, "system: address in use"},
	{io.ErrUnexpectedEOF, 0, "system: ends too early"},
	{strconv.ErrSyntax, 0, "system: malformed value"},
	{strconv.ErrRange, 0, "system: out of range"},
	{context.Canceled, 0, "system: cancelled"},
}

// systemError returns an error of the operating system in the wording's own words, if it has some.
func (w *Wording) systemError(err error) (text string, ok bool) {
	about := func(subject string, cause error) (string, bool) {
		text, ok := w.systemError(cause)
		return w.Conceal(subject) + ": " + text, ok
	}
	switch err := err.(type) { //nolint:errorlint // any other wrapper has words of its own
	case *fs.PathError:
		return about(err.Path, err.Err)
	case *os.LinkError:
		return about(err.New, err.Err)
	case *os.SyscallError:
		return w.systemError(err.Err)
	case *strconv.NumError:
		return w.systemError(err.Err)
	case *net.OpError:
		if err.Addr != nil {
			return about(err.Addr.String(), err.Err)
		}
	}
	if errors.Unwrap(err) != nil {
		return "", false
	}
	for _, cause := range systemCauses {
		if errors.Is(err, cause.err) || runtime.GOOS == "windows" && errors.Is(err, cause.onWindows) {
			text = w.replaceOr(cause.phrase, "")
			return text, text != ""
		}
	}
	return "", false
}

// withoutFullStop returns the text of a system's error that ends as a sentence does, which those
// of Windows do, without that end. A message goes on after it.
func withoutFullStop(err error) (text string, ok bool) {
	if !errors.As(err, new(syscall.Errno)) {
		return "", false
	}
	return strings.CutSuffix(err.Error(), ".")
}
