package kdf_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/kdf"
)

func TestPairs(t *testing.T) {
	if got, want := fmt.Sprint(kdf.Pairs()), "[SK.CMS.AES128 SK.CMS.AES256 SK.VSD.AES128 SK.VSD.AES256]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestParseName(t *testing.T) {
	for _, name := range kdf.Names() {
		if got, err := kdf.ParseName(strings.ToLower(name.String())); got != name || err != nil {
			t.Errorf("%v: got %v, %v", name, got, err)
		}
	}
	if _, err := kdf.ParseName("SK.CMS.AES192.ENC"); err == nil {
		t.Error("a key that no card has was accepted")
	}
}

func TestVariantAsText(t *testing.T) {
	for _, variant := range kdf.Variants() {
		text, err := variant.MarshalText()
		if err != nil {
			t.Fatal(err)
		}
		var got kdf.Variant
		if err := got.UnmarshalText(bytes.ToUpper(text)); got != variant || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	if _, err := kdf.ParseVariant(""); err == nil {
		t.Error("an empty name was accepted")
	}
}

func TestKeysHoldWhatWasSet(t *testing.T) {
	var keys kdf.Keys
	enc, mac := bytes.Repeat([]byte{1}, 16), bytes.Repeat([]byte{2}, 16)
	if err := keys.Set(kdf.VSD256.ENC(), enc); err == nil || keys.Get(kdf.VSD256.ENC()) != nil {
		t.Error("16 bytes were taken for a 256-bit key")
	}
	if err := keys.Set(kdf.VSD128.ENC(), enc); err != nil {
		t.Fatal(err)
	}
	if _, _, ok := keys.Pair(kdf.VSD128); ok {
		t.Error("one key counts as a pair")
	}
	if err := keys.Set(kdf.VSD128.MAC(), mac); err != nil {
		t.Fatal(err)
	}
	if e, m, ok := keys.Pair(kdf.VSD128); !ok || !bytes.Equal(e, enc) || !bytes.Equal(m, mac) {
		t.Errorf("got %X, %X, %t", e, m, ok)
	}
}
