package doctor

import (
	"fmt"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// A Reader is a PC/SC reader and the state of its card.
type Reader struct {
	Name string `json:"reader"`
	// Card is "none", "present", "in use" or "mute".
	Card string     `json:"card"`
	ATR  layout.Hex `json:"atr"`
}

// ReaderHeader names the cells of a [Reader].
var ReaderHeader = []string{"reader", "card", "atr"}

// Cells returns the reader as a row.
func (r Reader) Cells() []string { return []string{r.Name, r.Card, fmt.Sprintf("%X", []byte(r.ATR))} }

// Readers lists the readers. It sends no command to any card.
func Readers() ([]Reader, error) {
	service, err := pcsc.Open()
	if err != nil {
		return nil, err
	}
	defer service.Close()
	found, err := service.Readers()
	var list []Reader
	for _, r := range found {
		list = append(list, Reader{r.Name, cardState(r), r.ATR})
	}
	return list, err
}

func cardState(r pcsc.Reader) string {
	switch {
	case !r.Present:
		return "none"
	case r.Mute:
		return "mute"
	case r.InUse:
		return "in use"
	}
	return "present"
}
