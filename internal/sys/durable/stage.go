package durable

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
)

// A Stage is a folder that is filled under a hidden name beside its place, so
// that it appears whole or not at all. Defer [Stage.Discard].
type Stage struct {
	// Dir is the hidden folder, and Target the absolute path that it will have.
	Dir, Target string
}

// NewStage starts a folder that will become target, or what target links to. It has the
// rights of a folder that is there, so that what a team shares stays shared.
func NewStage(target string) (*Stage, error) {
	if resolved, err := filepath.EvalSymlinks(target); err == nil {
		target = resolved
	}
	target, err := filepath.Abs(target)
	if err != nil {
		return nil, err
	}
	s := &Stage{Dir: Sibling(target), Target: target}
	if err := os.MkdirAll(filepath.Dir(target), Folder); err != nil {
		return nil, err
	}
	return s, rightsOf(target, Folder).mkdir(s.Dir)
}

// Create makes a new file and its folders. The name has forward slashes. The
// caller syncs and closes the file.
func (s *Stage) Create(name string, mode fs.FileMode) (*os.File, error) {
	path := filepath.Join(s.Dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), Folder); err != nil {
		return nil, err
	}
	return Open(path, newFile, mode)
}

// WriteFile is [Stage.Create] for a whole file.
func (s *Stage) WriteFile(name string, data []byte, mode fs.FileMode) error {
	f, err := s.Create(name, mode)
	if err != nil {
		return err
	}
	return fill(f, data)
}

// Commit puts the folder in its place, which must be missing or an empty folder.
func (s *Stage) Commit() error {
	err := filepath.WalkDir(s.Dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return SyncDir(path)
	})
	if err != nil {
		return err
	}
	if _, err := os.Lstat(s.Target); err == nil {
		// Unlike os.Remove, Rmdir leaves a file alone.
		if err := Retry(func() error { return syscall.Rmdir(s.Target) }); err != nil {
			return report.Msg("%s cannot be replaced (%w)", s.Target, err).Advise("name a new folder")
		}
	}
	return Rename(s.Dir, s.Target)
}

// Withdraw is [Stage.Discard], and reports whether the folder is gone without ever having been in its place.
func (s *Stage) Withdraw() bool {
	_, err := os.Lstat(s.Dir)
	return err == nil && RemoveAll(s.Dir) == nil
}

// Discard removes what has not been committed.
func (s *Stage) Discard() {
	_ = RemoveAll(s.Dir) // a hidden folder that stays does no harm
}
