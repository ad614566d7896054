package dylib_test

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/dylib"
)

func TestLoad(t *testing.T) {
	t.Setenv(dylib.TestVariable, "libc.so.6")
	var strlen func(string) uintptr
	if err := dylib.Load("libc.so.6", dylib.Func("strlen", &strlen)); err != nil {
		t.Fatal(err)
	}
	if n := strlen("Karte"); n != 5 {
		t.Errorf("strlen = %d, want 5", n)
	}
}

func TestLoadNamesWhatIsMissing(t *testing.T) {
	t.Setenv(dylib.TestVariable, "libc.so.6")
	var fn func()
	for library, want := range map[string]string{
		"libtkpers-absent.so": "libtkpers-absent.so",
		"libc.so.6":           "libc.so.6 has no function tkpers_absent",
	} {
		err := dylib.Load(library, dylib.Func("tkpers_absent", &fn))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", library, err, want)
		}
	}
}
