package kvnr_test

import (
	"fmt"
	"log"

	"github.com/tkpers/tkpers/kvnr"
)

func ExampleParse() {
	_, err := kvnr.Parse("A123456789")
	fmt.Println(err)
	// Output: wrong check digit: A12345678 must be followed by 0
}

func ExampleComplete() {
	fmt.Println(kvnr.Complete("X11063949"))
	// Output: X110639491 <nil>
}

func ExampleSequence() {
	sequence, err := kvnr.NewSequence("X11")
	if err != nil {
		log.Fatal(err)
	}
	for range 2 {
		number, err := sequence.Next()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(number)
	}
	// Output:
	// X110001005
	// X110001017
}

func ExampleSearchRanges() {
	fmt.Println(kvnr.SearchRanges("wuerttemberg"))
	// Output: [{A0105 AOK AOK Baden-Württemberg}]
}
