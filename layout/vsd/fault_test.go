package vsd_test

import (
	"errors"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestEachFaultNamesItsDocument(t *testing.T) {
	// Both pairs of offsets point past the end, and the other files are absent.
	card := layout.Card{Files: map[layout.Name]layout.File{layout.VD: {Data: []byte{0, 8, 0, 9, 0, 10, 0, 11}}}}
	_, err := vsd.Read(card)
	var joined interface{ Unwrap() []error }
	want := []layout.Name{layout.PD, layout.VD, layout.GVD}
	if !errors.As(err, &joined) || len(joined.Unwrap()) != len(want) {
		t.Fatalf("got %v", err)
	}
	for i, err := range joined.Unwrap() {
		if fault := new(vsd.DocumentError); !errors.As(err, &fault) || fault.Document != want[i] {
			t.Errorf("%v is not a fault of %s", err, want[i])
		}
	}
}
