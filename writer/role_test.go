package writer_test

import (
	"bytes"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

var (
	nfdFiles = []layout.Name{layout.NFD, layout.StatusNFD}
	dpeFiles = []layout.Name{layout.DPE, layout.StatusDPE}
	lastYear = time.Now().AddDate(-1, 0, 0)
	nextYear = time.Now().AddDate(1, 0, 0)

	ourRoot   = newRoot(1)
	physician = ourRoot.role(cvc.PhysicianFlags, lastYear)
)

type root struct {
	name cvc.Name
	key  *ecdsa.PrivateKey
}

func newRoot(digit int) root {
	return root{cvc.RootName([5]byte([]byte("DETST")), digit, 2025), must(cvc.GenerateKey())}
}

type keyRole struct {
	chain []writer.RoleCertificate
	key   *ecdsa.PrivateKey
}

func (r keyRole) Chain() []writer.RoleCertificate   { return r.chain }
func (r keyRole) Sign(token []byte) ([]byte, error) { return cvc.Token(token).Sign(r.key) }

func (r root) role(flags uint64, from time.Time) keyRole {
	issuer, role := r.name, keyRole{key: r.key}
	for _, t := range []cvc.Template{
		{Name: cvc.CAName([5]byte([]byte("DETST")), 1, 2025), Flags: cvc.PhysicianCAFlags, NotBefore: lastYear},
		{Name: cvc.CardName(cvc.RoleKeyID, [10]byte{0x80, 0x27, 0x68, 0x81}), Flags: flags, NotBefore: from},
	} {
		key := must(cvc.GenerateKey())
		t.Public, t.NotAfter = &key.PublicKey, nextYear
		c := must(cvc.Issue(t, issuer, role.key))
		role.chain = append(role.chain, writer.RoleCertificate{Authority: []byte(issuer), Holder: []byte(t.Name), From: c.NotBefore, Flags: layout.Flags(t.Flags), Content: c.Content})
		issuer, role.key = t.Name, key
	}
	return role
}

func trusting(card layout.Card) *virtual.Card { return trustingIn(card, layout.PasswordStates{}) }

func trustingIn(card layout.Card, states layout.PasswordStates) *virtual.Card {
	anchor := layout.TrustAnchor{Name: [8]byte([]byte(ourRoot.name)), Point: cvc.Point(&ourRoot.key.PublicKey), Flags: cvc.AnchorFlags, Expires: nextYear.AddDate(1, 0, 0)}
	return must(virtual.New(card, layout.Secrets{Keys: keys, PIN: layout.TestPIN, TrustAnchor: &anchor, CAN: can, Passwords: states}))
}

// emergency adds an NFD and a DPE of the given sizes, with the VSD's status.
func emergency(card layout.Card, nfd, dpe int) layout.Card {
	status := card.Files[layout.StatusVD].Data
	card = with(with(card, layout.StatusNFD, status), layout.StatusDPE, status)
	filled := content(status[1], false, nfd, dpe, 0).Files
	return with(with(card, layout.NFD, filled[layout.PD].Data), layout.DPE, filled[layout.VD].Data)
}

func oldEmergency() layout.Card { return emergency(oldContent(false), 12075, 1725) }

func TestRoleWritesNFDAndDPE(t *testing.T) {
	for _, g := range []layout.Generation{layout.G2, layout.G21} {
		for _, sizes := range [][2]int{{4000, 700}, {12075, 1725}, {0, 1}} {
			for _, short := range []bool{false, true} {
				t.Run(fmt.Sprint(g, sizes, short), func(t *testing.T) {
					from, to := oldEmergency(), emergency(newContent(true), sizes[0], sizes[1])
					from.Generation = g
					card := trusting(from)
					var saved []layout.Folder
					result, err := write(transportFunc(func(command []byte) ([]byte, error) {
						if short && command[0] == 0 && len(command) > 261 {
							return apdu.Response{Status: apdu.WrongLength}.Bytes(), nil
						}
						return card.Transmit(command)
					}), writer.Job{Target: to, Role: physician, BeforeFolder: func(f layout.Folder, held layout.Card) error {
						names := [][]layout.Name{nfdFiles, dpeFiles}[len(saved)]
						saved = append(saved, f)
						if !sameFiles(held, from, names...) || !sameFiles(card.Content(), from, names...) {
							t.Errorf("%v was changed before its backup", f)
						}
						return nil
					}})
					if want := slices.Concat(vsdFiles, nfdFiles, dpeFiles); err != nil || len(saved) != 2 || !slices.Equal(result.Written, want) || !sameFiles(card.Content(), to, want...) {
						t.Fatalf("got %+v, %v", result, err)
					}
					expect(t, card, to)
				})
			}
		}
	}
}

func TestWhatARoleMayNotDoIsSkipped(t *testing.T) {
	const insEnable = 0x28
	both := slices.Concat(nfdFiles, dpeFiles)
	for _, c := range []struct {
		reason  string
		role    writer.Role
		enabled layout.PIN
		skipped []layout.Name
	}{
		{"only after role authentication", nil, 0, both},
		{"another CVC root than", newRoot(2).role(cvc.PhysicianFlags, lastYear), 0, both},
		{"another CVC root of the name", newRoot(1).role(cvc.PhysicianFlags, lastYear), 0, both},
		{"dated in the future", ourRoot.role(cvc.PhysicianFlags, time.Now().AddDate(0, 0, 2)), 0, both},
		{"6300", keyRole{physician.chain, ourRoot.key}, 0, both},
		{"no right to write in DF.DPE", ourRoot.role(cvc.DentistFlags, lastYear), 0, dpeFiles},
		{"MRPIN.NFD is switched on", physician, layout.MRPINNFD, nfdFiles},
		{"MRPIN.DPE is switched on", physician, layout.MRPINDPE, dpeFiles},
	} {
		t.Run(c.reason, func(t *testing.T) {
			card, to := trusting(oldEmergency()), emergency(newContent(true), 3000, 600)
			if c.enabled != 0 {
				if r := must(apdu.Exchange(card, apdu.Command{INS: insEnable, P2: byte(c.enabled), Data: must(apdu.PINBlock(layout.TestPIN))})); r.Status != apdu.OK {
					t.Fatal(r.Status)
				}
				card.Reset()
			}
			result, err := write(transportFunc(func(command []byte) ([]byte, error) {
				if strings.Contains(c.reason, "future") && bytes.HasPrefix(command, []byte{0x00, 0x2A}) {
					t.Error("a certificate was imported")
				}
				return card.Transmit(command)
			}), writer.Job{Target: to, Role: c.role})
			if err != nil || len(result.Skipped) != len(c.skipped) {
				t.Fatalf("got %+v, %v", result, err)
			}
			for i, skip := range result.Skipped {
				if skip.File != c.skipped[i] || !strings.Contains(skip.Reason, c.reason) {
					t.Errorf("skipped %v", skip)
				}
			}
			expect(t, card, to)
			written := slices.DeleteFunc(slices.Clone(both), func(n layout.Name) bool { return slices.Contains(c.skipped, n) })
			if !sameFiles(card.Content(), oldEmergency(), c.skipped...) || !sameFiles(card.Content(), to, written...) {
				t.Errorf("want %v as they were, and %v written", c.skipped, written)
			}
		})
	}
}

func TestPulledAtEveryCommandOfARole(t *testing.T) { onBothInterfaces(t, pullAtEveryCommandOfARole) }

func pullAtEveryCommandOfARole(t *testing.T, present func(*virtual.Card) *virtual.Card) {
	from, to := emergency(oldContent(false), 3000, 900), emergency(newContent(true), 2500, 600)
	job := writer.Job{Target: to, Role: physician}
	whole := &wire{Transport: present(trusting(from))}
	must(write(whole, job))
	for at := 1; at <= whole.sent; at++ {
		card := present(trusting(from))
		if _, err := write(&wire{Transport: card, pullAt: at}, job); !errors.Is(err, apdu.ErrRemoved) {
			t.Fatalf("pulled at command %d: %v", at, err)
		}
		torn := card.Content()
		for _, names := range [][]layout.Name{nfdFiles, dpeFiles} {
			open := bytes.HasPrefix(torn.Files[names[1]].Data, []byte{layout.StatusOpen})
			if done := sameFiles(torn, to, names...); !done && (torn.Locked || !open && !sameFiles(torn, from, names...)) {
				t.Errorf("pulled at command %d: %v look whole, or are locked away", at, names)
			}
		}
		card.SetContactless(false) // it resets the card, and the repair is quicker with contacts
		must(write(card, job))
		if !sameFiles(card.Content(), to, slices.Concat(vsdFiles, nfdFiles, dpeFiles)...) {
			t.Errorf("pulled at command %d: not repaired", at)
		}
	}
}
