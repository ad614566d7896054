package virtual

import (
	"fmt"
	"net"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/layout"
)

// PhysiciansHBA is exported for the test that imports package pcscd, which imports this one.
func PhysiciansHBA() HBAContent {
	return HBAContent{CA: ca.Raw, Role: physician.Raw, Key: must(cert.MarshalKey(physician.key)), PIN: layout.TestPIN}
}

func TestHBAProvesItsRoleThroughVPCD(t *testing.T) {
	reader, conn := net.Pipe()
	chip := must(NewHBA(PhysiciansHBA()))
	go func() { _ = Serve(t.Context(), conn, chip) }() // a failure shows in the next exchange
	hba, card := slot{reader}, trusting(t, layout.G21)
	talk(t, hba, "04 > 3B909681B1FE451F0391", "00A4040C 06 D27600014601 > 9000", "00A4040C 06 D27600000102 > 6A82",
		"00B00000 00 > 6986", "00B08200 00 > 5A0A80276883110000220885 9000", "00B08100 00 > 6A82",
		"00A4020C 02 2F06 > 9000", "00B00000 02 > 7F21 9000", "00B000DE 00 > 6B00")
	caFile, roleFile := data(t, hba, "00B08700 00"), data(t, hba, "00B08600 00")
	talk(t, card, chooseIssuer(root.Name)+"> 9000", verifying(caFile[4:])+"> 9000",
		chooseIssuer(ca.Name)+"> 9000", verifying(roleFile[4:])+"> 9000", chooseRole(roleName)+"> 9000")

	challenge := data(t, card, "00840000 10")
	prove := fmt.Sprintf("00880000 18 %X 6883110000168583 00", challenge)
	talk(t, hba, prove+"> 6985", "002241A4 06 840109 800100 > 6A88", "002241B6 06 840106 800100 > 6A81",
		"002241A4 06 840106 800100 > 9000", prove+"> 6982", "00200001"+pinBlock+"> 9000", "80200001 > 9000",
		fmt.Sprintf("00880000 18 %X 6883110000220885 00 > 6A80", challenge))
	talk(t, card, fmt.Sprintf("00820000 40 %X > 9000", data(t, hba, prove)), selectDPE, "00D69B00 01 AA > 9000")

	hba.write(t, 0, 1, vpcdReset)
	talk(t, hba, "80200001 > 63C3", prove+"> 6985")
}

func TestHBAPIN(t *testing.T) {
	const right, wrong = "00200001" + pinBlock, "00200001 08 26654321FFFFFFFF"
	content := PhysiciansHBA()
	content.PIN, content.TransportPIN = "54321", true
	hba := must(NewHBA(content))
	talk(t, hba, "80200001 > 62C1", "80200002 > 6A88", "00200001 08 2554321FFFFFFFFF > 6985",
		"00240001 10 2512345FFFFFFFFF 26123456FFFFFFFF > 63C2", "00240001 10 2554321FFFFFFFFF 26123456FFFFFFFF > 9000",
		"80200001 > 63C3", right+"> 9000", wrong+"> 63C2", "80200001 > 63C2")
	hba.Reset()
	talk(t, hba, wrong+"> 63C1", wrong+"> 63C0", right+"> 6983", "80200001 > 63C0")
}

func TestNewHBARefuses(t *testing.T) {
	for what, spoil := range map[string]func(*HBAContent){
		"a CA as role": func(c *HBAContent) { c.Role = c.CA },
		"no key":       func(c *HBAContent) { c.Key = nil },
		"no PIN":       func(c *HBAContent) { c.PIN = "" },
		"a short PIN":  func(c *HBAContent) { c.PIN = "1" },
	} {
		content := PhysiciansHBA()
		spoil(&content)
		if _, err := NewHBA(content); err == nil {
			t.Errorf("%s is taken", what)
		}
	}
}
