package relying

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/apdu"
)

// No trace of a Konnektor is published. The steps are those of gemSpec_Kon, and
// the flags are those of the SMC-B in gematik's Testhub.
func TestReadVSD(t *testing.T) {
	h := insert(t)
	smcb := newStranger("\x00\x06\x80\x27\x68\x83\x11\x00\x00\x16\x36\x06", 0x005D29DAA0BB00)

	// The card is inserted.
	iccsn := find(t, h.read(layout.GDO, "00B08200 00"), 0x5A).Value
	h.read(layout.ATR, "00B09D00 00")
	h.read(layout.Version2, "00B09100 00")
	h.selectEveryApplication()
	h.readAUT()

	// It is not locked, and its protected data are closed.
	h.send(selectHCA)
	h.expect(apdu.SecurityStatusNotSatisfied, "00B08300 000000")
	h.expect(apdu.SecurityStatusNotSatisfied, "00E20030 2E %X", random(46))

	// The SMC-B proves its role, over a cross certificate.
	h.send(selectMF)
	h.expect(apdu.KeyNotFound, "002281B6 0A 8308 %X", string(smcb.root.Name))
	h.present(smcb.root, smcb.ca, smcb.own)
	h.send("002281A4 11 830C %X 800100", string(smcb.own.Name))
	token := slices.Concat(h.send("00840000 10"), iccsn[2:])
	h.send("00820000 40 %X", savedKey(t, smcb.own.key).sign(t, roleDigest(token)))

	// The card proves that it is genuine.
	cardKey := keyOfCVC(t, h.read(layout.CVCA, "00B08700 00"), h.read(layout.CVCard, "00B08600 00"))
	h.send("002241A4 06 840109 800100")
	h.proveCVKey(cardKey)

	h.send(selectHCA)
	read := layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{
		layout.StatusVD: {Data: h.read(layout.StatusVD, "00B08C00 00")},
		layout.PD:       {Data: h.read(layout.PD, "00B08100 000000")},
		layout.VD:       {Data: h.read(layout.VD, "00B08200 000000")},
		layout.GVD:      {Data: h.read(layout.GVD, "00B08300 000000")},
	}}
	if _, err := vsd.Parse(read); err != nil {
		t.Error(err)
	}

	entry, proof := random(46), random(200)
	h.expect(apdu.WrongLength, "00E20030 2D %X", entry[1:])
	h.send("00E20030 2E %X", entry)
	h.send("00D69C00 C8 %X", proof)

	// The holder finds both.
	h.send(verifyHome)
	if got := h.send("00B20134 00"); !bytes.Equal(got, entry) {
		t.Errorf("the log's first record is %X, want %X", got, entry)
	}
	if got := h.send("00B09C00 000000"); !bytes.HasPrefix(got, proof) {
		t.Errorf("the Prüfungsnachweis is %X, want %X", got, proof)
	}
}

// selectEveryApplication selects each that EF.DIR names.
func (h *host) selectEveryApplication() {
	h.Helper()
	for n := 1; ; n++ {
		h.send(selectMF)
		record := h.exchange("00B2 %02X F4 00", n)
		if record.Status == apdu.RecordNotFound && n > 1 {
			return
		}
		aid := find(h.T, record.Data, 0x61, 0x4F).Value
		h.send("00A4040C %02X %X", len(aid), aid)
	}
}
