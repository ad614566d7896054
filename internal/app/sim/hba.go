package sim

import (
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// HBA returns a virtual HBA with the role of the test physician of the PKI in
// dir. Its PIN is that of a test card.
func HBA(dir string) (*virtual.HBA, error) {
	p, err := pki.Open(dir)
	if err != nil {
		return nil, err
	}
	physician := p.Physician
	key, err := cert.MarshalKey(physician.Role.PrivateKey)
	if err != nil {
		return nil, err
	}
	return virtual.NewHBA(virtual.HBAContent{CA: physician.RoleCA.Raw, Role: physician.Role.Raw, Key: key, PIN: layout.TestPIN})
}
