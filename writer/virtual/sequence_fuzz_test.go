package virtual

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The moves of a fuzzed host. A sequence is a row of data objects, each with
// a move as its tag. Those before moveSend set the state that an authentication
// leaves, since a fuzzer cannot guess its values and its arithmetic is slow.
const (
	moveToOtherInterface = iota + 1
	movePACE
	moveSessionKey
	moveRole
	moveSend    // the value in the clear
	moveSecure  // the value in the latest session, with its data enciphered
	moveExposed // the same, with its data readable
)

// FuzzSequence drives a card that has every kind of key with whole sequences of commands.
func FuzzSequence(f *testing.F) {
	rsaKey := must(rsa.GenerateKey(rand.Reader, 2048))
	s := trustingSecrets()
	s.CAN = "123123"
	keys := map[layout.Name]crypto.Signer{layout.CVCard: cvKey, layout.AUTE256: cvKey, layout.ENCE256: cvKey, layout.ENCR2048: rsaKey}
	host := publicKey{rights{flagListTI, cvc.PhysicianFlags}, roleName, useAuthenticate, cvc.Point(physician.Public), physician.NotAfter}
	for _, commands := range seedSequences(f, &rsaKey.PublicKey) {
		f.Add(slices.Concat([]byte{moveRole, 0}, moves(f, moveSend, commands)))
		f.Add(slices.Concat([]byte{moveSessionKey, 0}, moves(f, moveSecure, commands)))
		f.Add(slices.Concat([]byte{moveToOtherInterface, 0, moveRole, 0, movePACE, 0}, moves(f, moveSecure, commands), moves(f, moveExposed, commands)))
		f.Add(slices.Concat([]byte{moveToOtherInterface, 0}, moves(f, moveSend, commands)))
	}
	f.Fuzz(func(t *testing.T, sequence []byte) {
		card := newCardWith(t, content(nil), s)
		card.privateKeys, card.security.imported = keys, map[string]publicKey{roleName: host}
		var session *sm.Session
		openChannel := func(kind channelKind) {
			session = must(sm.NewSession(digest[:], 16))
			card.security.channel = &trustedChannel{kind: kind, session: must(sm.NewSession(digest[:], 16)), host: host}
		}
		for move, rest, err := tlv.Next(sequence); err == nil; move, rest, err = tlv.Next(rest) {
			switch move.Tag {
			case moveToOtherInterface:
				card.SetContactless(!card.contactless)
			case movePACE:
				openChannel(paceChannel)
			case moveSessionKey:
				openChannel(elcChannel)
			case moveRole:
				card.security.role = host
			case moveSend:
				sendInTheClear(t, card, move.Value)
			case moveSecure, moveExposed:
				if command, err := sm.ParseCommand(move.Value); err == nil && session != nil {
					command.Enciphered = move.Tag == moveSecure
					sendSecured(t, card, session, command)
				}
			}
		}
		// Whatever has happened, the card can be saved and loaded, and still opens its trusted channel.
		open(t, must(card.state().card()), kdf.VSD128)
	})
}

func sendInTheClear(t *testing.T, card *Card, command []byte) {
	answer := must(card.Transmit(command))
	response := must(apdu.ParseResponse(answer))
	switch {
	case response.Status == noDiagnosis, len(answer) > card.buffers.Response:
		t.Fatalf("%X gave %X", command, answer)
	case card.contactless && len(response.Data) > 0 && needsPACE(command[0], command[1]):
		t.Fatalf("%X was answered without contacts and in the clear", command)
	}
}

func sendSecured(t *testing.T, card *Card, session *sm.Session, command sm.Command) {
	underPACE := card.security.channel.is(paceChannel)
	secured := must(apdu.Exchange(card, session.WrapCommand(command)))
	if len(secured.Data) == 0 {
		if card.security.channel != nil {
			t.Fatalf("%+v gave a bare %v, and the channel goes on", command, secured.Status)
		}
		return
	}
	response, err := session.UnwrapResponse(secured.Data)
	if err != nil || response.Status != secured.Status || response.Status == noDiagnosis || len(secured.Bytes()) > card.buffers.SecuredResponse {
		t.Fatalf("%+v gave %X: %v", command, secured.Bytes(), err)
	}
	const tagEnciphered = 0x87
	hidden := underPACE && secured.Data[0] == tagEnciphered && (command.Enciphered || len(command.Data) == 0)
	if card.contactless && len(response.Data) > 0 && needsPACE(command.CLA, command.INS) && !hidden {
		t.Fatalf("%+v was answered without contacts, though not enciphered under PACE", command)
	}
}

// needsPACE reports whether a command that has data for an answer uses a private key or is GET RANDOM.
func needsPACE(cla, ins byte) bool {
	return ins == insSecurityOperation || ins == insInternalAuthenticate || ins == apdu.InsGetChallenge && cla&apdu.ClaProprietary != 0
}

func moves(f *testing.F, move uint32, commands []string) (sequence []byte) {
	for _, command := range commands {
		sequence = append(sequence, tlv.Encode(move, exchanges.Hex(f, command))...)
	}
	return sequence
}

func seedSequences(f *testing.F, rsaKey *rsa.PublicKey) [][]string {
	const esign, hca, home = "00A4040C 0A A000000167455349474E", "00A4040C 06 D27600000102", "00200002" + pinBlock
	point, oid := cvc.Point(&cvKey.PublicKey), tlv.Encode(tagOID, []byte(oidBrainpool256))
	key := tlv.Encode(tagPublicKey, tlv.Encode(tagPoint, point))
	cryptogram, mac, err := sm.SealELC(sharedSecret(cvKey, &cvKey.PublicKey), digest[:])
	if err != nil {
		f.Fatal(err)
	}
	elc := tlv.Encode(tagCipher, oid, key, tlv.Encode(tagCryptogram, []byte{indicatorELC}, cryptogram), tlv.Encode(tagChecksum, mac))
	oaep := append([]byte{indicatorRSA}, must(rsa.EncryptOAEP(sha256.New(), rand.Reader, rsaKey, digest[:], nil))...)
	toELC := tlv.Encode(tagRecipient, []byte{0x80, 1, 0x0B}, oid, key)
	toRSA := tlv.Encode(tagRecipient, []byte{0x80, 1, 0x05}, tlv.Encode(tagPublicKey, tlv.Encode(tagModulus, rsaKey.N.Bytes()), []byte{0x82, 1, 3}))
	pso := func(parameters string, parts ...[]byte) string {
		data := bytes.Join(parts, nil)
		return fmt.Sprintf("002A %s 00%04X %X 0000", parameters, len(data), data)
	}
	return [][]string{
		{"80840000 20", listKeys, "002241A4 06 840109 800100", fmt.Sprintf("00880000 18 %X 00", cvc.Token{})},
		{chooseIssuer(root.Name), verifying(ca.Content), "002241A4 06 840109 800154", firstStep(roleName), secondStep(point)},
		{"0022C1A4 0F 800A04007F00070202040202 830102", "10860000 02 7C00 00", fmt.Sprintf("10860000 45 7C43 8141 %X 00", point)},
		{home, esign, "002241B6 06 840184 800100", pso("9E9A", digest[:])},
		{home, esign, "002241B8 06 840185 80010B", pso("8086", elc), pso("86B8", elc, toELC), pso("86B8", elc, toRSA)},
		{home, esign, "002241B8 06 840183 800185", pso("8086", oaep), pso("86B8", tlv.Encode(tagCipher, tlv.Encode(tagCryptogram, oaep)), toELC)},
		{"002C0102 08 2812345678FFFFFF", "002C0002 10 2812345678FFFFFF 26654321FFFFFFFF", "80200002"},
		{home, hca, fmt.Sprintf("00E20030 2E %X", make([]byte, 46)), "00B20134 00", "00A20134 01 00 00", "00A4040C 06 D2760001440A",
			"00E20098 02 AABB", "00DC019C 01 CC", "000C019C", "800C019C", "00040000", "00440000"},
	}
}
