package write_test

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
)

func TestAProgramInThisFolderIsNamedWithItsPath(t *testing.T) {
	name, want := "next.sh", "./next.sh"
	if runtime.GOOS == "windows" {
		name, want = "next.bat", `.\next.bat`
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile(name, []byte("exit\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{name, name + " 3"} {
		if _, err := write.FindProgram(line, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a hint at %s", line, err, want)
		}
	}
	if _, err := write.FindProgram(want+" 3", nil, nil); err != nil {
		t.Errorf("%s: got %v, want the program", want, err)
	}
}
