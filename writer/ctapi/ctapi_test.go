package ctapi_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv/ctlib"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/ctapi"
)

func unhex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// The steps are those of gemLF_Impl_eGK Annex B1, without the packed documents.
func TestAnnexB1(t *testing.T) {
	steps := []ctlib.Step{
		ctlib.Ask("00 A4 04 0C 07 D2 76 00 01 44 80 00", "90 00"),
		ctlib.Ask("00 B0 9D 00 00", "E0 10 02 02 02 48 02 02 02 48 02 02 02 48 02 02 02 48 66 0E 46 0C 05 44 45 47 2B 44 1A B4 00 01 03 00 90 00"),
		ctlib.Ask("00 B0 82 00 00", "5A 0A 80 27 68 81 03 00 00 01 00 33 90 00"),
		ctlib.Ask("00 B2 01 84 00", "00 20 02 00 01 90 00"),
		ctlib.Ask("00 B2 02 04 00", "00 20 02 00 01 90 00"),
		ctlib.Ask("00 B2 03 04 00", "00 10 07 00 00 90 00"),
		ctlib.Ask("00 A4 04 0C 06 D2 76 00 00 01 02", "90 00"),
		ctlib.Ask("00 B0 8C 00 19", "30 32 30 30 39 30 37 31 30 31 34 34 34 34 31 00 50 01 00 00 00 00 00 00 00 90 00"),
		ctlib.Ask("00 B0 81 00 02", "01 6F 90 00"),
	}
	library := ctlib.Build(t)
	library.Play(t, 1, ctlib.Stationary("9001", steps...), func() {
		err := ctapi.With(t.Context(), string(library), ctapi.DefaultPort, func(c *ctapi.Card) error {
			if c.Mobile || c.Synchronous {
				t.Errorf("got %+v, want a chip in a stationary terminal", c)
			}
			for _, s := range steps {
				if got, err := c.Transmit(unhex(t, s.Command)); err != nil || !bytes.Equal(got, unhex(t, s.Answer)) {
					t.Errorf("%s: got %X, %v", s.Command, got, err)
				}
			}
			if c.Acknowledge() == nil {
				t.Error("a stationary terminal's card was acknowledged")
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	})
}

func TestFailuresEjectAndClose(t *testing.T) {
	library := ctlib.Build(t)
	const erase = "00 0E 00 00"
	for name, c := range map[string]struct {
		steps []ctlib.Step
		want  error
	}{
		"no card":       {ctlib.Stationary("6200"), ctapi.ErrNoCard},
		"no record":     {ctlib.Mobile("6200"), ctapi.ErrNoRecord},
		"locked early":  {ctlib.Mobile("6900"), ctapi.ErrLocked},
		"locked":        {ctlib.Mobile("9001", ctlib.Ask(erase, "6900")), ctapi.ErrLocked},
		"refused":       {ctlib.Mobile("9001", ctlib.Ask(erase, "6581")), apdu.MemoryFailure},
		"no status":     {ctlib.Mobile("9001", ctlib.Ask(erase, "90")), apdu.ErrRemoved},
		"cable":         {ctlib.Mobile("9001", ctlib.Step{Command: erase, Code: -10}), ctapi.ErrTransmission},
		"reset failure": {[]ctlib.Step{{To: ctlib.Terminal, Command: "20 11 00 00 00", Code: -128}}, ctapi.ErrHTSI},
	} {
		library.Play(t, 3, c.steps, func() {
			if err := ctapi.With(t.Context(), string(library), 3, (*ctapi.Card).Acknowledge); !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", name, err, c.want)
			}
		})
	}

	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	library.Play(t, 0, ctlib.Mobile("9000"), func() {
		if err := ctapi.With(ctx, string(library), 0, (*ctapi.Card).Acknowledge); !errors.Is(err, context.Canceled) {
			t.Errorf("after an interrupt: got %v", err)
		}
	})
	if err := ctapi.With(t.Context(), string(library), 257, nil); !errors.Is(err, ctapi.ErrTerminal) {
		t.Errorf("a port without a terminal: got %v", err)
	}
}
