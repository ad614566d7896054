package tlv_test

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
)

func TestBothWays(t *testing.T) {
	for _, c := range []struct {
		tag    uint32
		length int
		header string
	}{{0x5A, 0, "5a00"}, {0x87, 127, "877f"}, {0x7F21, 216, "7f2181d8"}, {0x81, 256, "81820100"}} {
		value := bytes.Repeat([]byte{7}, c.length)
		coded := tlv.Encode(c.tag, value)
		if got := hex.EncodeToString(coded[:len(coded)-c.length]); got != c.header {
			t.Errorf("header %s, want %s", got, c.header)
		}
		o, rest, err := tlv.Next(append(coded, 1))
		if err != nil || len(rest) != 1 {
			t.Fatalf("%s: got the rest %X and %v, want one byte", c.header, rest, err)
		}
		if want := (tlv.Object{Tag: c.tag, Value: value, Raw: coded}); !reflect.DeepEqual(o, want) {
			t.Errorf("%s: got %+v, want %+v", c.header, o, want)
		}
		for cut := range len(coded) {
			if _, _, err := tlv.Next(coded[:cut]); err == nil {
				t.Errorf("%s: no error at length %d", c.header, cut)
			}
		}
	}
}
