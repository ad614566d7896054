package channel_test

import (
	"crypto/rand"
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/virtual"
)

func ExampleOpen() {
	number, err := iccsn.Parse("80276881230000000001")
	if err != nil {
		log.Fatal(err)
	}
	keys := kdf.New(kdf.Gematik).Derive(number)
	files := map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(number)}}
	card, err := virtual.New(layout.Card{Generation: layout.G21, Files: files}, layout.Secrets{Keys: keys})
	if err != nil {
		log.Fatal(err)
	}

	enc, mac, _ := keys.Pair(kdf.CMS256)
	secured, err := channel.Open(card, number, kdf.CMS256, enc, mac, rand.Reader)
	if err != nil {
		log.Fatal(err)
	}
	selectHCA := apdu.Select(layout.DFHCA.AID())
	for _, command := range []apdu.Command{selectHCA, apdu.Deactivate(), selectHCA} {
		response, err := apdu.Exchange(secured, command)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(response.Status)
	}
	// Output:
	// 9000 (success)
	// 9000 (success)
	// 6283 (the file or application is deactivated)
}
