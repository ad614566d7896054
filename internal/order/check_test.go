package order

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout/vsd"
)

// Values within their limits hardly ever overflow a file, so the town is too long.
func TestFileTooLargeIsBlamedOnItsLongestValue(t *testing.T) {
	random, town := rand.New(rand.NewPCG(1, 2)), make([]byte, 2000)
	for i := range town {
		town[i] = byte('a' + random.IntN(26))
	}
	data := vsd.Data{Vorname: "Anna", Ort: string(town), KostentraegerName: strings.Repeat("x", 3000)}
	err := vsd.Fits(&data, vsd.Options{})
	if err == nil {
		t.Fatal("the data fit")
	}
	o := &Order{position: map[*Column]int{columnOf(vsd.Ort): 2}}
	if f := o.vsdFault(7, &data, err); f.Kind != TooLarge || f.Row != 7 || f.Letter != "C" || !strings.Contains(f.Cause, "EF.PD") {
		t.Errorf("got %v", f)
	}
}
