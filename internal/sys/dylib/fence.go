package dylib

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
)

// Every reader and terminal is reached through a library that [Load] loads. So
// this is where tkpers's own tests are kept from the cards on a developer's
// desk, on every system. The program, and other modules' tests, are not affected.
const (
	// TestMark is in the file name of a library that a test has made up.
	TestMark = "tkpers-"
	// TestVariable names the one library of the system's that a test may load,
	// since it has set up all that the library can reach.
	TestVariable = "TKPERS_TEST_LIBRARY"
)

// keepTestsFrom refuses a library that the running test has not set up.
func keepTestsFrom(library string) error {
	name := filepath.Base(library)
	if !inOwnTest() || strings.Contains(name, TestMark) || name == os.Getenv(TestVariable) { //nolint:forbidigo // only a test gets this far
		return nil
	}
	return report.Errorf("%s: a test may load only a library that it has set up", library)
}

// inOwnTest reports whether this is a test binary of this module. The tests of
// the commands start theirs as "tkpers", so it holds in those processes too.
func inOwnTest() bool {
	build, ok := debug.ReadBuildInfo()
	return testing.Testing() && ok && build.Main.Path == "github.com/tkpers/tkpers"
}
