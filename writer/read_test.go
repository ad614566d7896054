package writer_test

import (
	"fmt"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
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
	got, err := writer.Read(chip(oldContent(true)))
	if err != nil || !got.Locked || got.Files[layout.PD].Unreadable == "" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func ExampleSession_Write() {
	card := chip(oldContent(false)) // or a card in a reader, from package pcsc

	session, err := writer.Open(card)
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := session.Write(writer.Job{Target: newContent(false), Keys: &keys})
	fmt.Println(session.ICCSN(), result.Written, err)
	// Output: 80276881230000000001 [EF.PD EF.VD EF.GVD EF.StatusVD] <nil>
}
