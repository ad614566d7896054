package trace_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/virtual"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	number = must(iccsn.Parse("80276881230000000001"))
	keys   = kdf.New(kdf.Gematik).Derive(number)
)

const pin, puk, can = "97531864", "86420975", "918273"

// spied is a card that keeps what passes its contacts.
type spied struct {
	*virtual.Card
	messages       int
	authentication [][]byte
}

func (s *spied) Transmit(command []byte) ([]byte, error) {
	answer, err := s.Card.Transmit(command)
	if s.messages += 2; command[1] == apdu.InsAuthenticate || command[1] == apdu.InsGeneralAuthenticate {
		s.authentication = append(s.authentication, command[5:], answer)
	}
	return answer, err
}

// traced returns the trace of a dialogue with a card.
func traced(t *testing.T, dialogue func(apdu.Transport)) (string, *spied) {
	t.Helper()
	card := &spied{Card: newCard()}
	return traceOf(t, card, dialogue), card
}

func newCard() *virtual.Card {
	content := layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{
		layout.GDO: {Data: layout.BuildGDO(number)}, layout.GVD: {Data: []byte{0xCA, 0xFE}},
	}}
	return must(virtual.New(content, layout.Secrets{Keys: keys, PIN: pin, PUK: puk, CAN: can}))
}

func traceOf(t *testing.T, card apdu.Transport, dialogue func(apdu.Transport)) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace")
	file := must(trace.Open(path))
	dialogue(file.EGK("Reader 1", card))
	must(0, file.Close())
	return string(must(os.ReadFile(path)))
}

func TestEveryMessageHasItsMeaning(t *testing.T) {
	text, card := traced(t, func(card apdu.Transport) {
		s := must(writer.Open(card))
		must(s.Authenticate(kdf.VSD, &keys))
		must(s.ReadVSD())
	})
	if lines := strings.Count(text, " >  ") + strings.Count(text, " <  "); lines != card.messages {
		t.Errorf("%d lines for %d messages", lines, card.messages)
	}
	for _, want := range []string{
		"[Reader 1] - >  READ BINARY EF.GDO at offset 0, up to 12 bytes | 00B082000C\n",
		"[Reader 1] 80276881230000000001 >  MSE SET " + kdf.VSD128.String(),
		">> SELECT DF.HCA | 00A4040C06D27600000102\n",
		">> READ BINARY EF.GVD at offset 0",
		">  secured | 0CB08300",
		"<< 6282 (end of file reached) | CAFE6282\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestNoSecretIsTraced(t *testing.T) {
	block := must(apdu.PINBlock(pin))
	var secrets [][]byte
	text, card := traced(t, func(card apdu.Transport) {
		must(0, must(writer.Open(card)).VerifyPIN(layout.MRPINHome, pin))
		for _, pair := range kdf.Pairs() {
			enc, mac, _ := keys.Pair(pair)
			random := bytes.Repeat([]byte{0xA7}, 128) // the host's half of the key material
			secrets = append(secrets, enc, mac, random)
			opened := must(channel.Open(card, number, pair, enc, mac, bytes.NewReader(random)))
			must(apdu.Exchange(opened, apdu.Verify(byte(layout.MRPINHome), block)))
			must(apdu.Exchange(trace.Masked(card, "line 7"), apdu.UpdateBinary(1, 0, enc)))
			must(card.Transmit(append([]byte{0, 0xDA, 0, 0, 1}, mac...)))
		}
		for _, ins := range []byte{0x24, 0x26, 0x28, 0x2C} {
			must(apdu.Exchange(card, apdu.Command{INS: ins, Data: block}))
		}
	})
	// The session keys come from the cryptograms alone, and from the card's keys.
	for _, secret := range append(append(secrets, card.authentication...), block) {
		for at := 0; at+6 <= len(secret); at++ {
			if piece := fmt.Sprintf("%X", secret[at:at+6]); strings.Contains(text, piece) {
				t.Fatalf("%s of a secret is in\n%s", piece, text)
			}
		}
	}
	if strings.Contains(text, pin) || len(card.authentication) != 8 || strings.Count(text, "line 7 | (") != 4 {
		t.Errorf("%d cryptograms, and the trace\n%s", len(card.authentication), text)
	}
}

func TestPACEIsTracedWithoutItsSecrets(t *testing.T) {
	card := &spied{Card: newCard()}
	card.SetContactless(true)
	text := traceOf(t, card, func(card apdu.Transport) {
		s := must(writer.Options{CAN: writer.CAN(can)}.Open(card))
		must(0, s.VerifyPIN(layout.MRPINHome, pin))
		must(0, s.CheckPUK(puk))
	})
	for _, want := range []string{
		">  MSE SET SK.CAN, for PACE | 0022C1A4",
		">  GENERAL AUTHENTICATE | 10860000(69 bytes hidden)\n",
		"80276881230000000001 >> RESET RETRY COUNTER | 002C0102(8 bytes hidden)\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
	// The session keys come from the steps alone.
	secrets := []string{"26" + can, fmt.Sprintf("%X", can), pin, puk}
	for _, message := range card.authentication[1:] {
		secrets = append(secrets, fmt.Sprintf("%X", message[4:12]))
	}
	for _, secret := range secrets {
		if strings.Contains(text, secret) {
			t.Errorf("the secret %s is in\n%s", secret, text)
		}
	}
}

func TestOpenContinuesOnlyATrace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace")
	must(0, os.WriteFile(path, nil, 0o644)) //nolint:gosec // the mode that Open must correct
	for range 2 {
		must(0, must(trace.Open(path)).Close())
	}
	testenv.CheckOwnerAlone(t, path)
	if got := string(must(os.ReadFile(path))); strings.Count(got, "\n") != 1 {
		t.Errorf("got %q, want one line", got)
	}
	must(0, os.WriteFile(path, []byte("{}\n"), 0o600))
	if _, err := trace.Open(path); err == nil || string(must(os.ReadFile(path))) != "{}\n" {
		t.Errorf("another file: %v", err)
	}
}
