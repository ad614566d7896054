package keys_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
)

// The halves of the published master key of variant 1.
const low, high = "000102030405060708090A0B0C0D0E0F", "101112131415161718191A1B1C1D1E1F"

func load(t *testing.T, text string) (*keys.Masters, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "masters.txt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return keys.LoadMasters(path, option.MasterKeys)
}

func TestWaysToWriteAMasterKey(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("MK=" + low + high + "\r\n")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		low + high,
		"\uFEFF# ours\r\n\r\nmk = '" + strings.ToLower(low+" "+high) + "' # 2026\r\n",
		"MK.VSD.AES128.MAC=" + low + high + "; MK=" + low + high,
		utf16,
	} {
		masters, err := load(t, text)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		derivers, err := masters.Derivers()
		if err != nil || len(derivers) != 2 {
			t.Fatalf("%q: %d variants fit, want gematik and gd: %v", text, len(derivers), err)
		}
		if err := keys.CheckValuesOf(kdf.New(kdf.Gematik)).Match(derivers[0]); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestARefusalShowsNoKey(t *testing.T) {
	for text, want := range map[string]string{
		"# none":                           "holds no master key",
		"\nMK = " + low + high[1:]:         "line 2: write a master key as",
		"MK = " + low + "G" + high[1:]:     "32 or 64 hex digits",
		low + "\n" + high:                  "line 2: MK is given twice",
		low + " = " + high:                 "a master key is named MK",
		"SK.CMS.AES128.ENC = " + low:       "belongs to " + string(option.Keys),
		"MK.CMS.AES128.ENC = " + low:       "lacks MK.CMS.AES128.MAC",
		strings.Repeat(low+high+"\n", 2e3): "more than 65536 bytes",
	} {
		_, errFile := load(t, text)
		if !strings.Contains(fmt.Sprint(errFile), want) {
			t.Errorf("%.80q: got %v, want %s", text, errFile, want)
		}
		_, errVariable := keys.ParseMasters(text, "a variable")
		if both := fmt.Sprint(errFile, errVariable); errVariable == nil || strings.Contains(both, low[8:16]) || strings.Contains(both, high[8:16]) {
			t.Errorf("%.80q: got %s", text, both)
		}
	}
}
