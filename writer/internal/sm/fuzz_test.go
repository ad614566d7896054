package sm

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/writer/apdu"
)

// FuzzUnwrap gives the bytes to each parser. No fuzzer guesses a MAC, so they
// are also given a true one, which leads to the code behind the check.
func FuzzUnwrap(f *testing.F) {
	for _, encipher := range []bool{false, true} {
		secured := anySession(f).WrapResponse(apdu.Response{Data: []byte("data"), Status: apdu.OK}, encipher).Data
		f.Add(secured[:len(secured)-objectSize(macSize)])
	}
	f.Add([]byte{0, 0xD6, 0, 0, 1, 7, 0})
	f.Add([]byte{tagClear, 1, 7, tagLe, 2, 0, 0})
	f.Add(make([]byte, SealedSize-macSize))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := anySession(t).UnwrapResponse(data); err == nil {
			t.Errorf("%X passes without a true MAC", data)
		}
		if r, err := anySession(t).UnwrapResponse(withMAC(t, nil, data)); err == nil {
			back, err := anySession(t).UnwrapResponse(anySession(t).WrapResponse(r, true).Data)
			if err != nil || !bytes.Equal(back.Bytes(), r.Bytes()) || len(r.Bytes()) > len(data) {
				t.Errorf("the response %X became %X, %v", r.Bytes(), back.Bytes(), err)
			}
		}

		outer := apdu.Command{CLA: ClaSecured, INS: 0xB0, Ne: apdu.WildcardExtended}
		outer.Data = withMAC(t, header(outer), data)
		if c, err := anySession(t).UnwrapCommand(outer); err == nil {
			wantCommandBack(t, c)
		}
		if c, err := ParseCommand(data); err == nil && c.CLA&ClaSecured == 0 {
			wantCommandBack(t, c)
		}

		keys := anySession(t).keys
		sealed := slices.Concat(data, keys.sum(data))
		if token, err := keys.Unseal(sealed); (err == nil) != bytes.Equal(keys.Seal(token), sealed) {
			t.Errorf("the token %X became %X, %v", sealed, keys.Seal(token), err)
		}
	})
}

// withMAC returns the objects as the first message of [anySession].
func withMAC(t *testing.T, header, objects []byte) []byte {
	s := anySession(t)
	counter, _ := s.next()
	return slices.Concat(objects, tlv.Encode(tagMAC, s.keys.sum(counter, macHeader(header, objects), objects)))
}

func wantCommandBack(t *testing.T, c Command) {
	back, err := anySession(t).UnwrapCommand(anySession(t).WrapCommand(c))
	if err != nil || !bytes.Equal(back.Bytes(), c.Bytes()) || !bytes.Equal(back.Le, c.Le) {
		t.Errorf("the command %X became %X, %v", c.Bytes(), back.Bytes(), err)
	}
}
