package virtual

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/writer/apdu"
)

func persisted(t *testing.T) (*Card, string) {
	t.Helper()
	card, path := newCard(t, nil), filepath.Join(t.TempDir(), "card.json")
	if err := card.Persist(path); err != nil {
		t.Fatal(err)
	}
	return card, path
}

func TestEveryChangeIsSavedBeforeTheAnswer(t *testing.T) {
	card, path := persisted(t)
	saved := func(to apdu.Transport, line string) {
		t.Helper()
		talk(t, to, line)
		loaded, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(loaded.Content(), card.Content()) || !bytes.Equal(must(json.Marshal(loaded.state())), must(json.Marshal(card.state()))) {
			t.Fatalf("after %s the file holds another card", line)
		}
	}
	saved(card, selectHCA)
	saved(card, "00200001 08 26654321FFFFFFFF > 63C2")
	saved(card, rightHome)
	vsd := open(t, card, kdf.VSD256)
	for _, line := range []string{"00D68100 01 FF > 9000", "000E0002 > 9000", "800E0000 > 9000", selectHCA} {
		saved(vsd, line)
	}
	cms := open(t, card, kdf.CMS128)
	saved(cms, "00040000 > 9000")
	saved(cms, "00440000 > 9000")
	testenv.CheckOwnerAlone(t, path)
}

func TestNoAnswerWhileAChangeIsUnsaved(t *testing.T) {
	card, path := persisted(t)
	talk(t, card, selectHCA)
	if err := os.RemoveAll(filepath.Dir(path)); err != nil {
		t.Fatal(err)
	}
	for _, command := range []apdu.Command{apdu.UpdateBinary(0x1C, 0, []byte{7}), apdu.ReadBinary(0x1C, 0, 1)} {
		if got, err := apdu.Exchange(card, command); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("INS %02X gave %v, %v", command.INS, got, err)
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	_, path := persisted(t)
	if _, err := Load(path + ".absent"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, to, want string }{
		{`"format": 1`, `"format": 3`, "use a newer tkpers"},
		{`"format": 1,`, ``, "no format version"},
		{`"pin_tries": 3`, `"pin_tries": -1`, "pin_tries"},
		{`"0191030405"`, `"019"`, "damaged"},
		{`"EF.GDO"`, `"EF.Other"`, "needs an ICCSN"},
		{`"SK.VSD.AES128.ENC": "`, `"SK.VSD.AES128.ENC": "00`, "not 17"},
		{`"pin_tries"`, `"pins_switched_on": ["PIN.CH"], "pin_tries"`, "not a PIN that can be switched on"},
		{`"pin_tries"`, `"private_keys": {"EF.C.CH.AUT.E256": "00"}, "pin_tries"`, "PrK.CH.AUT.E256"},
		{`"pin_tries"`, `"trust_anchor": {"name": "00"}, "pin_tries"`, "a name of 8 bytes"},
		{`"pin_tries"`, `"trust_anchor": {"name": "0000000000000000", "flags": "00000000000000"}, "pin_tries"`, "not a point"},
		{"\n}", "", "damaged"},
	} {
		if err := os.WriteFile(path, []byte(strings.Replace(string(text), c.from, c.to, 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q for %q: got %v, want %q and the path", c.to, c.from, err, c.want)
		}
	}
}
