package dylib_test

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/dylib"
	"github.com/tkpers/tkpers/writer/pcsc"
)

func TestATestLoadsNoLibraryThatReachesAReader(t *testing.T) {
	t.Setenv(dylib.TestVariable, "another")
	for _, library := range []string{pcsc.LibraryName, "ctorg32.dll", "/home/tkpers-ci/libctapi.so"} {
		const want = "a test may load only a library that it has set up"
		if err := dylib.Load(library); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", library, err, want)
		}
	}
}
