package pcsc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// Wait for a card in the first reader, and read its EF.GDO.
func Example() {
	must := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	service, err := pcsc.Open()
	must(err)
	defer service.Close()

	readers, err := service.Readers()
	must(err)
	reader := readers[0]
	for !reader.Present {
		reader, err = service.Wait(context.Background(), reader)
		must(err)
	}

	card, err := service.Connect(reader.Name)
	must(err)
	defer card.Close()
	must(card.Begin())
	response, err := apdu.Exchange(card, apdu.ReadBinary(0x02, 0, apdu.WildcardShort))
	must(err)
	fmt.Printf("%X\n", response.Bytes())
}
