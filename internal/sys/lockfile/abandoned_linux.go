package lockfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"
)

// removeAbandoned removes a foreign lock file if the kernel vouches that nobody
// holds it. It reports whether the lock is worth another try.
func removeAbandoned(path string) bool {
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return false
	}
	defer folder.Close()
	// Those who remove take turns, or the second would remove the new file of the first.
	if !seesAllLocks(folder.Name()) || unix.Flock(int(folder.Fd()), unix.LOCK_EX) != nil {
		return false
	}
	var file unix.Stat_t
	if !isForeign(path) || unix.Stat(path, &file) != nil {
		return true
	}
	// A lock is listed with MAJOR:MINOR:INODE. Not every file system gives stat that same device.
	locks, err := os.ReadFile("/proc/locks")
	return err == nil && !bytes.Contains(locks, fmt.Appendf(nil, ":%d ", file.Ino)) && os.Remove(path) == nil
}

// seesAllLocks reports whether /proc/locks has every lock in a folder. It lacks
// those of other machines, and in a container those outside it.
func seesAllLocks(dir string) bool {
	const hostNamespace = "pid:[4026531836]" // PROC_PID_INIT_INO
	local := []uint32{unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.TMPFS_MAGIC}
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	var system unix.Statfs_t
	return namespace == hostNamespace && unix.Statfs(dir, &system) == nil && slices.Contains(local, uint32(system.Type)) //nolint:gosec // the magic has 32 bits
}
