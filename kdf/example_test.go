package kdf_test

import (
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
)

func ExampleDeriver_Derive() {
	card, err := iccsn.Parse("80276883110761400005")
	if err != nil {
		log.Fatal(err)
	}
	keys := kdf.New(kdf.Gematik).Derive(card)
	for _, name := range []kdf.Name{kdf.VSD128.ENC(), kdf.VSD128.MAC()} {
		fmt.Printf("%v = %X\n", name, keys.Get(name))
	}
	// Output:
	// SK.VSD.AES128.ENC = 9C4C1D0B98F1779376AC9F3C5ACA02CE
	// SK.VSD.AES128.MAC = 96FD00847B158C557662AF0E324299FC
}
