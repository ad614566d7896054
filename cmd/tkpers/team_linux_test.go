package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"

	"github.com/tkpers/tkpers/internal/testenv"
)

// Two users, each with a group of their own, and the group that they share.
const first, second, teamGroup = 60001, 60002, 60000

// A team works in a setgid folder, with the umask 002.
type team struct {
	*testing.T
	dir string
}

func newTeam(t *testing.T) team {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("only root can act as two users")
	}
	dir := t.TempDir()
	program, err := os.ReadFile(testenv.Program(t, "tkpers"))
	m := team{t, dir}
	m.do(err, os.WriteFile(m.path("tkpers"), program, 0o755))
	m.do(os.Chmod(filepath.Dir(dir), 0o755), os.Chown(dir, 0, teamGroup), os.Chmod(dir, 0o770|fs.ModeSetgid))
	return m
}

func (m team) path(name string) string { return filepath.Join(m.dir, name) }

func (m team) do(errs ...error) {
	m.Helper()
	if err := errors.Join(errs...); err != nil {
		m.Fatal(err)
	}
}

// run gives a user's command line to a shell. It must end with the status, and print the text.
func (m team) run(user uint32, status int, line, text string) {
	m.Helper()
	cmd := exec.CommandContext(m.Context(), testenv.Program(m.T, "sh"), "-c", "umask 002 && "+line)
	cmd.Dir, cmd.Env = m.dir, []string{"PATH=" + m.dir + ":/usr/bin:/bin", "PCSCLITE_CSOCK_NAME=" + os.DevNull}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: user, Gid: user, Groups: []uint32{teamGroup}}}
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status || !strings.Contains(string(out), text) {
		m.Errorf("user %d: %s: got %v and\n%s\nwant status %d and %q", user, line, err, out, status, text)
	}
}

func TestATeamSharesAFolder(t *testing.T) {
	m := newTeam(t)
	const build = "tkpers build order.csv --register numbers.db --issuer-id 00123 --ik 109500969 --issuer-name Testkasse --kvnr-prefix X -o "
	m.run(first, exitOK, "tkpers init order.csv --count 2 && "+build+"a", "")
	m.run(second, exitOK, build+"b && tkpers register list --register numbers.db", "")
	m.run(second, exitOK, "tkpers register release a --register numbers.db", "")
	m.run(first, exitOK, build+"b", "")
	m.run(first, exitOK, "tkpers write b --virtual", "")
	m.run(second, exitOK, "tkpers write b --virtual && tkpers status b && tkpers pdf b", "")
	m.run(second, exitOK, "tkpers deliver b -o papers && tkpers export b --as manufacturer -o works", "")
	m.run(first, exitOK, "tkpers replace b --iccsn 3 --why lost -o c", "")
	m.run(second, exitFault, "tkpers export b --as cardimage --keys b/keys.csv -o images", "keys.csv")

	m.do(filepath.WalkDir(m.dir, func(path string, entry fs.DirEntry, err error) error {
		info, errInfo := os.Stat(path)
		m.do(err, errInfo)
		switch name := entry.Name(); {
		case name == "tkpers":
		case name == "keys.csv", name == "card.json", name == "pin-letters.pdf":
			testenv.CheckOwnerAlone(t, path)
		case strings.HasPrefix(name, "."):
			t.Errorf("%s stays behind", path)
		case info.Mode()&0o060 != 0o060, info.Sys().(*syscall.Stat_t).Gid != teamGroup:
			t.Errorf("%s has the mode %v or another group, want it open to the team", path, info.Mode())
		}
		return nil
	}))

	// What the first release left: a lock and a register that the team may not use.
	lock := flock.New(m.path("a/.lock"))
	m.do(lock.Lock(), os.Chown(lock.Path(), first, teamGroup))
	m.run(second, exitFault, build+"a", "delete a/.lock if no tkpers of that user is at work")
	m.do(lock.Close())
	m.run(second, exitOK, build+"a || { rm -f a/.lock && "+build+"a; }", "") // a container cannot tell that it is abandoned
	m.do(os.Chmod(m.path("numbers.db"), 0o644))
	m.run(second, exitFault, build+"d", "have its owner give you the right to write")

	// What an old batch leaves behind is no fault, and goes when it can.
	m.run(first, exitOK, "rm numbers.db && "+build+"e && mkdir -p e/inputs/closed && touch e/inputs/closed/file && chmod 755 e/inputs/closed", "")
	m.run(second, exitOK, build+"e", "a part of the old one could not be removed")
	m.run(first, exitOK, "tkpers status e && ! ls -d .e.*", "")
}
