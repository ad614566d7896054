package apdu_test

import (
	"bytes"
	"testing"

	"github.com/tkpers/tkpers/writer/apdu"
)

func FuzzParseResponse(f *testing.F) {
	f.Add([]byte{0x5A, 0x00, 0x90, 0x00})
	f.Add([]byte{0x63, 0xC2})
	f.Fuzz(func(t *testing.T, b []byte) {
		response, err := apdu.ParseResponse(b)
		if (err != nil) != (len(b) < 2) || err == nil && !bytes.Equal(response.Bytes(), b) {
			t.Errorf("%X comes back as %X, %v", b, response.Bytes(), err)
		}
	})
}
