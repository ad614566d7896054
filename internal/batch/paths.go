package batch

import (
	"path/filepath"
	"strings"
)

// PKIFolder returns the folder in which the batch's PKI lay at the build, seen from
// where the batch is now. It is empty if the batch has none, or does not tell.
func (b *Batch) PKIFolder() string {
	if b.PKI == "" {
		return ""
	}
	return b.Beyond(b.PKI)
}

// PathFrom returns how a file in the folder dir names path: with slashes, and
// relative unless it lies on another drive. Neither needs to exist yet.
func PathFrom(dir, path string) string {
	path = RealPath(path)
	if relative, err := filepath.Rel(RealPath(dir), path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// RealPath returns an absolute path with the links followed in the part of it that exists.
func RealPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		if filepath.IsAbs(resolved) {
			return resolved
		}
		path = resolved
	}
	if filepath.IsLocal(path) || strings.HasPrefix(path, "..") {
		// The working folder may itself be reached through a link.
		if here, err := filepath.Abs("."); err == nil {
			return RealPath(filepath.Join(RealPath(here), path))
		}
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	parent := filepath.Dir(path)
	if parent == path {
		return path
	}
	return filepath.Join(RealPath(parent), filepath.Base(path))
}
