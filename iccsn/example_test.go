package iccsn_test

import (
	"fmt"
	"log"

	"github.com/tkpers/tkpers/iccsn"
)

func ExampleNew() {
	issuer, err := iccsn.ParseIssuer("00123")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(iccsn.New(issuer.Test(), 42))
	// Output: 80276881230000000042 <nil>
}

func ExampleParse() {
	card, err := iccsn.Parse("80276883110761400005")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(card.Issuer(), card.Serial(), card.IsTest())
	// Output: 88311 761400005 true
}
