package writer_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestWriteReachesTheTarget(t *testing.T) {
	targets := map[string]layout.Card{
		"shorter":      newContent(false),
		"full files":   content(3, false, 850, 1250, 600),
		"empty file":   content(4, false, 256, 257, 0),
		"and the lock": newContent(true),
	}
	buffers := []layout.Buffers{
		layout.DefaultBuffers(layout.G21),
		{Command: 1014, Response: 1022, SecuredCommand: 943, SecuredResponse: 987},
		{Command: 261, Response: 258, SecuredCommand: 100, SecuredResponse: 70},
	}
	for name, target := range targets {
		for _, b := range buffers {
			for _, locked := range []bool{false, true} {
				t.Run(fmt.Sprint(name, b, locked), func(t *testing.T) {
					card := chip(with(oldContent(locked), layout.ATR, b.Bytes()))
					result, err := write(card, writer.Job{Target: target})
					if err != nil || !slices.Equal(result.Written, vsdFiles) || result.Skipped != nil {
						t.Fatalf("got %+v, %v", result, err)
					}
					expect(t, card, target)
				})
			}
		}
	}
}

func TestWriteTouchesOnlyWhatDiffers(t *testing.T) {
	card := chip(newContent(false))
	result, err := write(card, writer.Job{Target: newContent(false)})
	if err != nil || result.Written != nil {
		t.Errorf("a finished card: wrote %v, %v", result.Written, err)
	}
	result, err = write(card, writer.Job{Target: with(newContent(false), layout.GVD, []byte{1, 2})})
	if want := []layout.Name{layout.GVD, layout.StatusVD}; err != nil || !slices.Equal(result.Written, want) {
		t.Errorf("wrote %v, %v; want %v", result.Written, err, want)
	}
}

func TestWriteUsesTheKeyLengthThatTheCardHolds(t *testing.T) {
	for _, pairs := range [][]kdf.Pair{{kdf.VSD128, kdf.CMS256}, {kdf.VSD256, kdf.CMS128}} {
		var held kdf.Keys
		for _, p := range pairs {
			if err := errors.Join(held.Set(p.ENC(), keys.Get(p.ENC())), held.Set(p.MAC(), keys.Get(p.MAC()))); err != nil {
				t.Fatal(err)
			}
		}
		card := must(virtual.New(oldContent(true), layout.Secrets{Keys: held}))
		if _, err := write(card, writer.Job{Target: newContent(true)}); err != nil {
			t.Fatalf("%v: %v", pairs, err)
		}
		expect(t, card, newContent(true))
	}
}

// refusing answers the choice of the given keys with a status.
func refusing(card *virtual.Card, status apdu.Status, pairs ...kdf.Pair) apdu.Transport {
	return transportFunc(func(command []byte) ([]byte, error) {
		c := must(apdu.ParseCommand(command))
		if c.INS == apdu.InsManageSecurity && slices.ContainsFunc(pairs, func(p kdf.Pair) bool { return c.Data[2] == layout.KeyRef(p) }) {
			return apdu.Response{Status: status}.Bytes(), nil
		}
		return card.Transmit(command)
	})
}

func TestWritePassesOverAKeyThatIsOutOfUse(t *testing.T) {
	const refusal = apdu.SecurityStatusNotSatisfied
	card := chip(oldContent(true))
	if _, err := write(refusing(card, refusal, kdf.VSD128, kdf.CMS128), writer.Job{Target: newContent(true)}); err != nil {
		t.Fatal(err)
	}
	expect(t, card, newContent(true))

	_, err := write(refusing(card, refusal, kdf.CMS128, kdf.CMS256, kdf.VSD128, kdf.VSD256), writer.Job{Target: oldContent(true)})
	if !errors.Is(err, refusal) || errors.Is(err, writer.ErrKeys) {
		t.Errorf("a card that refuses every key: got %v, want its status", err)
	}
}

func TestACardThatCannotBeLockedIsNotWritten(t *testing.T) {
	card := chip(oldContent(false))
	_, err := write(refusing(card, apdu.KeyNotFound, kdf.CMS128, kdf.CMS256), writer.Job{Target: newContent(true)})
	if !errors.Is(err, writer.ErrKeys) {
		t.Errorf("got %v", err)
	}
	expect(t, card, oldContent(false))
}

func TestBeforeSeesTheCardUnchanged(t *testing.T) {
	card := chip(oldContent(true))
	var calls []layout.Card
	_, err := write(card, writer.Job{Target: newContent(false), Before: func(held layout.Card) error {
		expect(t, card, oldContent(len(calls) == 0))
		calls = append(calls, held)
		return nil
	}})
	if err != nil || len(calls) != 2 {
		t.Fatalf("%d calls, %v", len(calls), err)
	}
	if !calls[0].Locked || len(calls[0].Files) != 0 || !calls[1].Locked || !sameFiles(calls[1], oldContent(true), vsdFiles...) {
		t.Errorf("Before was given %+v", calls)
	}
}

func TestRefusalsLeaveTheCardAlone(t *testing.T) {
	atos := kdf.New(kdf.Atos).Derive(number)
	other := layout.BuildGDO(must(iccsn.Parse("80276881230000000002")))
	diskFull := errors.New("disk full")
	for name, c := range map[string]struct {
		job  writer.Job
		want error
	}{
		"wrong keys":   {writer.Job{Target: newContent(false), Keys: &atos}, writer.ErrKeys},
		"no keys":      {writer.Job{Target: newContent(false), Keys: &kdf.Keys{}}, writer.ErrKeys},
		"no backup":    {writer.Job{Target: newContent(false), Before: func(layout.Card) error { return diskFull }}, diskFull},
		"another card": {writer.Job{Target: with(newContent(false), layout.GDO, other)}, nil},
		"a part":       {writer.Job{Target: layout.Card{Files: map[layout.Name]layout.File{layout.PD: {}, layout.StatusVD: {}}}}, nil},
		"too large":    {writer.Job{Target: content(2, false, 851, 10, 10)}, nil},
	} {
		for _, locked := range []bool{false, true} {
			t.Run(fmt.Sprint(name, locked), func(t *testing.T) {
				card := chip(oldContent(locked))
				if _, err := write(card, c.job); err == nil || c.want != nil && !errors.Is(err, c.want) {
					t.Errorf("got %v, want %v", err, c.want)
				}
				expect(t, card, oldContent(locked))
			})
		}
	}
}

func TestRealCardIsNeverWritten(t *testing.T) {
	n := must(iccsn.Parse("80276001040000000001"))
	its := kdf.New(kdf.Gematik).Derive(n)
	card := must(virtual.New(with(oldContent(false), layout.GDO, layout.BuildGDO(n)), layout.Secrets{Keys: its}))
	if _, err := write(card, writer.Job{Target: with(newContent(false), layout.GDO, layout.BuildGDO(n)), Keys: &its}); err == nil {
		t.Error("no error")
	}
	expect(t, card, oldContent(false))
}

func TestWriteNamesWhatItLeavesOut(t *testing.T) {
	target := with(newContent(false), layout.ENCR2048, []byte{0x30, 0})
	result, err := write(chip(oldContent(false)), writer.Job{Target: target})
	if err != nil || len(result.Skipped) != 1 || result.Skipped[0].File != layout.ENCR2048 {
		t.Errorf("skipped %v, %v", result.Skipped, err)
	}
}

func TestPulledAtEveryCommand(t *testing.T) {
	pullAtEveryCommand(t, chip, [][2]bool{{false, false}, {false, true}, {true, false}, {true, true}})
}

// PACE takes time, and the card that comes and leaves locked has every step.
func TestContactlessCardPulledAtEveryCommand(t *testing.T) {
	pullAtEveryCommand(t, func(c layout.Card) *virtual.Card { return contactless(chip(c)) }, [][2]bool{{true, true}})
}

func pullAtEveryCommand(t *testing.T, chip func(layout.Card) *virtual.Card, locks [][2]bool) {
	for _, lock := range locks {
		from, to := oldContent(lock[0]), newContent(lock[1])
		whole := &wire{Transport: chip(from)}
		must(write(whole, writer.Job{Target: to}))
		for at := 1; at <= whole.sent; at++ {
			card := chip(from)
			if _, err := write(&wire{Transport: card, pullAt: at}, writer.Job{Target: to}); !errors.Is(err, apdu.ErrRemoved) {
				t.Fatalf("locks %v, pulled at command %d: %v", lock, at, err)
			}
			torn := card.Content()
			open := torn.Files[layout.StatusVD].Data[0] == layout.StatusOpen
			if !open && !sameFiles(torn, from, vsdFiles...) && !sameFiles(torn, to, vsdFiles...) {
				t.Errorf("locks %v, pulled at command %d: a mixture looks whole", lock, at)
			}
			card.Reset()
			must(write(card, writer.Job{Target: to}))
			expect(t, card, to)
		}
	}
}

func TestOpenFindsTheMF(t *testing.T) {
	card := chip(oldContent(false))
	must(apdu.Exchange(card, apdu.Select(layout.DFHCA.AID())))
	if s, err := writer.Open(card); err != nil || s.ICCSN() != number || s.Generation() != layout.G21 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestOpenNamesCardsThatItCannotUse(t *testing.T) {
	for want, answer := range map[error]func(ins byte) apdu.Status{
		writer.ErrNotEGK: func(byte) apdu.Status { return apdu.FileNotFound },
		writer.ErrContactless: func(ins byte) apdu.Status {
			if ins == apdu.InsSelect {
				return apdu.OK
			}
			return apdu.SecurityStatusNotSatisfied
		},
	} {
		_, err := writer.Open(transportFunc(func(c []byte) ([]byte, error) { return apdu.Response{Status: answer(c[1])}.Bytes(), nil }))
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
