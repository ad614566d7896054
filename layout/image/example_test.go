package image_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tkpers/tkpers/layout/image"
)

func ExampleRead() {
	img, err := image.Read(strings.NewReader(`<cardImage><ehc>
		<cardGeneration>G2_1</cardGeneration>
		<iccsn>80276881230000000001</iccsn>
		<keyDerivation>G2_ATOS</keyDerivation>
	</ehc></cardImage>`))
	if err != nil {
		log.Fatal(err)
	}
	number, err := img.Card.ICCSN()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(number, img.Card.Generation, img.KeyDerivation)
	// Output: 80276881230000000001 g2.1 G2_ATOS
}
