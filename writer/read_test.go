package writer_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestRead(t *testing.T) {
	small := layout.Buffers{Command: 261, Response: 66, SecuredCommand: 261, SecuredResponse: 66}
	for _, want := range []layout.Card{oldContent(false), with(newContent(false), layout.ATR, small.Bytes())} {
		got, err := writer.Read(chip(want))
		if err != nil || got.Generation != layout.G21 || got.Locked || !sameFiles(got, want, layout.GDO, layout.PD, layout.VD, layout.StatusVD) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestReadOfALockedCard(t *testing.T) {
	got := must(writer.Read(chip(oldContent(true))))
	if !got.Locked {
		t.Error("the card is not shown as locked")
	}
	if _, err := got.Data(layout.PD); !errors.Is(err, apdu.FileDeactivated) {
		t.Errorf("EF.PD: got %v, want %v", err, apdu.FileDeactivated)
	}
}

func TestDataGivesTheStatusWordOfARefusal(t *testing.T) {
	for _, c := range []struct {
		name      string
		ins       byte
		status    apdu.Status
		protected bool
	}{
		{"a file that wants a right", apdu.InsReadBinary, apdu.SecurityStatusNotSatisfied, true},
		{"a damaged file", apdu.InsReadBinary, apdu.MemoryFailure, false},
		{"a refused folder", apdu.InsSelect, apdu.SecurityStatusNotSatisfied, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			card, refusing := chip(newContent(false)), false
			s := must(writer.Open(transportFunc(func(command []byte) ([]byte, error) {
				if refusing && command[1] == c.ins {
					return apdu.Response{Status: c.status}.Bytes(), nil
				}
				return card.Transmit(command)
			})))
			refusing = true
			read := must(s.ReadFiles(layout.PD))
			var got apdu.Status
			if _, err := read.Data(layout.PD); !errors.As(err, &got) || got != c.status {
				t.Errorf("got %v, want %v", err, c.status)
			}
			if got := writer.Protected(read.Files[layout.PD]); got != c.protected {
				t.Errorf("Protected is %v, want %v", got, c.protected)
			}
		})
	}
}

func TestReadFilesRefusesANameOutsideTheTable(t *testing.T) {
	card := &wire{Transport: chip(newContent(false))}
	s := must(writer.Open(card))
	sent := card.sent
	for _, name := range []layout.Name{"EF.Other", ""} {
		if _, err := s.ReadFiles(layout.PD, name); err == nil {
			t.Errorf("%q: got no error", name)
		}
	}
	if card.sent != sent {
		t.Errorf("sent %d commands, want none", card.sent-sent)
	}
	for _, name := range []layout.Name{layout.PD, "EF.Other", ""} {
		if _, stored := must(s.ReadFiles()).Files[name]; stored {
			t.Errorf("%q was stored", name)
		}
	}
}

func TestAFileStaysProtectedThroughJSON(t *testing.T) {
	var file layout.File
	stored, err := json.Marshal(layout.UnreadableFile(apdu.SecurityStatusNotSatisfied))
	if err := errors.Join(err, json.Unmarshal(stored, &file)); err != nil {
		t.Fatal(err)
	}
	if !writer.Protected(file) {
		t.Errorf("%s is not protected", stored)
	}
}
