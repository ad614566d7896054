package writer

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Objects in an HBA's MF.
const (
	hbaCAFile   = 0x07 // EF.C.CA_HPC.CS.E256
	hbaRoleFile = 0x06 // EF.C.HPC.AUTR_CVC.E256
	hbaRoleKey  = 0x06 // PrK.HPC.AUTR_CVC.E256
)

// HBA is the dialogue with a health professional's card, from its reset on.
type HBA struct {
	// CA and Role are its CV certificates, as their files hold them.
	CA, Role []byte
	session  *Session
}

// OpenHBA reads an HBA's certificates, which needs no PIN.
func OpenHBA(t apdu.Transport) (*HBA, error) {
	h := &HBA{session: Options{}.newSession(t)}
	// As in Open, the SELECT is needed only if some program has left the MF.
	err := h.readCertificates()
	if err != nil && !Lost(err) {
		if _, err = h.session.ask(apdu.Select(nil)); err == nil {
			err = h.readCertificates()
		}
	}
	if err != nil {
		return nil, report.Errorf("read the CV certificates: %w", err)
	}
	return h, nil
}

func (h *HBA) readCertificates() (err error) {
	if h.CA, err = h.session.ask(apdu.ReadBinary(hbaCAFile, 0, apdu.WildcardShort)); err == nil {
		h.Role, err = h.session.ask(apdu.ReadBinary(hbaRoleFile, 0, apdu.WildcardShort))
	}
	return err
}

// VerifyPIN presents PIN.CH, with the care and the errors of [Session.VerifyPIN].
func (h *HBA) VerifyPIN(digits string) error { return h.session.VerifyPIN(layout.PINCH, digits) }

// Sign is that of a [Role].
func (h *HBA) Sign(token []byte) ([]byte, error) {
	if _, err := h.session.ask(apdu.SelectRoleKey(hbaRoleKey)); err != nil {
		return nil, err
	}
	return h.session.ask(apdu.InternalAuthenticate(token))
}
