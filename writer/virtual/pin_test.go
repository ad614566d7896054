package virtual

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/exchanges"
)

// pinBlocks spells out the PIN blocks in a line for talk.
var pinBlocks = strings.NewReplacer(
	"PIN", "26123456FFFFFFFF", "NEW", "2887654321FFFFFF", "PUK", "2812345678FFFFFF", "WRONG", "26999999FFFFFFFF",
	"SHORT", "2512345FFFFFFFFF", "LONG", "29123456789FFFFF", "JUNK", "0000000000000000",
	"AMTS", "00A4040C 06 D2760001440C > 9000")

func talkPINs(t *testing.T, card apdu.Transport, lines ...string) {
	t.Helper()
	for _, line := range lines {
		talk(t, card, pinBlocks.Replace(line))
	}
}

func inState(t testing.TB, g layout.Generation, states layout.PasswordStates) *Card {
	t.Helper()
	c, s := content(nil), secrets()
	c.Generation, s.Passwords, s.CAN = g, states, "123123"
	return newCardWith(t, c, s)
}

var (
	blockedPIN   = layout.PasswordStates{PIN: layout.PINState{Failed: layout.PINTries}}
	protectedPIN = layout.PasswordStates{PIN: layout.PINState{Transport: layout.TransportPIN}}
)

func TestPasswordCommands(t *testing.T) {
	for name, c := range map[string]struct {
		states layout.PasswordStates
		lines  []string
	}{
		"the PUK unblocks, and verifies nothing": {blockedPIN, []string{
			"80200002 > 63C0", "00200002 08 PIN > 6983", "00240002 10 PIN NEW > 6983", "80200003 > 63C0",
			"002C0102 08 PUK > 9000", "80200001 > 63C3", "00200002 08 PIN > 9000", "002C0102 08 PUK > 9000", "80200002 > 63C3"}},
		"the PUK sets a new PIN": {blockedPIN, []string{
			"002C0002 10 WRONG NEW > 63C9", "80200002 > 63C0", "002C0002 10 PUK NEW > 9000", "00200001 08 PIN > 63C2", "00200005 08 NEW > 9000"}},
		"a right PUK costs a use too": {layout.PasswordStates{PUKUsed: 7}, []string{
			"002C0101 08 PUK > 9000", "002C0101 08 JUNK > 63C1", "002C0101 08 PUK > 9000", "002C0101 08 PUK > 6983", "002C0001 10 PUK NEW > 6983"}},
		"a refused command costs no use": {lines: []string{
			"002C0001 10 PUK SHORT > 6985", "002C0001 10 WRONG LONG > 6985", "002C0001 10 PUK JUNK > 6A80", "002C0001 08 PUK > 6700",
			"002C0101 10 PUK NEW > 6700", "002C0101 > 6700", "002C0401 08 PUK > 6A86", "002C0106 08 PUK > 6A88", "002C0101 08 WRONG > 63C9"}},
		"no rule resets PIN.CH without the PUK": {lines: []string{
			"00200001 08 PIN > 9000", "002C0201 08 NEW > 6982", "002C0301 > 6982", "00240101 08 NEW > 6982", "00260103 > 6982"}},
		"a transport PIN only sets another": {protectedPIN, []string{
			"80200002 > 62C1", "00200002 08 PIN > 6985", "00280003 08 PIN > 6985", "00240002 10 WRONG NEW > 63C2", "80200002 > 62C1",
			"002C0102 08 PUK > 9000", "80200002 > 62C1", "00240002 10 PIN NEW > 9000", "80200001 > 63C3", "00200001 08 NEW > 9000"}},
		"the PUK with a new PIN ends the transport": {protectedPIN, []string{"002C0002 10 PUK NEW > 9000", "00200002 08 NEW > 9000"}},
		"an empty PIN is set once": {layout.PasswordStates{PIN: layout.PINState{Transport: layout.EmptyPIN}}, []string{
			"80200002 > 62C7", "00200002 08 PIN > 6985", "00240102 08 NEW > 9000", "00240102 08 PIN > 6982", "00200001 08 NEW > 9000"}},
		"a counter above 15 shows as 15": {layout.PasswordStates{PIN: layout.PINState{Start: 17}, PUKUsed: -10}, []string{
			"80200001 > 63CF", "00200001 08 WRONG > 63CF", "00200001 08 WRONG > 63CF", "00200001 08 WRONG > 63CE", "002C0101 08 WRONG > 63CF"}},
		"GDD and AMTS can be switched off": {lines: []string{
			"80200005 > 63C3", "00260005 08 WRONG > 63C2", "00260005 08 PIN > 9000", "80200005 > 62D0", "8020000C > 63C3",
			"0026000C 08 PIN > 9000", "8020000C > 62D0", "00280005 08 PIN > 9000", "80200005 > 63C3", "00260009 08 PIN > 6982"}},
		"the holder sets the representative's PIN": {lines: []string{
			"0020000D 08 PIN > 9000", "0024010D 08 NEW > 6982", "00200002 08 PIN > 9000", "0024010D 08 NEW > 6982",
			"00200001 08 PIN > 9000", "0024010D 08 SHORT > 6985", "0024010D 08 NEW > 9000", "0024000D 10 NEW PIN > 6982",
			"0020000D 08 PIN > 63C2", "80200002 > 9000", "80200009 > 63C3", "0020000D 08 NEW > 9000", "00200001 08 PIN > 9000"}},
		"the holder unblocks the representative's PIN": {layout.PasswordStates{Representative: blockedPIN.PIN}, []string{
			"8020000D > 63C0", "002C010D 08 PUK > 6982", "002C020D 08 NEW > 6982", "00200001 08 PIN > 9000", "0024010D 08 NEW > 6983",
			"002C030D > 6982", "002C020D 08 NEW > 9000", "8020000D > 63C3", "0020000D 08 NEW > 9000", "002C0101 08 WRONG > 63C9"}},
		"a new PIN.CH is not the representative's": {lines: []string{"00240001 10 PIN NEW > 9000", "0020000D 08 PIN > 9000"}},
	} {
		t.Run(name, func(t *testing.T) { talkPINs(t, inState(t, layout.G21, c.states), c.lines...) })
	}
}

func TestThePUKHasTenUses(t *testing.T) {
	card := newCard(t, nil)
	for left := 9; left >= 0; left-- {
		talkPINs(t, card, fmt.Sprintf("002C0102 08 WRONG > 63C%d", left))
	}
	talkPINs(t, card, "002C0102 08 PUK > 6983", "00200002 08 PIN > 9000")
}

func TestACardWithoutAPUKTakesNone(t *testing.T) {
	talkPINs(t, newCardWith(t, content(nil), layout.Secrets{PIN: layout.TestPIN}), "002C0101 08 JUNK > 6983", "002C0101 08 PUK > 6983")
}

func TestADevelopmentCardTakesEveryForm(t *testing.T) {
	card := inState(t, layout.G21, blockedPIN)
	card.RemoveAccessRules()
	talkPINs(t, card, "002C0301 > 9000", "80200001 > 63C3", "00240101 08 NEW > 9000", "00260102 > 9000", "80200002 > 62D0",
		"00280102 08 NEW > 6700", "00280102 > 9000", "00200002 08 NEW > 9000", "002C010D 08 PUK > 6983")
}

func TestTheRepresentativesPINOnG2(t *testing.T) {
	talkPINs(t, inState(t, layout.G2, layout.PasswordStates{}), "8020008D > 6A88", "00200001 08 PIN > 9000", "AMTS", "8020000D > 6A88",
		"0024018D 08 NEW > 6982", "0026008C 08 PIN > 6982", "0020008C 08 PIN > 9000", "0024018D 08 NEW > 9000", "0020008D 08 NEW > 9000")
}

// Without its own password, nobody could activate the folder again.
func TestAHiddenG2FolderKeepsItsPassword(t *testing.T) {
	c := content(nil)
	c.Generation, c.Hidden = layout.G2, []layout.Folder{layout.DFNFD}
	talkPINs(t, newCardWith(t, c, secrets()), "00A4040C 06 D27600014407 > 6283", "80200087 > 6982", "00280083 08 PIN > 9000", "00200083 08 PIN > 9000")
}

// The secured commands and their answers are those of gematik's recordings.
func TestWithoutContactsPasswordsNeedPACE(t *testing.T) {
	card := inState(t, layout.G21, layout.PasswordStates{})
	card.SetContactless(true)
	talkPINs(t, card, "80200002 > 6982", "00200002 08 WRONG > 6982", "00240002 10 PIN NEW > 6982", "002C0102 08 WRONG > 6982", "00280003 08 PIN > 6982")
	paced := must(channel.OpenPACE(card, "123123", rand.Reader))
	talkPINs(t, paced, selectMF, "80200002 > 63C3", "00200002 08 PIN > 9000", "002C0102 08 PUK > 9000", "002C0002 10 PUK PIN > 9000",
		"002C0102 08 WRONG > 63C7", "0024010D 08 NEW > 6982", "00200001 08 PIN > 9000", "0024010D 08 NEW > 9000")
}

func TestNewRefusesImpossiblePasswords(t *testing.T) {
	for want, states := range map[string]layout.PasswordStates{
		"-1 of 3 tries":      {PIN: layout.PINState{Failed: 4}},
		"4 of 3 tries":       {Representative: layout.PINState{Failed: -1}},
		"transport status 3": {PIN: layout.PINState{Transport: 3}},
		"-1 uses":            {PUKUsed: 11},
	} {
		if _, err := New(content(nil), layout.Secrets{Passwords: states}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAStateHasTheFirstFormatThatHoldsIt(t *testing.T) {
	const hideNFD = "00200002 08 PIN > 9000, 00A4040C 06 D27600014407 > 9000, 00040000 > 9000"
	for name, c := range map[string]struct {
		states        layout.PasswordStates
		before, after string
		format        int
	}{
		"a lost try":              {before: "00200001 08 WRONG > 63C2", after: "80200001 > 63C2", format: 1},
		"MRPIN.NFD on":            {before: "00280003 08 PIN > 9000", after: "80200003 > 63C3", format: 1},
		"a transport PIN changed": {states: protectedPIN, before: "00240001 10 PIN NEW > 9000", after: "0020000D 08 PIN > 9000", format: 1},
		"a folder shown again":    {before: hideNFD + ", 00440000 > 9000", after: "00A4040C 06 D27600014407 > 9000", format: 1},
		"a transport PIN":         {states: protectedPIN, before: selectMF, after: "80200001 > 62C1", format: 2},
		"five tries":              {states: layout.PasswordStates{PIN: layout.PINState{Start: 5}}, before: "00200001 08 WRONG > 63C4", after: "80200001 > 63C4", format: 2},
		"a use of the PUK":        {before: "002C0101 08 PUK > 9000", after: "002C0101 08 WRONG > 63C8", format: 2},
		"a spent PUK":             {states: layout.PasswordStates{PUKUsed: 9}, before: "002C0101 08 WRONG > 63C0", after: "002C0101 08 PUK > 6983", format: 2},
		"MRPIN.GDD off":           {before: "00260005 08 PIN > 9000", after: "80200005 > 62D0", format: 2},
		"a representative's PIN":  {before: "00200001 08 PIN > 9000, 0024010D 08 NEW > 9000", after: "0020000D 08 NEW > 9000", format: 2},
		"a representative's try":  {before: "0020000D 08 WRONG > 63C2", after: "8020000D > 63C2", format: 2},
		"a hidden folder":         {before: hideNFD, after: "00A4040C 06 D27600014407 > 6283", format: 2},
	} {
		t.Run(name, func(t *testing.T) {
			card, path := inState(t, layout.G21, c.states), filepath.Join(t.TempDir(), "card.json")
			if err := card.Persist(path); err != nil {
				t.Fatal(err)
			}
			talkPINs(t, card, strings.Split(c.before, ",")...)
			if text, want := must(os.ReadFile(path)), fmt.Sprintf(`"format": %d,`, c.format); !bytes.Contains(text, []byte(want)) {
				t.Errorf("the file begins with %.30q, want %s", text, want)
			}
			loaded := must(Load(path))
			talkPINs(t, loaded, c.after)
			must(channel.OpenPACE(loaded, "123123", rand.Reader))
		})
	}
}

func TestAStateKeepsDeactivatedRecords(t *testing.T) {
	want := layout.File{Records: [][]byte{bytes.Repeat([]byte{1}, 69), bytes.Repeat([]byte{2}, 69)}, Inactive: []int{2}}
	s := newCard(t, files{layout.Einwilligung: want}).state()
	if got := must(s.card()).Content().Files[layout.Einwilligung]; s.Format != 2 || !slices.Equal(got.Inactive, want.Inactive) {
		t.Errorf("got format %d and the deactivated records %v, want 2 and %v", s.Format, got.Inactive, want.Inactive)
	}
}

// FuzzPasswords sends a command on a password for every five bytes. Whatever they
// are, the PUK gains no use, no PIN changes or gets verified for a host that sent no
// right value, and the state file gives the same card.
func FuzzPasswords(f *testing.F) {
	f.Add(byte(0), []byte{0, 0, 1, 0, 0, 2, 1, 13, 1, 0, 5, 0, 2, 2, 1})
	f.Add(byte(7), []byte{0, 0, 1, 3, 0, 5, 1, 2, 3, 0, 3, 0, 5, 4, 0, 1, 0, 3, 0, 0})
	f.Add(byte(26), []byte{2, 0, 2, 0, 1, 5, 2, 13, 6, 0, 4, 1, 12, 0, 0})
	headers := [][2]byte{{0, 0x20}, {0x80, 0x20}, {0, 0x24}, {0, 0x26}, {0, 0x28}, {0, 0x2C}}
	var blocks [][]byte
	for _, name := range []string{"", "PIN", "PUK", "NEW", "WRONG", "SHORT", "LONG", "JUNK", "26"} {
		blocks = append(blocks, exchanges.Hex(f, pinBlocks.Replace(name)))
	}
	f.Fuzz(func(t *testing.T, start byte, steps []byte) {
		card := inState(t, layout.G21, layout.PasswordStates{
			PIN: layout.PINState{Failed: int(start & 3), Transport: layout.Transport(start >> 2 & 1)}, PUKUsed: int(start>>3) % 11,
		})
		knowsNothing := true
		for step := range slices.Chunk(steps[:len(steps)/5*5], 5) {
			header, first, second := headers[int(step[0])%len(headers)], int(step[3])%len(blocks), int(step[4])%len(blocks)
			command := apdu.Command{CLA: header[0], INS: header[1], P1: step[1] % 5, P2: step[2] & 0x8F, Data: slices.Concat(blocks[first], blocks[second])}
			knowsNothing = knowsNothing && !bytes.Contains(command.Data, blocks[1]) && !bytes.Contains(command.Data, blocks[2])
			before := card.secrets
			r := must(apdu.Exchange(card, command))
			after := card.secrets
			if used := after.Passwords.PUKUsed - before.Passwords.PUKUsed; used < 0 || used > 1 || len(r.Data) > 0 {
				t.Fatalf("%+v cost %d uses of the PUK, and gave %X", command, used, r.Data)
			}
			if knowsNothing && (r.Status == apdu.OK || after.PIN != layout.TestPIN || after.Passwords.PIN.Failed < before.Passwords.PIN.Failed) {
				t.Fatalf("%+v gave %v and the state %+v to a host that knows neither PIN nor PUK", command, r.Status, after.Passwords)
			}
		}
		if saved := card.state(); !reflect.DeepEqual(must(saved.card()).state(), saved) {
			t.Fatalf("the state of %+v gives another card", card.secrets.Passwords)
		}
	})
}
