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

func TestPINIsSentOnlyWithTriesToSpare(t *testing.T) {
	for status, want := range map[apdu.Status]error{
		0x63C0: writer.ErrPINBlocked, 0x63C1: writer.ErrLastTry, 0x62C1: writer.ErrTransportPIN,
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
		if err := s.VerifyPIN(layout.MRPINHome, layout.TestPIN); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", status, err, want)
		}
	}
}
