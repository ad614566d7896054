package dylib

import (
	"encoding/base64"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

// sample copies one of the programs with which Go tests its own readers of headers.
func sample(t *testing.T, name string) string {
	t.Helper()
	root := strings.TrimSpace(string(testenv.Run(t, nil, "go", "env", "GOROOT")))
	content, err := os.ReadFile(filepath.Join(root, "src", "debug", name))
	if err != nil {
		t.Skipf("this Go comes without its test data: %v", err)
	}
	if strings.HasSuffix(name, ".base64") {
		if content, err = base64.StdEncoding.DecodeString(string(content)); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), TestMark+"library")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestALibraryOfAnotherPlatformIsNamed(t *testing.T) {
	const windows32, windows64 = "pe/testdata/gcc-386-mingw-exec", "pe/testdata/gcc-amd64-mingw-exec"
	for _, c := range []struct {
		file string
		own  platform
		want string // empty if the file is not refused
	}{
		{windows32, platform{"windows", "amd64"}, "32-bit Windows (386), and this tkpers for 64-bit Windows (amd64): use the tkpers from the download for windows_386"},
		{windows64, platform{"windows", "386"}, "download for windows_amd64"},
		{windows32, platform{"windows", "386"}, ""},
		{windows64, platform{"linux", "amd64"}, "(amd64): ask the library's maker for one for 64-bit Linux"},
		{"elf/testdata/gcc-386-freebsd-exec", platform{"linux", "amd64"}, "32-bit Linux (386), and this tkpers for 64-bit Linux (amd64): ask"},
		{"elf/testdata/gcc-amd64-linux-exec", platform{"linux", "arm64"}, "(arm64): ask"},
		{"macho/testdata/gcc-amd64-darwin-exec.base64", platform{"darwin", "arm64"}, "download for darwin_amd64"},
		{"macho/testdata/fat-gcc-386-amd64-darwin-exec.base64", platform{"darwin", "amd64"}, ""},
		{"macho/testdata/fat-gcc-386-amd64-darwin-exec.base64", platform{"darwin", "arm64"}, "download for darwin_amd64"},
		{"pe/testdata/hello.c", platform{"windows", "amd64"}, ""},
	} {
		err := checkPlatform(sample(t, c.file), c.own)
		if refused := errors.Is(err, ErrPlatform); refused != (c.want != "") || refused && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s on %v: got %v, want %q", c.file, c.own, err, c.want)
		}
	}
}

func TestLoadReadsTheHeader(t *testing.T) {
	if err := Load(sample(t, "elf/testdata/gcc-386-freebsd-exec")); !errors.Is(err, ErrPlatform) {
		t.Errorf("got %v, want ErrPlatform", err)
	}
}

func TestAdviceNamesTheDownloadsThatExist(t *testing.T) {
	targets, err := os.ReadFile("../../../.ci/targets")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range shipped {
		got = append(got, p.system+"/"+p.processor)
	}
	if want := strings.Fields(string(targets)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
