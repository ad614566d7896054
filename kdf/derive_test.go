package kdf_test

import (
	"bytes"
	"crypto/aes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
)

// card is in no published example. Package vectors tests those.
var card = iccsn.ICCSN{0x80, 0x27, 0x68, 0x81, 0x23, 0x98, 0x76, 0x54, 0x32, 0x10}

func TestVariant3MatchesASecondImplementation(t *testing.T) {
	table, err := os.ReadFile("testdata/variant3-computed.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, variant := range []kdf.Variant{kdf.GD, kdf.GDMK128} {
		for _, number := range []string{"80276883110761400005", "80276001040000000001"} {
			n, err := iccsn.Parse(number)
			if err != nil {
				t.Fatal(err)
			}
			keys := kdf.New(variant).Derive(n)
			for _, name := range kdf.Names() {
				line := fmt.Sprintf("%v\t%v\t%v\t%X", variant, n, name, keys.Get(name))
				if !slices.Contains(strings.Split(string(table), "\n"), line) {
					t.Errorf("not among the computed values: %s", line)
				}
			}
		}
	}
}

// TestAgainstOpenSSL follows the formulas of gemSpec_TK_FD 4.3 with the master
// keys as its Table 3 prints them.
func TestAgainstOpenSSL(t *testing.T) {
	const tail = "0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
	hash := func(data []byte) []byte { return testenv.Run(t, data, "openssl", "dgst", "-sha256", "-binary") }
	encipher := func(master string, data []byte) []byte {
		return testenv.Run(t, data, "openssl", "enc", fmt.Sprintf("-aes-%d-ecb", 4*len(master)), "-nopad", "-K", master)
	}
	y := slices.Concat(make([]byte, 5), card[:], []byte{0})
	for _, b := range y {
		y = append(y, b^0xFF)
	}
	hashed := hash(card[:])

	for _, key := range []struct {
		name, first string
		size        int
	}{
		{"SK.CMS.AES128.ENC", "01", 16}, {"SK.CMS.AES128.MAC", "02", 16},
		{"SK.CMS.AES256.ENC", "01", 32}, {"SK.CMS.AES256.MAC", "02", 32},
		{"SK.VSD.AES128.ENC", "03", 16}, {"SK.VSD.AES128.MAC", "04", 16},
		{"SK.VSD.AES256.ENC", "03", 32}, {"SK.VSD.AES256.MAC", "04", 32},
	} {
		name, err := kdf.ParseName(key.name)
		if err != nil {
			t.Fatal(err)
		}
		master := key.first + tail
		for variant, want := range map[kdf.Variant][]byte{
			kdf.Gematik: encipher("00"+tail, hash(slices.Concat(card[:], []byte(key.name)))),
			kdf.Atos:    encipher(master[:2*key.size], y),
			kdf.GD:      encipher(master, hashed),
			kdf.GDMK128: encipher(master[:2*key.size], hashed),
		} {
			keys := kdf.New(variant).Derive(card)
			if got := keys.Get(name); !bytes.Equal(got, want[:key.size]) {
				t.Errorf("%v %v is %X, openssl gives %X", variant, name, got, want[:key.size])
			}
		}
	}
}

func TestDerivedKeysEqualStoredOnes(t *testing.T) {
	for _, variant := range kdf.Variants() {
		derived := kdf.New(variant).Derive(card)
		var stored kdf.Keys
		for _, name := range kdf.Names() {
			if err := stored.Set(name, derived.Get(name)); err != nil {
				t.Fatal(err)
			}
		}
		if stored != derived {
			t.Errorf("%v: Derive leaves bytes behind a key", variant)
		}
	}
}

func TestDeriveDoesNotAllocate(t *testing.T) {
	for _, variant := range kdf.Variants() {
		deriver := kdf.New(variant)
		if n := testing.AllocsPerRun(100, func() { deriver.Derive(card) }); n != 0 {
			t.Errorf("%v: %v allocations", variant, n)
		}
	}
}

func TestDeriveConcurrently(t *testing.T) {
	deriver := kdf.New(kdf.Gematik)
	var group sync.WaitGroup
	for i := range byte(8) {
		n := card
		n[9] = i
		want := deriver.Derive(n)
		group.Go(func() {
			for range 2000 {
				if deriver.Derive(n) != want {
					t.Errorf("%v got other keys", n)
					return
				}
			}
		})
	}
	group.Wait()
}

func BenchmarkDerive(b *testing.B) {
	for _, variant := range kdf.Variants() {
		b.Run(variant.String(), func(b *testing.B) {
			deriver := kdf.New(variant)
			for b.Loop() {
				deriver.Derive(card)
			}
		})
	}
}

// BenchmarkBare is the floor for BenchmarkDerive: a variant's hashes, and its
// twelve AES blocks under master keys of its lengths.
func BenchmarkBare(b *testing.B) {
	long, errLong := aes.NewCipher(make([]byte, 32))
	short, errShort := aes.NewCipher(make([]byte, 16))
	if err := errors.Join(errLong, errShort); err != nil {
		b.Fatal(err)
	}
	message, keys := slices.Concat(card[:], []byte("SK.CMS.AES128.ENC")), make([]byte, 12*aes.BlockSize)
	for variant, calls := range []struct{ hashes, shortBlocks int }{kdf.Gematik: {8, 0}, kdf.Atos: {0, 4}, kdf.GD: {1, 0}, kdf.GDMK128: {1, 4}} {
		b.Run(kdf.Variant(variant).String(), func(b *testing.B) {
			for b.Loop() {
				for range calls.hashes {
					sha256.Sum256(message)
				}
				at := 0
				for ; at < calls.shortBlocks*aes.BlockSize; at += aes.BlockSize {
					short.Encrypt(keys[at:], keys[at:])
				}
				for ; at < len(keys); at += aes.BlockSize {
					long.Encrypt(keys[at:], keys[at:])
				}
			}
		})
	}
}
