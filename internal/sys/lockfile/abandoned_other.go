//go:build !linux

package lockfile

// removeAbandoned leaves the file, since only Linux tells whether it is held.
func removeAbandoned(string) bool { return false }
