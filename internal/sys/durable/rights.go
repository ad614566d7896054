package durable

import (
	"errors"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/internal/report"
)

// Whatever tkpers makes is either ordinary or secret. What is ordinary follows the
// umask and its folder, so that a team can share it. What is secret is for its owner
// alone from the moment of its creation: by its mode, or on Windows by its access list.
const (
	Public       fs.FileMode = 0o666
	Secret       fs.FileMode = 0o600
	Folder       fs.FileMode = 0o777
	SecretFolder fs.FileMode = 0o700
)

// newFile are the flags that make a file, and refuse one that exists.
const newFile = os.O_WRONLY | os.O_CREATE | os.O_EXCL

// Open is [os.OpenFile] that keeps a new [Secret] file secret on every system.
// The flag must have [os.O_CREATE].
func Open(path string, flag int, mode fs.FileMode) (*os.File, error) {
	return rightsFor(mode).open(path, flag)
}

// Mkdir is [os.Mkdir] that keeps a [SecretFolder], and all in it, secret on every system.
func Mkdir(path string, mode fs.FileMode) error { return rightsFor(mode).mkdir(path) }

// ReadSecret reads a [Secret] file, and tells any other user why that fails.
func ReadSecret(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, report.Msg("only its owner can read a file with keys: %w", err).Advise("let the owner do this, or ask for the right to read the file")
	}
	return data, err
}
