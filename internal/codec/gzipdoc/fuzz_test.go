package gzipdoc

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

// FuzzUnpack holds what Unpack returns against the standard library's gzip.
func FuzzUnpack(f *testing.F) {
	f.Add(append(Pack([]byte("<a>text, text, text</a>"), 100), 0, 0))
	f.Add(Pack(nil, 100))
	f.Add(Pack(make([]byte, UnpackLimit+1), 1<<15))
	f.Fuzz(func(t *testing.T, file []byte) {
		doc, err := Unpack(file)
		if err != nil && !strings.HasPrefix(err.Error(), "offset ") || err == nil && doc == nil {
			t.Fatalf("neither a document nor an offset: %v", err)
		}
		if doc == nil {
			return
		}
		zip, err := gzip.NewReader(bytes.NewReader(file[LengthSize:]))
		if err != nil {
			t.Fatal(err)
		}
		zip.Multistream(false)
		if want, err := io.ReadAll(zip); err != nil || !bytes.Equal(doc, want) || len(doc) > UnpackLimit {
			t.Errorf("got %d bytes, and compress/gzip %d, %v", len(doc), len(want), err)
		}
	})
}
