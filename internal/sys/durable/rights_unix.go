//go:build !windows

package durable

import (
	"io/fs"
	"os"
	"syscall"
)

// rights are those that a new file or folder gets.
type rights struct {
	mode fs.FileMode
	// model is what the new entry replaces, or nil. Its group and mode overrule the umask.
	model *syscall.Stat_t
}

func rightsFor(mode fs.FileMode) rights { return rights{mode: mode} }

// rightsOf returns the rights of what is at path, or those for the mode if nothing is.
func rightsOf(path string, mode fs.FileMode) rights {
	info, err := os.Stat(path)
	if err != nil {
		return rightsFor(mode)
	}
	model, _ := info.Sys().(*syscall.Stat_t)
	return rights{info.Mode(), model}
}

func (r rights) open(path string, flag int) (*os.File, error) {
	f, err := os.OpenFile(path, flag, r.mode.Perm())
	if err == nil {
		r.followModel(path)
	}
	return f, err
}

func (r rights) mkdir(path string) error {
	r.mode |= SecretFolder // its owner must be able to fill it
	err := os.Mkdir(path, r.mode.Perm())
	if err == nil {
		r.followModel(path)
	}
	return err
}

// followModel does what it can: not every file system has modes, and not every user is in the group.
func (r rights) followModel(path string) {
	if r.model != nil {
		_ = os.Chown(path, -1, int(r.model.Gid))
		_ = os.Chmod(path, r.mode)
	}
}

// MakeSecret takes a file that exists from everyone but its owner.
func MakeSecret(path string) error { return os.Chmod(path, Secret) }
