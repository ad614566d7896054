package main

import (
	"bytes"
	"crypto/ecdsa"
	"encoding/base64"
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestEmergencyDataAcrossRootsThroughPcscd(t *testing.T) {
	t.Parallel()
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		b := newEmergencyBench(t)
		egk, hba := d.Readers[0], d.Readers[1]
		files := []layout.Name{layout.NFD, layout.StatusNFD, layout.DPE, layout.StatusDPE}
		unwritten := b.card.Content()
		first := cvHolder{b.pki.CVRoot.Certificate, b.pki.CVRoot.PrivateKey}
		second := b.issue(first, cvc.RootName([5]byte([]byte("DETST")), 2, 2025), cvc.RootFlags)
		third := b.issue(second, cvc.RootName([5]byte([]byte("DETST")), 3, 2025), cvc.RootFlags)
		fourth := b.issue(third, cvc.RootName([5]byte([]byte("DETST")), 4, 2025), cvc.RootFlags)
		folder := t.TempDir()
		b.check(os.WriteFile(filepath.Join(folder, "cross.cvc"), second.Raw, 0o600))

		pullEGK, pullHBA := egk.Insert(b.card), hba.Insert(b.hbaUnder(second))
		out := withPIN(t, layout.TestPIN, exitFault, "write", b.dir, "--hba", hba.Name)
		wantText(t, out, "its own is "+first.Name.String()+", and the role's is "+second.Name.String())
		wantText(t, out, "--cross-cvc")
		b.expect(unwritten, files...)

		// Two roots, from a folder.
		withPIN(t, layout.TestPIN, exitOK, "write", b.dir, "--hba", hba.Name, "--cross-cvc", folder)
		b.expect(b.finished, files...)
		pullHBA()
		withPIN(t, "", exitOK, "write", b.dir, "--restore", "--pki", b.pki.Dir)

		// Three roots, from a trust list. The card has kept the second.
		hba.Insert(b.hbaUnder(fourth))
		wantText(t, withPIN(t, layout.TestPIN, exitFault, "write", b.dir, "--hba", hba.Name, "--cross-cvc", folder), "no valid cross certificates")
		b.expect(unwritten, files...)
		list := b.trustList(fourth, second, third)
		withPIN(t, layout.TestPIN, exitOK, "write", b.dir, "--hba", hba.Name, "--cross-cvc", list)
		b.expect(b.finished, files...)
		b.expectRead(withPIN(t, layout.TestPIN, exitOK, "read", "--all", "--format", "json", "--hba", hba.Name), files)
		pullEGK()

		// A card that is not a test card gets no certificate, not even of its own root.
		content := b.card.Content()
		content.Files[layout.GDO] = layout.File{Data: []byte{0x5A, 0x0A, 0x80, 0x27, 0x60, 0x01, 0x23, 0, 0, 0, 0, 1}}
		anchor := layout.TrustAnchor{Name: [8]byte([]byte(first.Name)), Point: cvc.Point(first.Public), Flags: cvc.AnchorFlags, Expires: first.NotAfter}
		other, err := virtual.New(content, layout.Secrets{TrustAnchor: &anchor})
		b.check(err)
		egk.Insert(withoutImports{other, t})
		for _, role := range [][]string{{"--hba", hba.Name, "--cross-cvc", list}, {"--pki", b.pki.Dir, "--reader", egk.Name}} {
			wantText(t, withPIN(t, layout.TestPIN, exitOK, append([]string{"read"}, role...)...), "the role was not presented")
		}
	})
}

// withoutImports is a card that fails the test if it gets a CV certificate.
type withoutImports struct {
	*virtual.Card
	t *testing.T
}

func (c withoutImports) Transmit(command []byte) ([]byte, error) {
	if bytes.HasPrefix(command, []byte{0x00, 0x2A, 0x00, 0xBE}) {
		c.t.Errorf("got the import %X, want none", command)
	}
	return c.Card.Transmit(command)
}

type cvHolder struct {
	*cvc.Certificate
	key *ecdsa.PrivateKey
}

// issue certifies a new key for as long as the issuer's.
func (b *emergencyBench) issue(issuer cvHolder, name cvc.Name, flags uint64) cvHolder {
	key, err := cvc.GenerateKey()
	b.check(err)
	c, err := cvc.Issue(cvc.Template{Name: name, Public: &key.PublicKey, Flags: flags, NotBefore: issuer.NotBefore, NotAfter: issuer.NotAfter}, issuer.Name, issuer.key)
	b.check(err)
	return cvHolder{c, key}
}

func (b *emergencyBench) hbaUnder(root cvHolder) *virtual.HBA {
	ca := b.issue(root, cvc.CAName([5]byte([]byte("DETST")), 1, 2025), cvc.PhysicianCAFlags)
	own := b.issue(ca, b.pki.Physician.Role.Name, cvc.PhysicianFlags)
	key, err := cert.MarshalKey(own.key)
	b.check(err)
	card, err := virtual.NewHBA(virtual.HBAContent{CA: ca.Raw, Role: own.Raw, Key: key, PIN: layout.TestPIN})
	b.check(err)
	return card
}

// trustList writes a list with no more than what is read of it, and returns its path.
func (b *emergencyBench) trustList(links ...cvHolder) string {
	doc := `<TrustServiceStatusList xmlns="` + tsl.Namespace + `"><TrustServiceProviderList><TrustServiceProvider><TSPServices>`
	for _, link := range links {
		doc += `<TSPService><ServiceInformation><ServiceTypeIdentifier>` + string(tsl.CVC) + `</ServiceTypeIdentifier>
<ServiceDigitalIdentity><DigitalId><Other><CVCertificate>` + base64.StdEncoding.EncodeToString(link.Raw) + `</CVCertificate></Other></DigitalId></ServiceDigitalIdentity>
<ServiceStatus>` + string(tsl.InAccord) + `</ServiceStatus></ServiceInformation></TSPService>`
	}
	doc += `</TSPServices></TrustServiceProvider></TrustServiceProviderList></TrustServiceStatusList>`
	path := filepath.Join(b.t.TempDir(), "TSL.xml")
	b.check(os.WriteFile(path, []byte(doc), 0o600))
	return path
}
