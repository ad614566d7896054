// Package role gives a use case the rights of a physician: those of a test PKI,
// or of a test HBA in a reader.
package role

import (
	"bytes"
	"context"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// Options say where the role comes from. At most one of PKI and HBA is set.
type Options struct {
	// PKI is the folder of a test PKI.
	PKI string
	// HBA is any part of the name of the reader that holds a test HBA.
	HBA string
	// CrossCVC names a folder or a trust list with cross certificates, for cards under another root.
	CrossCVC string
	// Trace names the file that logs the HBA's commands, if any.
	Trace string
}

// Check refuses two sources of the role, and cross certificates without one.
func (o Options) Check() error {
	switch {
	case o.PKI != "" && o.HBA != "":
		return report.Usagef("a role has one source: give %s or %s", option.PKI, option.HBA)
	case o.CrossCVC != "" && o.PKI == "" && o.HBA == "":
		return report.Usagef("%s needs a role: give %s or %s", option.CrossCVC, option.HBA, option.PKI)
	}
	return nil
}

// Holder holds a role for one run. The zero Holder has none.
type Holder struct {
	// Role is nil where none was asked for. It is safe for concurrent use.
	Role writer.Role
	// Reader is the full name of the HBA's reader, if there is one.
	Reader string

	pki *pki.PKI
	hba *hba
}

// Open returns the role that o asks for, which the caller closes. It asks once
// for the PIN of an HBA, which has accepted that PIN when Open returns.
func (o Options) Open(ctx context.Context, ui report.UI) (Holder, error) {
	if err := o.Check(); err != nil {
		return Holder{}, err
	}
	roots, err := readRoots(o.CrossCVC, ui)
	if err != nil {
		return Holder{}, report.Errorf("%s: %w", option.CrossCVC, err)
	}
	var h Holder
	switch {
	case o.PKI != "":
		h, err = fromPKI(o.PKI)
	case o.HBA != "":
		h, err = fromReader(ctx, o, ui)
	}
	if h.Role != nil {
		h.Role = crossRole{h.Role, roots}
	}
	return h, err
}

// Err returns why the run must end, if it must: the HBA has refused its PIN.
func (h Holder) Err() error {
	if h.hba == nil {
		return nil
	}
	return h.hba.err()
}

// Close resets an HBA, so that no other program finds its PIN verified.
func (h Holder) Close() {
	if h.hba != nil {
		h.hba.close()
	}
}

// chain is the part of a [writer.Role] that needs no key.
type chain []writer.RoleCertificate

func (c chain) Chain() []writer.RoleCertificate { return c }

func newChain(ca, own *cvc.Certificate) (chain, error) {
	if err := own.CheckSignature(ca.Key); err != nil {
		return nil, report.Errorf("the role's CV certificate is not from its CA: %w", err)
	}
	if own.Flags == 0 {
		return nil, report.Errorf("its CV certificate grants no rights, like that of an eGK")
	}
	var c chain
	for _, link := range []*cvc.Certificate{ca, own} {
		c = append(c, writer.RoleCertificate{
			Authority: []byte(link.Issuer), Holder: []byte(link.Name),
			From: link.NotBefore, Flags: layout.Flags(link.Flags), Content: link.Content,
		})
	}
	return c, writer.CheckChain(c, time.Now())
}

func (c chain) sameHolder(other chain) bool {
	return bytes.Equal(c[len(c)-1].Content, other[len(other)-1].Content)
}
