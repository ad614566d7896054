package relying

import (
	"fmt"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestEveryKeySigns(t *testing.T) {
	const (
		compute, internal = "002A9E9A", "00880000"
		sha256Info        = "3031300D060960864801650304020105000420"
	)
	verifyPKCS1 := func(k publicKey, t *testing.T, digest, signature []byte) {
		k.verify(t, digest, signature, "-pkeyopt", "digest:sha256")
	}
	for _, c := range []struct {
		name                   layout.Name
		choice, header, prefix string
		verify                 func(k publicKey, t *testing.T, digest, signature []byte)
	}{
		{layout.AUTE256, "B6 06 840184 800100", compute, "", publicKey.verifyECDSA},
		{layout.AUTNE256, "B6 06 84018B 800100", compute, "", publicKey.verifyECDSA},
		{layout.AUTR2048, "B6 06 840182 800105", compute, "", publicKey.verifyPSS},
		{layout.AUTR2048, "A4 06 840182 800105", internal, "", publicKey.verifyPSS},
		{layout.AUTR2048, "B6 06 840182 800102", compute, sha256Info, verifyPKCS1},
		{layout.AUTR2048, "A4 06 840182 800102", internal, sha256Info, verifyPKCS1},
		{layout.AUTNR2048, "B6 06 840186 800105", compute, "", publicKey.verifyPSS},
		{layout.AUTNR2048, "A4 06 840186 800105", internal, "", publicKey.verifyPSS},
	} {
		onBothInterfaces(t, c.name, func(h *host) {
			digest := random(32)
			command := fmt.Sprintf("%s %02X %s%X 00", c.header, len(c.prefix)/2+len(digest), c.prefix, digest)
			h.send(selectESIGN)
			h.send("002241%s", c.choice)
			h.expect(apdu.SecurityStatusNotSatisfied, "%s", command)
			h.send(verifyHome)
			c.verify(h.keyOf(c.name), h.T, digest, h.send("%s", command))
			h.wantOnlyUnderPACE(command)
		})
	}
	onBothInterfaces(t, layout.CVCard, func(h *host) {
		h.send("002241A4 06 840109 800100")
		h.proveCVKey(keyOfCVC(h.T, h.read(layout.CVCA, "00B08700 00"), h.read(layout.CVCard, "00B08600 00")))
		h.wantOnlyUnderPACE(fmt.Sprintf("00880000 18 %X 00", random(24)))
	})
}
