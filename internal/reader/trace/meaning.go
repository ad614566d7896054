package trace

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// instruction is what the trace knows of an instruction byte.
type instruction struct {
	name string
	// secret is true if its data, or those of its answer, hold a PIN or key material.
	secret bool
}

var instructions = map[byte]instruction{
	apdu.InsDeactivate:          {"DEACTIVATE", false},
	apdu.InsEraseBinary:         {"ERASE BINARY", false},
	apdu.InsVerify:              {"VERIFY", true},
	apdu.InsManageSecurity:      {"MSE SET", false},
	0x24:                        {"CHANGE REFERENCE DATA", true},
	0x26:                        {"DISABLE VERIFICATION REQUIREMENT", true},
	0x28:                        {"ENABLE VERIFICATION REQUIREMENT", true},
	0x2A:                        {"PERFORM SECURITY OPERATION", true},
	apdu.InsResetRetryCounter:   {"RESET RETRY COUNTER", true},
	apdu.InsActivate:            {"ACTIVATE", false},
	apdu.InsAuthenticate:        {"EXTERNAL AUTHENTICATE", true},
	apdu.InsGetChallenge:        {"GET CHALLENGE", false},
	apdu.InsGeneralAuthenticate: {"GENERAL AUTHENTICATE", true},
	0x88:                        {"INTERNAL AUTHENTICATE", true},
	apdu.InsSelect:              {"SELECT", false},
	apdu.InsReadBinary:          {"READ BINARY", false},
	apdu.InsReadRecord:          {"READ RECORD", false},
	apdu.InsGetResponse:         {"GET RESPONSE", false},
	apdu.InsUpdateBinary:        {"UPDATE BINARY", false},
}

// setForPACE is the P1 of MSE SET that only PACE uses (gemSpec_COS N102.448).
const setForPACE = 0xC1

func importsCertificate(c apdu.Command) bool {
	model := apdu.ImportCertificate(nil)
	return c.INS == model.INS && c.P1 == model.P1 && c.P2 == model.P2
}

func carriesSecret(c apdu.Command) bool { return instructions[c.INS].secret && !importsCertificate(c) }

// place is the card's selection, as far as its commands show it.
type place struct {
	known  bool // the folder is one of an eGK
	folder layout.Folder
	file   layout.Name
}

// describe says what a command asks for.
func (p *place) describe(c apdu.Command) string {
	name := cmp.Or(instructions[c.INS].name, fmt.Sprintf("instruction %02X", c.INS))
	proprietary := c.CLA&apdu.ClaProprietary != 0
	sfi, offset := c.Position()
	switch {
	case c.INS == apdu.InsSelect:
		if folder, ok := folderOf(c.Data); ok {
			return fmt.Sprintf("%s %v", name, folder)
		}
	case c.INS == apdu.InsReadBinary:
		return fmt.Sprintf("%s %s at offset %d, up to %d bytes", name, p.address(sfi), offset, c.Ne)
	case c.INS == apdu.InsUpdateBinary:
		return fmt.Sprintf("%s %s at offset %d, length %d", name, p.address(sfi), offset, len(c.Data))
	case c.INS == apdu.InsEraseBinary && proprietary:
		return fmt.Sprintf("SET LOGICAL EOF %s at offset %d", p.address(sfi), offset)
	case c.INS == apdu.InsReadRecord:
		return fmt.Sprintf("%s %d of %s", name, c.P1, p.address(c.P2>>3))
	case c.INS == apdu.InsVerify && proprietary:
		return fmt.Sprintf("GET PIN STATUS of password %02X", c.P2)
	case c.INS == apdu.InsVerify:
		return fmt.Sprintf("%s password %02X", name, c.P2)
	case c.INS == apdu.InsAuthenticate && c.Ne > 0:
		return "MUTUAL AUTHENTICATE"
	case importsCertificate(c):
		return "PSO VERIFY CERTIFICATE"
	case c.INS == apdu.InsManageSecurity && c.P1 == setForPACE:
		return name + " SK.CAN, for PACE"
	case c.INS == apdu.InsManageSecurity:
		for _, pair := range kdf.Pairs() {
			if bytes.HasPrefix(c.Data, []byte{0x83, 1, layout.KeyRef(pair)}) {
				return fmt.Sprintf("%s %v", name, pair)
			}
		}
	}
	return name
}

// address names the file of a short identifier, which becomes the current one.
func (p *place) address(sfi byte) layout.Name {
	if sfi == 0 {
		return cmp.Or(p.file, "the current file")
	}
	p.file = layout.Name(fmt.Sprintf("the file of SFI %02X", sfi))
	for _, row := range layout.Files(layout.G21) {
		if p.known && row.Folder == p.folder && row.SFI == sfi {
			p.file = row.Name
		}
	}
	return p.file
}

// follow notes a SELECT that the card has accepted.
func (p *place) follow(c apdu.Command, status apdu.Status) {
	if c.INS == apdu.InsSelect && (status == apdu.OK || status == apdu.FileDeactivated) {
		p.folder, p.known = folderOf(c.Data)
		p.file = ""
	}
}

func folderOf(aid []byte) (layout.Folder, bool) {
	for _, row := range layout.Files(layout.G21) {
		if bytes.Equal(row.Folder.AID(), aid) {
			return row.Folder, true
		}
	}
	return layout.MF, false
}
