package build

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestNamedFilesStayInAllowedFolders(t *testing.T) {
	top := t.TempDir()
	inside, outside := write(t, filepath.Join(top, "order", "photos", "a.png"), portrait(3, 4)), write(t, filepath.Join(top, "order2", "b.png"), portrait(4, 3))
	must(0, os.Truncate(write(t, filepath.Join(top, "order", "large.png"), ""), 128<<20+1))
	for link, target := range map[string]string{"in.png": inside, "out.png": outside, "away": filepath.Dir(outside)} {
		testenv.Symlink(t, target, filepath.Join(top, "order", link))
	}
	const refused = "outside the order's folder"
	for name, want := range map[string]string{
		"photos/a.png": "", `photos\a.png`: "", inside: "", "in.png": "",
		"../order2/b.png": refused, outside: refused, "out.png": refused, "away/b.png": refused,
		"large.png": "128 MiB", "photos": "not a plain file", "none.png": "no file",
	} {
		options := Options{Order: write(t, filepath.Join(top, "order", "order.csv"), header+";Foto\n"+person+";"+name), Settings: flags}
		faults := must(Check(t.Context(), options, report.UI{})).Faults
		if want == "" && len(faults) > 0 || want != "" && (len(faults) != 1 || !strings.Contains(faults[0].Cause.String(), want)) {
			t.Errorf("%s: got %v, want %q", name, faults, want)
		}
		if want == refused {
			options.Settings.AllowFiles = []string{filepath.Dir(outside)}
			built(t, options.Order, options.Settings)
		}
	}
}
