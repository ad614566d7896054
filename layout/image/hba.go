package image

import (
	"io"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// HBA is what a health professional's card needs to prove its role.
type HBA struct {
	// SMCB is true for the card of an institution, which has the same objects.
	SMCB bool
	// CA and Role are whole CV certificates.
	CA, Role []byte
	// Key is the private key of Role, as PKCS#8 in DER.
	Key []byte
	// PIN is the value of PIN.CH or PIN.SMC. TransportPIN says that it has yet to be changed.
	PIN          string
	TransportPIN bool
}

// roleKeyID is that of PrK.HPC.AUTR_CVC.E256 and PrK.SMC.AUTR_CVC.E256.
const roleKeyID = 0x06

// ReadHBA reads the <card> of an HBA or an SMC-B. Any damage to the objects of [HBA] is an error.
func ReadHBA(r io.Reader) (HBA, error) {
	_, root, err := parse(r)
	if err != nil {
		return HBA{}, err
	}
	mf := attribute(root.Find("objectSystem"), "root").Find("child")
	cardType := otherCards[string(aids(mf)[0])]
	if cardType == "" {
		return HBA{}, report.Errorf("the image is neither an eGK, nor an HBA or SMC-B in the format <card>")
	}
	h := HBA{SMCB: cardType == "SMC-B"}
	for _, n := range mf.Find("children").All("child") {
		if err := h.readObject(n); err != nil {
			return HBA{}, n.Errorf("%s: %w", n.Attr("id"), err)
		}
	}
	if len(h.CA) == 0 || len(h.Role) == 0 || h.Key == nil || h.PIN == "" {
		return HBA{}, report.Errorf("the %s lacks its PIN, its role's key or one of the two CV certificates", cardType)
	}
	return h, nil
}

func (h *HBA) readObject(n *xmldoc.Node) (err error) {
	isFile := func(name layout.Name) bool {
		ef, _ := layout.Lookup(layout.G21, name) // an eGK has it in the same place
		return isHex(property(n, "fileIdentifier"), int(ef.FID))
	}
	var file layout.File
	switch objectType := n.Attr("objectType"); {
	case isFile(layout.CVCA):
		file, err = readBody(n)
		h.CA = file.Data
	case isFile(layout.CVCard):
		file, err = readBody(n)
		h.Role = file.Data
	case objectType == ecKey && isHex(property(n, "keyIdentifier"), roleKeyID):
		h.Key, err = readECKey(n)
	case objectType == "PWD" && isHex(property(n, "pwdIdentifier"), int(layout.PINCH)):
		h.PIN, h.TransportPIN = pinDigits(property(n, "secret")), property(n, "transportStatus") == "transportPIN"
	}
	return err
}
