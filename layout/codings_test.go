package layout_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/layout"
)

func fromHex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestStatusBothWays(t *testing.T) {
	when := time.Date(2025, 4, 7, 10, 1, 58, 0, time.UTC)
	for coded, want := range map[string]layout.Status{
		// EF.StatusVD of gematik's G2.1 card.
		"30 3230323530343037313030313538 0050020000 0030000004": {Time: when, Schema: layout.VersionNumber{Major: 5, Minor: 2}, Storage: layout.VersionNumber{Major: 3, Patch: 4}},
		"31 3230323530343037313030313538 0000000000 0010000000": {Open: true, Time: when, Storage: layout.VersionNumber{Major: 1}},
		strings.Repeat("00", 25):                                {},
		"31" + strings.Repeat("00", 24):                         {Open: true},
	} {
		data := fromHex(t, coded)
		if got, err := layout.ParseStatus(data); err != nil || got != want || string(want.Bytes()) != string(data) {
			t.Errorf("%s: got %+v, %v, and back %X", coded, got, err, want.Bytes())
		}
	}
}

func TestStatusFaults(t *testing.T) {
	for coded, want := range map[string]string{
		"30": "not 1",
		"32 3230323530343037313030313538 0050020000 0030000004": "offset 0",
		"30 3230323531333037313030313538 0050020000 0030000004": "offset 1:",
		"30 3230323530343037313030313538 00500A0000 0030000004": "offset 15",
	} {
		if _, err := layout.ParseStatus(fromHex(t, coded)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", coded, err, want)
		}
	}
}

func TestStatusKeepsItsSoundFields(t *testing.T) {
	want := layout.Status{Open: true, Schema: layout.VersionNumber{Major: 5, Minor: 2}}
	got, err := layout.ParseStatus(fromHex(t, "31 3230323531333037313030313538 0050020000 FFFFFFFFFF"))
	if err == nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := layout.ParseStatus(append(want.Bytes(), 0, 0)); err != nil || got != want {
		t.Errorf("with padding: got %+v, %v", got, err)
	}
}

func TestBuffersBothWays(t *testing.T) {
	for coded, want := range map[string]layout.Buffers{
		"E0 10 02020123 02020234 02020456 02020789":   {Command: 0x123, Response: 564, SecuredCommand: 0x456, SecuredResponse: 0x789}, // gemLF_Impl_eGK 3.3.3
		"E0 11 02020809 0203008002 02020809 02020809": layout.DefaultBuffers(layout.G21),
	} {
		data := fromHex(t, coded)
		if got, err := layout.ParseATR(append(data, 0x66, 0x00)); err != nil || got != want || string(want.Bytes()) != string(data) {
			t.Errorf("%s: got %+v, %v, and back %X", coded, got, err, want.Bytes())
		}
	}
	for _, coded := range []string{"", "E0 05 0202", "E1 00", "E0 04 02020123"} {
		if got, err := layout.ParseATR(fromHex(t, coded)); err == nil {
			t.Errorf("%s: got %+v", coded, got)
		}
	}
}

func TestDetectGeneration(t *testing.T) {
	for _, g := range []layout.Generation{layout.G2, layout.G21} {
		if got := layout.DetectGeneration(layout.VersionFiles(g)); got != g {
			t.Errorf("got %v, want %v", got, g)
		}
	}
	if got := layout.DetectGeneration(map[layout.Name]layout.File{layout.Version2: {Data: fromHex(t, "EF05 C103090000")}}); got != 0 {
		t.Errorf("object system 9.0.0 is %v", got)
	}
}
