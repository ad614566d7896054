// Package pcscd gives a test a real pcscd of its own, with vpcd's two virtual
// readers.
//
// pcscd has one fixed socket and vpcd listens on every interface, so the test
// runs again in mount, network and process namespaces of its own. There it sees
// no other daemon and no physical reader, and nothing it starts outlives it.
package pcscd

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/dylib"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/pcsc"
)

const (
	// outerVariable marks the test's second run. It names the namespaces of the first.
	outerVariable = "TKPERS_OUTER_NAMESPACES"

	socketDir  = "/run/pcscd"
	usbDir     = "/dev/bus/usb"
	vpcdConfig = "/etc/reader.conf.d/vpcd"
)

// Run calls test with a running daemon and two empty readers. It does so in a
// new process that starts t's test from the top, so Run should be all that the
// test does, and be called once. Tests that call it may be parallel.
func Run(t *testing.T, test func(t *testing.T, d *Daemon)) {
	t.Helper()
	inNamespaces(t, func() {
		d := newDaemon(t)
		d.Start()
		test(t, d)
	})
}

// inNamespaces calls test in the second run of t's test, which the first run starts.
func inNamespaces(t *testing.T, test func()) {
	t.Helper()
	outer := os.Getenv(outerVariable)
	if outer == "" {
		runAgain(t)
		return
	}
	for _, own := range namespaces(t) {
		if kind, _, _ := strings.Cut(own, ":"); !strings.Contains(outer, kind+":") || strings.Contains(outer, own) {
			t.Fatalf("%s is set, but the test has no %s namespace of its own", outerVariable, kind)
		}
	}
	isolate(t)
	test()
}

// runAgain runs t's test alone in new namespaces, and takes over its result.
func runAgain(t *testing.T) {
	t.Helper()
	args := prerequisites(t)
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	args = append(args, self, "-test.run="+pattern, "-test.v", "-test.timeout=2m")
	if dir := flag.Lookup("test.gocoverdir").Value.String(); dir != "" {
		args = append(args, "-test.gocoverdir="+dir)
	}
	cmd := exec.CommandContext(t.Context(), "unshare", args...)
	cmd.Env = append(os.Environ(), outerVariable+"="+strings.Join(namespaces(t), " "))
	out, err := cmd.CombinedOutput()
	ended := func(verdict string) bool { return bytes.Contains(out, []byte("--- "+verdict+": "+t.Name()+" ")) }
	switch {
	case err == nil && ended("PASS"):
		t.Logf("in its namespaces:\n%s", out)
	case err == nil && ended("SKIP"):
		t.Skipf("in its namespaces:\n%s", out)
	default:
		t.Fatalf("the test did not pass in its namespaces (%s):\n%s", cmd.ProcessState, out)
	}
}

// prerequisites ends the test where it cannot run, and returns unshare's options.
func prerequisites(t *testing.T) []string {
	t.Helper()
	if runtime.GOOS != "linux" {
		testenv.Missing(t, "a private pcscd needs Linux namespaces")
	}
	for _, name := range []string{"unshare", "mount", "ip", "pcscd"} {
		program(t, name)
	}
	if _, err := os.Stat(vpcdConfig); err != nil {
		testenv.Missing(t, "vsmartcard-vpcd is not installed")
	}
	options := []string{"--mount", "--net", "--pid", "--kill-child"}
	if os.Geteuid() != 0 {
		options = append(options, "--map-root-user")
	}
	if out, err := exec.Command("unshare", append(options, "true")...).CombinedOutput(); err != nil {
		testenv.Missing(t, fmt.Sprintf("this user cannot make namespaces: %s", bytes.TrimSpace(out)))
	}
	return options
}

// program also looks in /usr/sbin, which is not on an ordinary user's PATH.
func program(t *testing.T, name string) string {
	t.Helper()
	if path, err := exec.LookPath("/usr/sbin/" + name); err == nil {
		return path
	}
	return testenv.Program(t, name)
}

// namespaces identifies this process's mount and network namespace.
func namespaces(t *testing.T) []string {
	t.Helper()
	var ids []string
	for _, kind := range []string{"mnt", "net"} {
		id, err := os.Readlink("/proc/self/ns/" + kind)
		if err != nil {
			t.Fatal(err)
		}
		ids = append(ids, id)
	}
	return ids
}

// isolate brings loopback up, and hides the machine's own daemon and USB readers.
// Only then may the test, and the programs that it starts, load the PC/SC library.
func isolate(t *testing.T) {
	t.Helper()
	testenv.Run(t, nil, program(t, "ip"), "link", "set", "lo", "up")
	cover := func(dir string) { testenv.Run(t, nil, program(t, "mount"), "-n", "-t", "tmpfs", "tmpfs", dir) }
	if _, err := os.Stat(socketDir); err == nil {
		cover(socketDir)
	} else {
		cover("/run") // pcscd makes its folder, which must not appear outside
	}
	if _, err := os.Stat(usbDir); err == nil {
		cover(usbDir)
	}
	if err := errors.Join(os.Unsetenv("PCSCLITE_CSOCK_NAME"), os.Setenv(dylib.TestVariable, pcsc.LibraryName)); err != nil {
		t.Fatal(err)
	}
}
