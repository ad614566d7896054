package relying

import (
	"bytes"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/virtual"
)

const cardAccess = "31143012060A04007F0007020204020202010202010D"

func (h *host) wantG21AndPACE(versions, access []byte) {
	h.Helper()
	if objectSystem := find(h.T, versions, 0xEF, 0xC1).Value; tlv.Int(objectSystem) < 0x040400 {
		h.Fatalf("the object system %X is not one of G2.1", objectSystem)
	}
	for _, demanded := range []uint32{0xC0, 0xC2, 0xC4, 0xC5, 0xC7} {
		find(h.T, versions, 0xEF, demanded)
	}
	if !bytes.Equal(access, exchanges.Hex(h, cardAccess)) {
		h.Fatalf("EF.CardAccess is %X, want %s", access, cardAccess)
	}
}

// android does what the Android app does before each of its tasks.
func android(t *testing.T) *host {
	h := tap(t)
	if aid := find(t, h.send("00A40404 00"), 0x62, 0x84).Value; !bytes.Equal(aid, layout.MF.AID()) {
		t.Fatalf("the MF has the identifier %X", aid)
	}
	versions := h.send("00B09100 000000")
	h.send("00A4020C 02 011C")
	h.wantG21AndPACE(versions, h.send("00B00000 000000"))
	h.runPACE()
	return h
}

// readToTheEnd reads the current file at rising offsets.
func (h *host) readToTheEnd(le string) (content []byte) {
	h.Helper()
	for {
		r := h.exchange("00B0 %04X %s", len(content), le)
		content = append(content, r.Data...)
		switch {
		case r.Status == apdu.OffsetTooBig, r.Status == apdu.EndOfFileWarning:
			return content
		case r.Status != apdu.OK || len(r.Data) == 0:
			h.Fatalf("reading on from byte %d gave %v", len(content), r.Status)
		}
	}
}

func TestERezeptLogsIn(t *testing.T) {
	for _, le := range []string{"000000", "00", "DF"} {
		t.Run("reading with the Le "+le, func(t *testing.T) {
			h := android(t)
			h.send(selectESIGN)
			h.send("00A40204 000002 C504 0000")
			key := keyOfX509(t, h.wantFile(layout.AUTE256, h.readToTheEnd(le)))

			h.send(selectMF)
			h.expect(0x63C3, "80200002")
			h.send(verifyHome)

			challenge := sha256Of(t, random(100))
			h.send(selectESIGN)
			h.send("002241B6 06 840184 800100")
			key.verifyECDSA(t, challenge, h.send("002A9E9A 000020 %X 0000", challenge))
		})
	}
}

func TestERezeptChangesThePIN(t *testing.T) {
	h := android(t)
	h.send(selectMF)
	h.send("00240002 10 26123456FFFFFFFF 26654321FFFFFFFF")
	h.expect(0x63C2, verifyHome)
	h.send("00200002 08 26654321FFFFFFFF")
}

func TestERezeptUnblocksThePIN(t *testing.T) {
	h := android(t)
	block := func() {
		for _, want := range []apdu.Status{0x63C2, 0x63C1, 0x63C0, apdu.Blocked} {
			h.expect(want, "00200002 08 26000000FFFFFFFF")
		}
	}
	h.send(selectMF)
	block()
	h.expect(0x63C9, "002C0102 08 2887654321FFFFFF")
	h.send("002C0102 08 2812345678FFFFFF")
	h.expect(0x63C3, "80200002")
	h.send(verifyHome)

	block()
	h.send("002C0002 10 2812345678FFFFFF 26654321FFFFFFFF")
	h.send("00200002 08 26654321FFFFFFFF")
	h.expect(0x63C6, "002C0102 08 2887654321FFFFFF")
}

func TestERezeptGetsRandomBytes(t *testing.T) {
	h := android(t)
	h.send(selectMF)
	if first, second := h.send("80840000 20"), h.send("80840000 20"); len(first) != 32 || bytes.Equal(first, second) {
		t.Errorf("the card gave %X and then %X", first, second)
	}
	if most := h.send("80840000 00"); len(most) != 256 {
		t.Errorf("the wildcard gave %d bytes, want 256", len(most))
	}
	h.session = nil
	h.expect(apdu.SecurityStatusNotSatisfied, "80840000 20")
}

// logInAsIOS is OpenHealthCardKit, which reads as many bytes as the FCP states.
func (h *host) logInAsIOS(name layout.Name, fid, keyAndAlgorithm string) (key publicKey, digest, signature []byte) {
	h.Helper()
	h.send(selectESIGN)
	length := tlv.Int(find(h.T, h.send("00A40204 02 %s 00", fid), 0x62, 0xC5).Value)
	certificate := h.send("00B00000 00%04X", length)
	h.send(verifyHome)
	h.send("002241B6 06 %s", keyAndAlgorithm)
	digest = sha256Of(h.T, random(100))
	return keyOfX509(h.T, h.wantFile(name, certificate)), digest, h.send("002A9E9A 000020 %X 0000", digest)
}

func TestERezeptOnIOS(t *testing.T) {
	h := tap(t)
	h.send("00A4040C 07 D2760001448000")
	access := h.send("00B09C00 00")
	h.wantG21AndPACE(h.send("00B09100 00"), access)
	h.runPACE()
	key, digest, signature := h.logInAsIOS(layout.AUTE256, "C504", "840184 800100")
	key.verifyECDSA(t, digest, signature)
	key, digest, signature = h.logInAsIOS(layout.AUTR2048, "C500", "840182 800105")
	key.verifyPSS(t, digest, signature)
}

// insertG2 returns the built card as one of G2, which has RSA keys only and no CAN.
func insertG2(t *testing.T) *host {
	content := insert(t).card.Content()
	content.Generation = layout.G2
	for name := range content.Files {
		if ef, ok := layout.Lookup(layout.G2, name); !ok || ef.Folder != layout.DFESIGN && name != layout.GDO {
			delete(content.Files, name)
		}
	}
	secrets := must(must(built().batch.Keyring(keys.Options{})).Secrets(must(content.ICCSN())))
	return &host{T: t, card: must(virtual.New(content, layout.Secrets{PIN: secrets.PIN, PrivateKeys: secrets.PrivateKeys}))}
}

func TestERezeptOnIOSSignsWithRSAOnG2(t *testing.T) {
	key, digest, signature := insertG2(t).logInAsIOS(layout.AUTR2048, "C500", "840182 800105")
	key.verifyPSS(t, digest, signature)
}
