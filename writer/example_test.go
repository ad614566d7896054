package writer_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func ExampleSession_Write() {
	number, err := iccsn.Parse("80276881230000000001")
	if err != nil {
		log.Fatal(err)
	}
	keys := kdf.New(kdf.Gematik).Derive(number)
	empty := layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(number)}}}
	card, err := virtual.New(empty, layout.Secrets{Keys: keys}) // or a card in a reader, from package pcsc
	if err != nil {
		log.Fatal(err)
	}

	// The writer takes any bytes. Package layout/vsd makes those of a real card.
	target := layout.Card{Files: map[layout.Name]layout.File{
		layout.PD:       {Data: []byte("personal data")},
		layout.VD:       {Data: []byte("insurance data")},
		layout.GVD:      {Data: []byte("protected data")},
		layout.StatusVD: {Data: []byte{layout.StatusClosed}},
	}}
	session, err := writer.Open(card)
	if err != nil {
		log.Fatal(err)
	}
	result, err := session.Write(writer.Job{Target: target, Keys: &keys})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(session.ICCSN(), result.Written)
	// Output: 80276881230000000001 [EF.PD EF.VD EF.GVD EF.StatusVD]
}

// A refusal keeps the card's status word, and that of a PIN the tries left.
func ExampleSession_VerifyPIN() {
	number, err := iccsn.Parse("80276881230000000001")
	if err != nil {
		log.Fatal(err)
	}
	content := layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(number)}}}
	card, err := virtual.New(content, layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK})
	if err != nil {
		log.Fatal(err)
	}
	session, err := writer.Open(card)
	if err != nil {
		log.Fatal(err)
	}

	var refused writer.PINError
	if err := session.VerifyPIN(layout.MRPINHome, "999999"); errors.As(err, &refused) {
		fmt.Println("tries left:", refused.TriesLeft())
	}
	read, err := session.ReadFiles(layout.GVD)
	if err != nil {
		log.Fatal(err)
	}
	var status apdu.Status
	if _, err := read.Data(layout.GVD); errors.As(err, &status) {
		fmt.Println("EF.GVD:", status)
	}
	// Output:
	// tries left: 2
	// EF.GVD: 6982 (access rule not met)
}
