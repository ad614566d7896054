// Package pki keeps a test PKI in a folder, and issues cards' certificates from
// it. Nothing in gematik's infrastructure trusts a root that is made here.
package pki

import (
	"crypto"
	"crypto/ecdsa"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
)

// Where the responder listens, and where certificates say it does, unless told otherwise.
const (
	DefaultOCSPAddress = "127.0.0.1:8080"
	DefaultOCSPURL     = "http://" + DefaultOCSPAddress
)

// PKI is the content of a PKI's folder. It keeps no file open, and is safe for concurrent use,
// also by several processes.
type PKI struct {
	Dir string
	// Roots has a root for each of [cert.Families]. The pseudo-QES CAs sign themselves.
	Roots []*Credential
	// CAs are those that issue for cards: an eGK CA and a pseudo-QES CA for each family.
	CAs []*CA
	// CVRoot is the cards' trust anchor, and CVCA issues their CV certificates.
	CVRoot, CVCA *CVCredential
	Physician    Physician

	manifest manifest
	saved    bool
}

// A Credential is an X.509 certificate with its private key.
type Credential struct {
	*cert.Certificate
	// Name is that of its files in the folder, without their extensions.
	Name string
	Key  crypto.Signer
	// Chain has the certificates above it, its issuer's first.
	Chain []*cert.Certificate
}

// A CA issues certificates of one family. Its Signer signs the OCSP responses about them.
type CA struct {
	*Credential
	Signer *Credential

	family  cert.Family
	profile *cert.Profile
}

// A CVCredential is a CV certificate with its private key.
type CVCredential struct {
	*cvc.Certificate
	// File is the name of its files in the folder, without their extensions.
	File       string
	PrivateKey *ecdsa.PrivateKey
}

// Physician is the test physician, who opens and signs the emergency data.
type Physician struct {
	// RoleCA is issued by [PKI.CVRoot], and issues Role.
	RoleCA, Role *CVCredential
	// Signing has an RSA key, and is issued by the pseudo-QES CA.
	Signing *Credential
}

// outline returns a PKI whose members have their names and nothing else.
func outline(dir string) *PKI {
	p := &PKI{Dir: dir, CVRoot: &CVCredential{File: "cvc-root"}, CVCA: &CVCredential{File: "cvc-egk-ca"}}
	p.Physician = Physician{&CVCredential{File: "cvc-hba-ca"}, &CVCredential{File: "physician-role"}, &Credential{Name: "physician-signing"}}
	for _, f := range cert.Families {
		named := func(name string) *Credential { return &Credential{Name: name + "." + string(f)} }
		p.Roots = append(p.Roots, named("root"))
		p.CAs = append(p.CAs, &CA{named("egk-ca"), named("egk-ocsp"), f, cert.EGKCA}, &CA{named("qes-ca"), named("qes-ocsp"), f, cert.QESCA})
	}
	return p
}

// Credentials returns all X.509 members.
func (p *PKI) Credentials() []*Credential {
	all := slices.Clone(p.Roots)
	for _, ca := range p.CAs {
		all = append(all, ca.Credential, ca.Signer)
	}
	return append(all, p.Physician.Signing)
}

// CVCredentials returns all CV members.
func (p *PKI) CVCredentials() []*CVCredential {
	return []*CVCredential{p.CVRoot, p.CVCA, p.Physician.RoleCA, p.Physician.Role}
}

// ca returns the CA of a family that has the profile [cert.EGKCA] or [cert.QESCA].
func (p *PKI) ca(f cert.Family, profile *cert.Profile) *CA {
	return p.CAs[slices.IndexFunc(p.CAs, func(ca *CA) bool { return ca.family == f && ca.profile == profile })]
}

// signingCA returns the issuer of the physician's signing certificate.
func (p *PKI) signingCA() *CA { return p.ca(cert.R2048, cert.QESCA) }

// path returns the certificate followed by those above it.
func (c *Credential) path() []*cert.Certificate {
	return append([]*cert.Certificate{c.Certificate}, c.Chain...)
}

// Bundle returns the X.509 roots and CAs in PEM, each once and after its issuer.
//
// The physician's CA is first. xmlsec1 takes only a file's first certificate and
// wants it self-signed, and an NFD's signature carries no CA that could lead there.
func (p *PKI) Bundle() []byte {
	var bundle []byte
	seen := map[string]bool{}
	for _, ca := range append([]*CA{p.signingCA()}, p.CAs...) {
		for _, c := range slices.Backward(ca.path()) {
			if !seen[string(c.Raw)] {
				bundle, seen[string(c.Raw)] = append(bundle, c.PEM()...), true
			}
		}
	}
	return bundle
}
