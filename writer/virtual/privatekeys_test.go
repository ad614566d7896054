package virtual

import (
	"testing"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// The tests of writer/internal/relying decipher what OpenSSL has enciphered.
const decipherNothing = "002A8086 01 00 00"

func TestWhoMayDecipher(t *testing.T) {
	// These cards hold no keys, so 6400 says that the rule was met.
	const enc, encv = "002241B8 06 840185 80010B > 9000", "002241B8 06 84018C 80010B > 9000"
	talk(t, withRole(t, layout.G21, layout.Flag(11)), "002241B8 06 840185 80010B > 6A88", selectESIGN,
		"002241B8 06 840185 800185 > 6A81", "002241B8 06 840184 80010B > 6A81", "002241B6 06 840185 800100 > 6A81",
		enc, decipherNothing+"> 6982", encv, decipherNothing+"> 6400", "002A8086 01 00 > 6700", "002A86B8 01 00 00 > 6400",
		selectMF, selectESIGN, decipherNothing+"> 6985")
	talk(t, withRole(t, layout.G21, layout.Flag(13)), selectESIGN, enc, decipherNothing+"> 6982",
		"00200001"+pinBlock+"> 9000", decipherNothing+"> 6400", encv, decipherNothing+"> 6982")
}

func TestKeyOfAMTSIsEmpty(t *testing.T) {
	talk(t, withRole(t, layout.G21, layout.Flag(45, 46)), "00A4040C 06 D2760001440C > 9000", "002241B8 06 840188 80010B > 9000",
		decipherNothing+"> 6982", "0020000C"+pinBlock+"> 9000", decipherNothing+"> 6400", "00040000 > 9000", decipherNothing+"> 6982")
}

func TestCardWithAnUnsoundENCKeyOpens(t *testing.T) {
	s := secrets()
	s.PrivateKeys = map[layout.Name][]byte{layout.ENCR2048: {0x30, 0}}
	talk(t, newCardWith(t, content(nil), s), rightHome, selectESIGN, "002241B8 06 840183 800185 > 9000", decipherNothing+"> 6400")
}

func TestGetRandom(t *testing.T) {
	card := newCard(t, nil)
	talk(t, card, "80840100 20 > 6A86", "80840000 > 6700", "80840000 000101 > 6700", "80840000 000000 > 6700", selectHCA)
	talk(t, open(t, card, kdf.CMS128), "00040000 > 9000")
	for le, want := range map[string]int{"01": 1, "10": 16, "00": 256} {
		if got := len(data(t, card, "80840000"+le)); got != want {
			t.Errorf("the Le %s gave %d bytes in a locked folder, want %d", le, got, want)
		}
		if card.security.issued != nil {
			t.Error("the bytes count as a challenge")
		}
	}
	talk(t, trusting(t, layout.G2), "80840000 20 > 6D00")
}
