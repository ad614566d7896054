package order

import (
	"fmt"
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
	h := &header{position: map[*Column]int{columnOf(vsd.Ort): 2}}
	f := h.vsdFault(7, &data, err)
	if got, want := fmt.Sprint(f.Kind, " ", f.Letter, f.Row), "too-large C7"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if !strings.Contains(f.Cause.String(), "EF.PD") {
		t.Errorf("the cause %q does not name EF.PD", f.Cause)
	}
}
