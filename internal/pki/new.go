package pki

import (
	"cmp"
	"context"
	"crypto"
	"crypto/rand"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
)

const operator = "tkpers"

// Options say what a new PKI is like.
type Options struct {
	// Existing CAs take the place of the eGK CA of their family.
	Existing []ExistingCA
}

// Init makes a PKI in a folder that is missing or empty.
func Init(ctx context.Context, dir string, options Options) (*PKI, error) {
	if err := checkVacant(dir); err != nil {
		return nil, err
	}
	p, err := New(dir, options)
	if err != nil {
		return nil, err
	}
	return p, p.Save(ctx)
}

// Created is the notice that a new PKI is in its folder.
func Created(dir string) report.Message {
	return report.Msg("%s: created a test PKI; gematik's infrastructure does not trust its roots", dir)
}

// New makes a PKI in memory, which [PKI.Save] puts into dir.
func New(dir string, options Options) (*PKI, error) {
	return create(dir, options, cert.Family.GenerateKey)
}

// StandIn returns a PKI that refuses what a new one would, for a check that issues
// nothing. It is quick to make, since all members of a family share one key. It has no folder.
func StandIn() (*PKI, error) { return standInPKI() }

var standInPKI = sync.OnceValues(func() (*PKI, error) {
	shared := map[cert.Family]func() (crypto.Signer, error){}
	for _, f := range cert.Families {
		shared[f] = sync.OnceValues(f.GenerateKey)
	}
	return create("", Options{}, func(f cert.Family) (crypto.Signer, error) { return shared[f]() })
})

type keyMaker func(cert.Family) (crypto.Signer, error)

func create(dir string, options Options, newKey keyMaker) (*PKI, error) {
	p := outline(dir)
	p.manifest = manifest{Format: Format, Secret: fmt.Sprintf("%X", random(16))}
	for _, existing := range options.Existing {
		if err := p.adopt(existing); err != nil {
			return nil, err
		}
	}
	if err := p.generateKeys(newKey); err != nil {
		return nil, err
	}
	if err := errors.Join(p.certifyMembers(), p.certifyCVMembers()); err != nil {
		return nil, err
	}
	return p, nil
}

func random(size int) []byte {
	b := make([]byte, size)
	_, _ = rand.Read(b) // never fails
	return b
}

// newSerial returns 16 bytes, of which 126 bits are random. So builds need no
// common counter, and not even a PKI restored from a copy repeats a number.
func newSerial() *big.Int {
	b := random(16)
	b[0] = b[0]&0x3F | 0x40
	return new(big.Int).SetBytes(b)
}

// generateKeys gives each X.509 member that has none its key.
func (p *PKI) generateKeys(newKey keyMaker) error {
	var group errgroup.Group
	generate := func(c *Credential, f cert.Family) {
		if c.Key == nil {
			group.Go(func() (err error) {
				c.Key, err = newKey(f)
				return err
			})
		}
	}
	for i, root := range p.Roots {
		generate(root, cert.Families[i])
	}
	for _, ca := range p.CAs {
		generate(ca.Credential, ca.family)
		generate(ca.Signer, ca.family)
	}
	generate(p.Physician.Signing, cert.R2048)
	return group.Wait()
}

// serviceNamer returns a function that names CAs and OCSP signers. A random tag in
// the names tells two PKIs apart in one trust store.
func serviceNamer() func(kind string, f cert.Family) cert.Subject {
	tag := fmt.Sprintf("%X", random(3))
	return func(kind string, f cert.Family) cert.Subject {
		return cert.Subject{Organization: operator, CommonName: fmt.Sprintf("TKP.%s-%s-%s", kind, f, tag)}
	}
}

// certifyMembers issues the certificates that are missing.
func (p *PKI) certifyMembers() error {
	service := serviceNamer()
	for i, root := range p.Roots {
		if err := root.certify(cert.Root, service("RCA", cert.Families[i]), nil); err != nil {
			return err
		}
	}
	for _, ca := range p.CAs {
		kind, root := "EGK", p.Roots[slices.Index(cert.Families, ca.family)]
		if ca.profile == cert.QESCA {
			kind, root = "QES", nil // see [PKI.Bundle]
		}
		if ca.Certificate == nil {
			if err := ca.certify(ca.profile, service(kind+"-CA", ca.family), root); err != nil {
				return err
			}
		}
		if err := ca.Signer.certify(cert.OCSPSigner, service(kind+"-OCSP", ca.family), ca.Credential); err != nil {
			return err
		}
	}
	physician := cert.Subject{Person: cardname.Name{Vorname: "Toni", Nachname: "Testarzt"}}
	return p.Physician.Signing.certify(cert.Physician, physician, p.signingCA().Credential)
}

// certify has issuer, or without one c itself, issue c's certificate.
func (c *Credential) certify(profile *cert.Profile, subject cert.Subject, issuer *Credential) (err error) {
	request := cert.Request{Profile: profile, Subject: subject, Validity: lifetime}
	if issuer != nil {
		c.Chain, request.Validity = issuer.path(), issuer.Validity
	}
	c.Certificate, err = cmp.Or(issuer, c).issue(request, c.Key)
	return err
}

// issue completes a request with a serial number and the public half of key, and signs it.
func (c *Credential) issue(request cert.Request, key crypto.Signer) (*cert.Certificate, error) {
	request.Serial, request.PublicKey = newSerial(), key.Public()
	return cert.Issue(request, c.Certificate, c.Key)
}

// certifyCVMembers names the keys with random letters, so that a card refuses
// another PKI's chain for its unknown root and not for a bad signature.
func (p *PKI) certifyCVMembers() error {
	provider, year := [5]byte{'D', 'E'}, time.Now().Year()
	for i, b := range random(3) {
		provider[2+i] = 'H' + b%('Z'-'H'+1) // never gematik's DEGXX
	}
	hba, err := iccsn.Parse("80276883110000000001")
	if err != nil {
		return err
	}
	for _, m := range []struct {
		member, issuer *CVCredential
		name           cvc.Name
		flags          uint64
	}{
		{p.CVRoot, p.CVRoot, cvc.RootName(provider, 0, year), cvc.RootFlags},
		{p.CVCA, p.CVRoot, cvc.CAName(provider, 1, year), cvc.CAFlags},
		{p.Physician.RoleCA, p.CVRoot, cvc.CAName(provider, 2, year), cvc.PhysicianCAFlags},
		{p.Physician.Role, p.Physician.RoleCA, cvc.CardName(cvc.RoleKeyID, hba), cvc.PhysicianFlags},
	} {
		if err := m.member.certify(m.name, m.flags, lifetime, m.issuer); err != nil {
			return err
		}
	}
	return nil
}

// certify gives c a key if it has none, and a certificate from issuer, which for a root is c.
func (c *CVCredential) certify(name cvc.Name, flags uint64, valid cert.Validity, issuer *CVCredential) (err error) {
	if c.PrivateKey == nil {
		if c.PrivateKey, err = cvc.GenerateKey(); err != nil {
			return err
		}
	}
	issuerName := name
	if issuer != c {
		issuerName = issuer.Name
	}
	template := cvc.Template{Name: name, Public: &c.PrivateKey.PublicKey, Flags: flags, NotBefore: valid.NotBefore, NotAfter: valid.NotAfter}
	c.Certificate, err = cvc.Issue(template, issuerName, issuer.PrivateKey)
	return err
}
