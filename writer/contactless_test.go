package writer_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

// question is a source of the CAN that counts how often it is asked.
type question struct {
	answer string
	err    error
	asked  int
}

func (q *question) CAN() (string, error) {
	q.asked++
	return q.answer, q.err
}

// field carries commands to a contactless card. Once PACE has begun, it fails
// the test at a command in the clear that does not serve to open a channel.
type field struct {
	t     *testing.T
	card  apdu.Transport
	paces int
}

func (f *field) Transmit(command []byte) ([]byte, error) {
	if bytes.HasPrefix(command, []byte{0x00, apdu.InsManageSecurity, 0xC1}) {
		f.paces++
	}
	opening := []byte{apdu.InsManageSecurity, apdu.InsGeneralAuthenticate, apdu.InsGetChallenge, apdu.InsAuthenticate}
	if f.paces > 0 && command[0]&0x0C == 0 && !slices.Contains(opening, command[1]) {
		f.t.Errorf("%X went in the clear", command)
	}
	return f.card.Transmit(command)
}

func TestTheCANIsAskedForOnceAndNoOtherIsTried(t *testing.T) {
	cancelled := errors.New("cancelled")
	otherCurve := bytes.Clone(chip(oldContent(false)).Content().Files[layout.CardAccess].Data)
	otherCurve[len(otherCurve)-1] = 0x10
	for name, c := range map[string]struct {
		card         *virtual.Card
		source       question
		want         error
		asked, paces int
	}{
		"with contacts":    {chip(oldContent(false)), question{answer: can}, nil, 0, 0},
		"the right CAN":    {contactless(chip(oldContent(false))), question{answer: can}, nil, 1, 1},
		"a wrong CAN":      {contactless(chip(oldContent(false))), question{answer: "123124"}, writer.ErrWrongCAN, 1, 1},
		"no CAN":           {contactless(chip(oldContent(false))), question{}, writer.ErrContactless, 1, 0},
		"five digits":      {contactless(chip(oldContent(false))), question{answer: "12312"}, writer.ErrCANFormat, 1, 0},
		"no answer":        {contactless(chip(oldContent(false))), question{err: cancelled}, cancelled, 1, 0},
		"another protocol": {contactless(chip(with(oldContent(false), layout.CardAccess, otherCurve))), question{answer: can}, writer.ErrNoPACE, 0, 0},
		"no SK.CAN":        {contactless(must(virtual.New(oldContent(false), layout.Secrets{}))), question{answer: can}, writer.ErrNoPACE, 1, 1},
	} {
		for _, open := range []func(writer.Options, apdu.Transport) (*writer.Session, error){writer.Options.Open, writer.Options.Inspect} {
			t.Run(name, func(t *testing.T) {
				c.card.Reset()
				source, reader := c.source, &field{t: t, card: c.card}
				s, err := open(writer.Options{CAN: &source}, reader)
				if !errors.Is(err, c.want) || writer.Lost(err) {
					t.Fatalf("got %v, want %v", err, c.want)
				}
				if source.asked != c.asked || reader.paces != c.paces {
					t.Errorf("asked %d times for %d runs of PACE, want %d and %d", source.asked, reader.paces, c.asked, c.paces)
				}
				if err == nil && (s.ICCSN() != number || s.Contactless() != (c.paces > 0)) {
					t.Errorf("got card %v, contactless %v", s.ICCSN(), s.Contactless())
				}
				if err != nil && source.answer != "" && strings.Contains(err.Error(), source.answer) {
					t.Errorf("%q shows the CAN", err)
				}
			})
		}
	}
}

// A folder's file may have the short identifier of EF.GDO, and refuse as it does without contacts.
func TestTheInterfaceOfACardLeftInAFolder(t *testing.T) {
	for _, want := range []bool{false, true} {
		for _, folder := range []layout.Folder{layout.DFHCA, layout.DFOSE} {
			card := chip(oldContent(false))
			card.SetContactless(want)
			must(apdu.Exchange(card, apdu.Select(folder.AID())))
			if s, err := withCAN.Open(card); err != nil || s.Contactless() != want || s.ICCSN() != number {
				t.Errorf("%v: got %v, want the card with contactless %v", folder, err, want)
			}
		}
	}
}

func TestBothInterfacesGiveTheSameFiles(t *testing.T) {
	for name, prove := range map[string]func(*writer.Session){
		"nothing":     func(*writer.Session) {},
		"the PIN":     func(s *writer.Session) { must(0, s.VerifyPIN(layout.MRPINHome, layout.TestPIN)) },
		"a role":      func(s *writer.Session) { must(0, s.AuthenticateRole(physician)) },
		"the VSD key": func(s *writer.Session) { must(s.Authenticate(kdf.VSD, &keys)) },
		"the CMS key": func(s *writer.Session) { must(s.Authenticate(kdf.CMS, &keys)) },
		"a tried key": func(s *writer.Session) {
			must(s.TryKey(kdf.VSD128, keys.Get(kdf.VSD128.ENC()), keys.Get(kdf.VSD128.MAC())))
		},
		"a key, then the PIN": func(s *writer.Session) {
			must(s.Authenticate(kdf.VSD, &keys))
			must(0, s.VerifyPIN(layout.MRPINHome, layout.TestPIN))
		},
	} {
		for _, limit := range []int{0, 261} {
			t.Run(fmt.Sprint(name, ", limit ", limit), func(t *testing.T) {
				readAll := func(card apdu.Transport) layout.Card {
					s := must(writer.Options{CAN: writer.CAN(can), MaxAPDU: limit}.Inspect(card))
					prove(s)
					return must(s.ReadAll())
				}
				content := emergency(oldContent(false), 700, 300)
				want, got := readAll(trusting(content)), readAll(&field{t: t, card: contactless(trusting(content))})
				for name, file := range want.Files {
					if !reflect.DeepEqual(got.Files[name], file) {
						t.Errorf("%s is %+v, want %+v", name, got.Files[name], file)
					}
				}
			})
		}
	}
}

func TestAContactlessWriteKeepsEveryPromise(t *testing.T) {
	far := newRoot(2)
	role := crossRole{far.role(cvc.PhysicianFlags, lastYear), cvc.Roots{ourRoot.cross(far, lastYear)}}
	from, to := withCA(emergency(oldContent(true), 3000, 900)), emergency(newContent(true), 4000, 600)
	card, source := contactless(trusting(from)), &question{answer: can}
	reader := &field{t: t, card: card}
	saved := layout.Card{Files: map[layout.Name]layout.File{}}
	job := writer.Job{Target: to, Keys: &keys, Role: role}
	job.Before = func(held layout.Card) error {
		maps.Copy(saved.Files, held.Files)
		return nil
	}
	job.BeforeFolder = func(_ layout.Folder, held layout.Card) error { return job.Before(held) }
	result, err := must(writer.Options{CAN: source}.Open(reader)).Write(job)
	all := slices.Concat(vsdFiles, nfdFiles, dpeFiles)
	if err != nil || !slices.Equal(result.Written, all) || result.Unverified != nil {
		t.Fatalf("got %+v, %v", result, err)
	}
	if !sameFiles(saved, from, all...) {
		t.Error("the backup is not what the card held")
	}
	if got := card.Content(); !got.Locked || !sameFiles(got, to, all...) {
		t.Error("the card is not the target")
	}
	if source.asked != 1 || reader.paces != 2 {
		t.Errorf("asked %d times for %d runs of PACE, want 1 and 2", source.asked, reader.paces)
	}
}

func TestAContactlessWriteTakesSevenCommandsMore(t *testing.T) {
	count := func(card *virtual.Card) int {
		reader := &wire{Transport: card}
		must(write(reader, writer.Job{Target: content(3, false, 850, 1250, 600)}))
		return reader.sent
	}
	with, without := count(chip(oldContent(false))), count(contactless(chip(oldContent(false))))
	if without != with+7 {
		t.Errorf("got %d commands without contacts and %d with them, want 7 more", without, with)
	}
}

func TestAShortContactlessReader(t *testing.T) {
	from, to := emergency(oldContent(true), 700, 300), emergency(newContent(false), 600, 400)
	readers := map[string]faultyReader{"6700": {}}
	maps.Copy(readers, shortReaders)
	for name, reader := range readers {
		t.Run("reads by itself after "+name, func(t *testing.T) {
			reader.card = contactless(chip(oldContent(false)))
			got := must(must(withCAN.Inspect(&reader)).ReadVSD())
			if !sameFiles(got, oldContent(false), layout.PD, layout.VD, layout.StatusVD) || reader.failures != 1 {
				t.Errorf("got other files than the card's, or %d failed commands and not 1", reader.failures)
			}
		})
	}
	t.Run("does not write by itself", func(t *testing.T) {
		for _, locked := range []bool{false, true} {
			reader := &faultyReader{card: contactless(chip(oldContent(locked))), fault: notTransacted}
			if _, err := write(reader, writer.Job{Target: to}); !errors.Is(err, writer.ErrShortReader) || reader.changes > 0 {
				t.Errorf("locked %v: got %v after %d changes, want ErrShortReader before any", locked, err, reader.changes)
			}
		}
	})
	t.Run("writes with the limit", func(t *testing.T) {
		card := contactless(trusting(from))
		reader := &faultyReader{card: &field{t: t, card: card}, fault: notTransacted}
		result, err := must(writer.Options{CAN: writer.CAN(can), MaxAPDU: 261}.Open(reader)).Write(writer.Job{Target: to, Keys: &keys, Role: physician})
		if err != nil || reader.failures > 0 || !slices.Equal(result.Unverified, []layout.Name{layout.GVD}) {
			t.Errorf("got %+v, %v after %d failed commands, want only EF.GVD unverified", result, err, reader.failures)
		}
		if !sameFiles(card.Content(), to, slices.Concat(vsdFiles, nfdFiles, dpeFiles)...) {
			t.Error("the card is not the target")
		}
	})
	t.Run("writes in short pieces if only long commands fail", func(t *testing.T) {
		card := contactless(trusting(with(from, layout.PD, to.Files[layout.PD].Data)))
		target := emergency(oldContent(false), 600, 400) // the first long command is under PACE
		target = with(target, layout.PD, to.Files[layout.PD].Data)
		reader := &faultyReader{card: card, fault: notTransacted, bySize: true}
		if _, err := write(reader, writer.Job{Target: target, Role: physician}); err != nil || reader.failures != 1 {
			t.Errorf("got %v after %d failed commands, want success after 1", err, reader.failures)
		}
		if !sameFiles(card.Content(), target, slices.Concat(nfdFiles, dpeFiles)...) {
			t.Error("the card is not the target")
		}
	})
	t.Run("names a card that refuses the short form", func(t *testing.T) {
		card := contactless(chip(oldContent(false)))
		_, err := writer.Options{CAN: writer.CAN(can), MaxAPDU: 261}.Open(transportFunc(func(command []byte) ([]byte, error) {
			if command[0] == 0x0C && command[1] == apdu.InsReadBinary {
				return apdu.Response{Status: apdu.IncorrectSMDO}.Bytes(), nil
			}
			return card.Transmit(command)
		}))
		if !errors.Is(err, writer.ErrShortReader) || !strings.Contains(err.Error(), "use the contact slot") {
			t.Errorf("got %v, want ErrShortReader with the way on", err)
		}
	})
}

func TestCheckCAN(t *testing.T) {
	onBothInterfaces(t, func(t *testing.T, present func(*virtual.Card) *virtual.Card) {
		s := must(withCAN.Open(present(chip(oldContent(false)))))
		for number, want := range map[string]error{can: nil, "321321": writer.ErrWrongCAN, "12312x": writer.ErrCANFormat} {
			if err := s.CheckCAN(number); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", number, err, want)
			}
			if got := must(s.ReadVSD()); !sameFiles(got, oldContent(false), layout.PD) {
				t.Errorf("%s: the session does not go on", number)
			}
		}
	})
	s := must(writer.Open(must(virtual.New(oldContent(false), layout.Secrets{}))))
	if err := s.CheckCAN(can); !errors.Is(err, writer.ErrNoPACE) || writer.Lost(err) {
		t.Errorf("a card without SK.CAN: got %v, want ErrNoPACE", err)
	}
}

func TestACardWithAWrongTokenIsNeitherOpenedNorLost(t *testing.T) {
	card := contactless(chip(oldContent(false)))
	_, err := withCAN.Open(transportFunc(func(command []byte) ([]byte, error) {
		if command[0] == 0x0C {
			t.Errorf("%X was secured with the keys of a failed run", command)
		}
		answer, err := card.Transmit(command)
		if bytes.HasPrefix(command, []byte{0x00, apdu.InsGeneralAuthenticate}) {
			answer[4] ^= 1
		}
		return answer, err
	}))
	if err == nil || writer.Lost(err) || errors.Is(err, writer.ErrWrongCAN) || !strings.Contains(err.Error(), "use the contact slot") {
		t.Errorf("got %v, want a fault of the card with the way on", err)
	}
}

func TestACardThatRefusesAFormOfPACE(t *testing.T) {
	for name, c := range map[string]struct {
		can           string
		takesExtended bool
		want          error
		tokens        int
	}{
		"the short one":                  {can, true, nil, 1},
		"the short one, and a wrong CAN": {"321321", true, writer.ErrWrongCAN, 1},
		"both":                           {can, false, apdu.WrongLength, 0},
	} {
		card, tokens := contactless(chip(oldContent(false))), 0
		_, err := writer.Options{CAN: writer.CAN(c.can)}.Open(transportFunc(func(command []byte) ([]byte, error) {
			isStep, extended := command[1] == apdu.InsGeneralAuthenticate, command[4] == 0
			if isStep && (!extended || !c.takesExtended) {
				return apdu.Response{Status: apdu.WrongLength}.Bytes(), nil
			}
			if isStep && command[0] == 0 {
				tokens++
			}
			return card.Transmit(command)
		}))
		if !errors.Is(err, c.want) || tokens != c.tokens {
			t.Errorf("%s: got %v after %d tokens, want %v after %d", name, err, tokens, c.want, c.tokens)
		}
	}
}

func TestCheckPUK(t *testing.T) {
	onBothInterfaces(t, func(t *testing.T, present func(*virtual.Card) *virtual.Card) {
		card := present(chip(oldContent(false)))
		open := func() *writer.Session {
			card.Reset()
			return must(withCAN.Open(card))
		}
		s := open()
		if err := s.CheckPUK("1234567"); !errors.Is(err, writer.ErrPUKFormat) {
			t.Errorf("seven digits: got %v", err)
		}
		if err := s.CheckPUK("87654321"); !errors.Is(err, writer.ErrWrongPUK) || !strings.Contains(err.Error(), "left: 9") {
			t.Errorf("a wrong PUK: got %v, want 9 uses left", err)
		}
		if err := s.CheckPUK(layout.TestPUK); !errors.Is(err, writer.ErrPUKTried) {
			t.Errorf("a second PUK: got %v", err)
		}
		s = open()
		must(s.Authenticate(kdf.VSD, &keys))
		must(0, s.CheckPUK(layout.TestPUK))
		card.SetContactless(false) // which is quicker
		for range 8 {
			must(0, open().CheckPUK(layout.TestPUK))
		}
		if err := open().CheckPUK(layout.TestPUK); !errors.Is(err, writer.ErrPUKSpent) {
			t.Errorf("the eleventh use: got %v", err)
		}
		if err := open().VerifyPIN(layout.MRPINHome, layout.TestPIN); err != nil {
			t.Errorf("the PIN has changed: %v", err)
		}
	})
	issued := &wire{Transport: chip(with(oldContent(false), layout.GDO, []byte{0x5A, 0x0A, 0x80, 0x27, 0x60, 0x01, 0x23, 0, 0, 0, 0, 1}))}
	s := must(writer.Open(issued))
	before := issued.sent
	if err := s.CheckPUK(layout.TestPUK); err == nil || issued.sent != before {
		t.Errorf("a real card: got %v after %d commands, want a refusal before any", err, issued.sent-before)
	}
}
