package tlv_test

import (
	"bytes"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
)

func FuzzSplit(f *testing.F) {
	f.Add([]byte("\x5A\x01\x07\x7F\x21\x81\x02\x01\x00"))
	f.Add([]byte("\x5F\x81\x82\x03\x83\x00\x00\x01\x07"))
	f.Fuzz(func(t *testing.T, data []byte) {
		objects, err := tlv.Split(data)
		if err != nil {
			return
		}
		var joined []byte
		for _, o := range objects {
			joined = append(joined, o.Raw...)
			coded := tlv.Encode(o.Tag, o.Value)
			back, rest, err := tlv.Next(coded)
			if err != nil || len(rest) > 0 {
				t.Fatalf("%X: got the rest %X and %v, want neither", coded, rest, err)
			}
			if back.Tag != o.Tag || !bytes.Equal(back.Value, o.Value) {
				t.Errorf("got %+v, want %+v", back, o)
			}
			if len(coded) > len(o.Raw) {
				t.Errorf("%X is encoded longer, as %X", o.Raw, coded)
			}
		}
		if !bytes.Equal(joined, data) {
			t.Errorf("the objects of %X make %X", data, joined)
		}
	})
}
