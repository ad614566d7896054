package writer_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestPINOpensTheGVD(t *testing.T) {
	want := newContent(false)
	s := must(writer.Inspect(chip(want)))
	if gvd := must(s.ReadAll()).Files[layout.GVD]; !writer.Protected(gvd) {
		t.Errorf("without the PIN: %+v", gvd)
	}
	if err := s.VerifyPIN(layout.MRPINHome, layout.TestPIN); err != nil {
		t.Fatal(err)
	}
	if !sameFiles(must(s.ReadVSD()), want, vsdFiles...) {
		t.Error("the VSD differ")
	}
}

func TestWrongPINsNeverBlockACard(t *testing.T) {
	card := chip(newContent(false))
	for _, want := range [][2]error{
		{writer.ErrWrongPIN, writer.ErrPINTried},
		{writer.ErrWrongPIN, writer.ErrPINTried},
		{writer.ErrLastTry, writer.ErrLastTry},
	} {
		s := must(writer.Open(card))
		for i, pin := range []string{"999999", layout.TestPIN} {
			if err := s.VerifyPIN(layout.MRPINHome, pin); !errors.Is(err, want[i]) {
				t.Fatalf("%s: got %v, want %v", pin, err, want[i])
			}
		}
	}
	if r := must(apdu.Exchange(card, apdu.GetPINStatus(byte(layout.MRPINHome)))); r.Status != 0x63C1 {
		t.Errorf("the card says %v, want one try left", r.Status)
	}
}

func TestPINErrorGivesTheTriesLeft(t *testing.T) {
	card := chip(newContent(false))
	for i, want := range []int{2, 1, 1} {
		err := must(writer.Open(card)).VerifyPIN(layout.MRPINHome, "999999")
		var refused writer.PINError
		if !errors.As(err, &refused) || refused.TriesLeft() != want {
			t.Errorf("try %d: got %v, want %d tries left", i+1, err, want)
		}
		if errors.Is(err, writer.ErrPINBlocked) {
			t.Errorf("try %d: %q counts as a blocked PIN", i+1, err)
		}
	}
}

func TestPINIsSentOnlyWithTriesToSpare(t *testing.T) {
	for status, want := range map[apdu.Status]error{
		0x63C0: writer.ErrPINBlocked, 0x63C1: writer.ErrLastTry, 0x62C1: writer.ErrTransportPIN,
		0x6983: writer.ErrPINBlocked, 0x62C7: writer.ErrTransportPIN,
		0x62D0: writer.ErrPINNotNeeded, 0x9000: writer.ErrPINNotNeeded, 0x6D00: apdu.InstructionNotSupported,
	} {
		card := chip(newContent(false))
		s := must(writer.Open(transportFunc(func(command []byte) ([]byte, error) {
			if command[1] != apdu.InsVerify {
				return card.Transmit(command)
			}
			if !bytes.Equal(command, []byte{0x80, 0x20, 0x00, 0x02}) {
				t.Errorf("%v: sent %X", status, command)
			}
			return apdu.Response{Status: status}.Bytes(), nil
		})))
		err := s.VerifyPIN(layout.MRPINHome, layout.TestPIN)
		if !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", status, err, want)
		}
		if got, want := s.SwitchedOff(layout.MRPINHome), status == apdu.PasswordDisabled; got != want {
			t.Errorf("%v: switched off is %t, want %t", status, got, want)
		}
		if !errors.Is(want, writer.ErrPINNotNeeded) && !errors.Is(err, status) {
			t.Errorf("%v: the error %q does not wrap the status word", status, err)
		}
	}
}
