package sim

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

const (
	g2Image      = "images/EGKG2_80276883110000017222_gema5.xml"
	g21Image     = "images/EGK_80276883110000168583_gema5.xml"
	insurerImage = "images/ehc-tk-G21-ru.xml"
)

func TestPublishedImagesAreServedWhole(t *testing.T) {
	for _, name := range []string{g2Image, g21Image, insurerImage} {
		m := must(fromImage(testenv.Refdata(t, name), keys.Options{}))
		served := must(m.Card(Options{})).Content()
		for file, want := range m.Content.Files {
			if fmt.Sprint(served.Files[file]) != fmt.Sprint(want) {
				t.Errorf("%s: %s differs", name, file)
			}
		}
		if len(m.Warnings) > 0 {
			t.Errorf("%s: %q", name, m.Warnings)
		}
	}
}

// altered returns the path of a copy of a published image.
func altered(t *testing.T, name string, oldNew ...string) string {
	t.Helper()
	text := strings.NewReplacer(oldNew...).Replace(string(must(os.ReadFile(testenv.Refdata(t, name)))))
	path := filepath.Join(t.TempDir(), "altered.xml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestKeysOfAnImage(t *testing.T) {
	gd, unnamed := kdf.GD, altered(t, insurerImage, "G2_ATOS", "G2_OTHER")
	derived := func(v kdf.Variant, m *Model) bool {
		return m.Secrets.Keys == kdf.New(v).Derive(must(m.Content.ICCSN()))
	}
	own := must(fromImage(testenv.Refdata(t, g21Image), keys.Options{}))
	if got := fmt.Sprintf("%X", own.Secrets.Keys.Get(kdf.VSD128.ENC())); got != "402682C6CCD130324A1B6C7D69D8BF81" {
		t.Errorf("a <card> has the key %s", got)
	}
	if !derived(kdf.Atos, must(fromImage(testenv.Refdata(t, insurerImage), keys.Options{}))) {
		t.Error("the variant that the image names is not used")
	}
	if !derived(gd, must(fromImage(unnamed, keys.Options{Variant: &gd}))) {
		t.Error("the variant that the user names is not used")
	}
	if m := must(fromImage(unnamed, keys.Options{})); m.Secrets.Keys != (kdf.Keys{}) || !strings.Contains(fmt.Sprint(m.Warnings), "G2_OTHER") {
		t.Errorf("an unknown variant gives the warnings %q", m.Warnings)
	}
}

func TestDamagedImageIsServedWithWarnings(t *testing.T) {
	const vd, status = `name="VD">`, `name="STATUS_VD">` + "\n                        <data>"
	m := must(fromImage(altered(t, insurerImage, vd, vd+"<data>!</data>", status, status+"AAAA"), keys.Options{}))
	got := fmt.Sprint(m.Warnings)
	for _, want := range []string{"altered.xml: EF.VD could not be read: offset ", "altered.xml: EF.StatusVD has room for 25 bytes, not 28"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing in %s", want, got)
		}
	}
	if pd := must(m.Card(Options{})).Content().Files[layout.PD].Data; len(pd) != 370 || !bytes.Equal(pd, m.Content.Files[layout.PD].Data) {
		t.Errorf("EF.PD is %X", pd)
	}
}
