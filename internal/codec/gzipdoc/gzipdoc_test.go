package gzipdoc

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
)

func TestBoundHoldsForNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 1300 {
		doc := make([]byte, n)
		alphabet := 256 - random.IntN(130)
		for i := range doc {
			doc[i] = byte(random.IntN(alphabet))
		}
		file := Pack(doc, LengthSize+Bound(n))
		if len(file) > LengthSize+Bound(n) {
			t.Fatalf("%d bytes pack to %d", n, len(file))
		}
		if back, err := Unpack(file); err != nil || !bytes.Equal(back, doc) {
			t.Fatalf("%d bytes do not come back: %v", n, err)
		}
	}
}

func TestHeaderHasNoTime(t *testing.T) {
	if member := appendMember(nil, []byte("x"), 100); string(member[:8]) != "\x1F\x8B\x08\x00\x00\x00\x00\x00" {
		t.Errorf("%X", member)
	}
}

func TestUnpackRefuses(t *testing.T) {
	wrongChecksum := Pack([]byte("text"), 100)
	wrongChecksum[len(wrongChecksum)-5]++
	cutShort := Pack([]byte("text"), 100)
	cutShort[1] -= 4
	for want, file := range map[string][]byte{
		"checksum":                wrongChecksum,
		"offset 2: the gzip data": cutShort,
		"more than 1048576 bytes": Pack(make([]byte, UnpackLimit+1), 1<<15),
	} {
		if _, err := Unpack(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// A batch is repeatable only if a compressor keeps nothing of its earlier documents.
func TestUsedCompressorEqualsNewOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	words := strings.Fields("<Name> </Name> <Ort> </Ort> Berlin Probe 10117 a b 1 2")
	for range 300 {
		var doc []byte
		for range random.IntN(300) {
			doc = append(doc, words[random.IntN(len(words))]...)
		}
		if !bytes.Equal(compress(quick, nil, doc), compress(compressors(gzip.DefaultCompression), nil, doc)) {
			t.Fatalf("the results differ for %s", doc)
		}
	}
}

func TestCacheChangesNoByte(t *testing.T) {
	var cache Cache
	for i := range 3 * cacheSize {
		doc := fmt.Appendf(nil, "<Name>Probe</Name><Ort>Berlin</Ort><Name>%d</Name><Ort>Bern</Ort>", i/2)
		room := []int{1000, 10, 1000}[i%3]
		if got, want := cache.Pack(doc, room), Pack(doc, room); !bytes.Equal(got, want) {
			t.Fatalf("%s in %d bytes: got %X, want %X", doc, room, got, want)
		}
		if len(cache.members) > cacheSize {
			t.Fatalf("the cache holds %d documents", len(cache.members))
		}
	}
}
