package virtual_test

import (
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func ExampleNew() {
	number, err := iccsn.Parse("80276881230000000001")
	if err != nil {
		log.Fatal(err)
	}
	content := layout.Card{
		Generation: layout.G21,
		Files:      map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(number)}},
	}
	card, err := virtual.New(content, layout.Secrets{})
	if err != nil {
		log.Fatal(err)
	}
	gdo, _ := layout.Lookup(layout.G21, layout.GDO)
	for _, command := range []apdu.Command{apdu.ReadBinary(gdo.SFI, 0, gdo.Size), apdu.UpdateBinary(gdo.SFI, 0, []byte{0})} {
		response, err := apdu.Exchange(card, command)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("[%X] %v\n", response.Data, response.Status)
	}
	// Output:
	// [5A0A80276881230000000001] 9000 (success)
	// [] 6982 (access rule not met)
}
