package relying

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/tkpers/tkpers/layout"
)

func TestCardLink(t *testing.T) {
	h := tap(t)
	h.runPACE()

	// What the app sends to the service in registerEGK.
	h.read(layout.ATR, "00B09D00 00")
	h.read(layout.Version2, "00B09100 00")
	iccsn := find(t, h.read(layout.GDO, "00B08200 00"), 0x5A).Value
	own, ca := h.read(layout.CVCard, "00B08600 00"), h.read(layout.CVCA, "00B08700 00")
	h.send(selectESIGN)
	keyOfX509(t, h.read(layout.AUTE256, "00B08400 000000"))
	keyOfX509(t, h.read(layout.AUTR2048, "00B08100 000000"))
	holder := find(t, own, 0x7F21, 0x7F4E, 0x5F20).Value
	if fmt.Sprintf("%X", iccsn) != number || !bytes.HasSuffix(holder, iccsn) {
		t.Errorf("the card is %X and its CV certificate is for %X, want %s", iccsn, holder, number)
	}

	// The service's sendAPDU, which needs no PIN.
	h.send("002241A4 06 840109 800100")
	h.proveCVKey(keyOfCVC(t, ca, own))
}
