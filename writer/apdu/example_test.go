package apdu_test

import (
	"fmt"

	"github.com/tkpers/tkpers/writer/apdu"
)

// fixedCard gives the same response to every command.
type fixedCard []byte

func (c fixedCard) Transmit([]byte) ([]byte, error) { return c, nil }

func ExampleExchange() {
	card := fixedCard{0x01, 0x91, 0x62, 0x82}
	command := apdu.ReadBinary(0x01, 0, 4)
	response, err := apdu.Exchange(card, command)
	fmt.Printf("% X\n", command.Bytes())
	fmt.Printf("% X, %v, %v\n", response.Data, response.Status, err)
	// Output:
	// 00 B0 81 00 04
	// 01 91, 6282 (end of file reached), <nil>
}
