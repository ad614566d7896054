package verify

import (
	"bytes"
	"crypto"
	"math/big"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// An authority's one key serves for all of its certificates, since RSA keys are slow to make.
type authority struct {
	key crypto.Signer
	*cert.Certificate
}

var authorities = sync.OnceValue(func() map[cert.Family]authority {
	all := map[cert.Family]authority{}
	for _, f := range cert.Families {
		key := must(f.GenerateKey())
		all[f] = authority{key, must(cert.Issue(cert.Request{
			Profile: cert.Root, Subject: cert.Subject{Organization: "Lab", CommonName: "CA"}, Serial: big.NewInt(1), PublicKey: key.Public(),
		}, nil, key))}
	}
	return all
})

func day(text string) time.Time { return must(time.Parse(time.DateOnly, text)) }

func certificateFor(d vsd.Data, p place, from, until string) []byte {
	ca := authorities()[p.family]
	return must(cert.Issue(cert.Request{
		Profile: p.profile, Serial: big.NewInt(2), OCSP: "http://127.0.0.1/", PublicKey: ca.PublicKey,
		Subject:  cert.Subject{Organization: "Kasse", Person: cardname.Name{Titel: d.Titel, Vorname: d.Vorname, Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname}, IK: d.IK, KVNR: d.KVNR, Pseudonym: "00"},
		Validity: cert.Validity{NotBefore: day(from), NotAfter: day(until)},
	}, ca.Certificate, ca.key)).Raw
}

// certified gives a card all its X.509 certificates for the days from and until.
func certified(card layout.Card, from, until string) layout.Card {
	d := must(vsd.Parse(card))
	for _, p := range places(card.Generation) {
		card = with(card, p.file(), append(certificateFor(d, p, from, until), 0, 0))
	}
	return card
}

func with(card layout.Card, name layout.Name, data []byte) layout.Card {
	card = without(card, name)
	card.Files[name] = layout.File{Data: data}
	return card
}

// flipped has another last byte, which is one of a certificate's signature.
func flipped(card layout.Card, name layout.Name) layout.Card {
	data := slices.Clone(bytes.TrimSuffix(card.Files[name].Data, []byte{0, 0}))
	data[len(data)-1] ^= 1
	return with(card, name, data)
}

var (
	cvKey  = must(cvc.GenerateKey())
	cvRoot = cvCertificate("DEXXXroo", "DEXXXroo", cvc.RootFlags, "2020-01-01", "2099-01-01")
	cvName = cvc.CardName(cvc.EGKKeyID, [10]byte(layout.BuildGDO(number)[2:]))
)

func cvCertificate(name, issuer cvc.Name, flags uint64, from, until string) *cvc.Certificate {
	return must(cvc.Issue(cvc.Template{Name: name, Public: &cvKey.PublicKey, Flags: flags, NotBefore: day(from), NotAfter: day(until)}, issuer, cvKey))
}

func withCV(name cvc.Name, flags uint64, from, until string) layout.Card {
	card := with(sound(), layout.CVCA, cvCertificate("DEXXXca1", cvRoot.Name, cvc.CAFlags, "2020-01-01", "2098-01-01").Raw)
	return with(card, layout.CVCard, cvCertificate(name, "DEXXXca1", flags, from, until).Raw)
}

const since, forever = "2020-01-01", "2097-12-31"

func complete() layout.Card { return certified(withCV(cvName, 0, since, forever), since, forever) }

func trusted(card layout.Card) evidence {
	known := trust{roots: []*cvc.Certificate{cvRoot}}
	for _, ca := range authorities() {
		known.cas = append(known.cas, ca.Certificate)
	}
	return evidence{Card: card, Opened: true, Trust: known}
}

func answered(card layout.Card, a Answer) evidence {
	p := probe{Ask: func(_, _ *cert.Certificate) Answer { return a }}
	return p.complete(evidence{Card: card})
}

func withNFD(xml []byte) layout.Card {
	return with(sound(), nfdm.NFD.File(), gzipdoc.Pack(xml, 12075))
}

func pkiCases() []cardCase {
	good, revoked := complete(), certified(of("085", 1), since, forever)
	other, rsaOnly := person, good
	other.KVNR, other.IK = "A010101200", "999567890"
	for _, p := range cert.CardProfiles {
		rsaOnly = without(rsaOnly, layout.Name(p.FileName(cert.E256)))
	}
	replaced := func(d vsd.Data, p *cert.Profile, until string) evidence {
		return evidence{Card: with(good, layout.AUTE256, certificateFor(d, place{p, cert.E256}, since, until))}
	}
	anchor := &layout.TrustAnchor{Name: [8]byte([]byte(cvRoot.Name)), Point: cvc.Point(cvRoot.Public)}
	unsigned := must(nfdm.Auto(nfdm.NFD, &person, made))
	signed := func(until string) []byte {
		physician := certificateFor(person, place{cert.Physician, cert.R2048}, since, until)
		return must(xades.Sign(unsigned, physician, authorities()[cert.R2048].key, made))
	}
	return []cardCase{
		{trusted(with(good, layout.AUTE256, []byte{0x30, 1})), expectation{"cert-profile", report.Fail, "AUT.E256: not an X.509"}},
		{trusted(without(good, layout.AUTNE256)), expectation{"cert-profile", report.Fail, "lacks AUTN.E256"}},
		{trusted(rsaOnly), expectation{"cert-profile", report.Note, "one key family"}},
		{replaced(person, cert.ENC, forever), expectation{"cert-profile", report.Fail, "AUT.E256: KeyUsage is [keyAgreement]"}},
		{replaced(person, cert.ENC, forever), expectation{"cert-oids", report.Fail, "is that of ENC"}},
		{replaced(person, cert.AUT, "2090-01-01"), expectation{"cert-validity", report.Fail, "AUT.E256: valid from 2020-01-01 until 2090"}},
		{trusted(certified(sound(), since, "2021-01-01")), expectation{"cert-validity", report.Note, "expired"}},
		{trusted(certified(sound(), "2090-01-01", forever)), expectation{"cert-validity", report.Note, "not yet valid"}},
		{replaced(other, cert.AUT, forever), expectation{"cert-holder", report.Fail, "A010101200, and X110639491 in the VSD"}},
		{replaced(other, cert.AUT, forever), expectation{"cert-holder", report.Fail, "999567890, and 109500969 in the VSD"}},
		{trusted(flipped(good, layout.AUTE256)), expectation{"cert-issuer", report.Fail, "AUT.E256: the signature"}},
		{evidence{Card: good, Trust: trust{cas: []*cert.Certificate{authorities()[cert.E256].Certificate}}}, expectation{"cert-issuer", report.NotChecked, "QES.R2048: the CA"}},

		{answered(good, Answer{Status: ocsp.Good}), expectation{"ocsp", report.Pass, "good"}},
		{answered(good, Answer{Status: ocsp.Revoked}), expectation{"ocsp", report.Fail, "revoked"}},
		{answered(good, Answer{Status: ocsp.Unknown}), expectation{"ocsp", report.Fail, "unknown"}},
		{answered(good, Answer{Err: ocsp.TryLater}), expectation{"ocsp", report.Fail, ocsp.TryLater.Error()}},
		{answered(revoked, Answer{Status: ocsp.Revoked}), expectation{"ocsp", report.Note, "revoked"}},

		{trusted(good), expectation{"cv-chain", report.Pass, "by the root"}},
		{evidence{Card: good}, expectation{"cv-chain", report.Pass, "not at hand"}},
		{trusted(without(good, layout.CVCA)), expectation{"cv-chain", report.Fail, "lacks EF.C.CA"}},
		{trusted(flipped(good, layout.CVCard)), expectation{"cv-chain", report.Fail, "wrong signature"}},
		{trusted(flipped(good, layout.CVCA)), expectation{"cv-chain", report.Note, "another of that name"}},
		{evidence{Card: flipped(good, layout.CVCA), Anchor: anchor}, expectation{"cv-chain", report.Fail, "trust anchor"}},
		{trusted(withCV(cvc.CardName(cvc.EGKKeyID, [10]byte{}), 0, since, forever)), expectation{"cv-chain", report.Fail, "not for key 09"}},
		{trusted(withCV(cvName, cvc.PhysicianFlags, since, forever)), expectation{"cv-chain", report.Fail, "no flags"}},
		{trusted(withCV(cvName, 0, "2090-01-01", forever)), expectation{"cv-chain", report.Fail, "future"}},
		{trusted(withCV(cvName, 0, since, "2021-01-01")), expectation{"cv-chain", report.Note, "expired on 2021-01-01"}},

		{trusted(with(withNFD(unsigned), nfdm.NFD.StatusFile(), []byte("1"))), expectation{"nfd-dpe", report.Fail, "open transaction"}},
		{trusted(with(sound(), nfdm.DPE.File(), []byte{0, 1, 2})), expectation{"nfd-dpe", report.Fail, "EF.DPE"}},
		{trusted(withNFD(bytes.Replace(unsigned, []byte(">G<"), []byte(">Q<"), 1))), expectation{"nfd-dpe-schema", report.Fail, "Diagnosen[1]/Diagnosesicherheit"}},
		{trusted(withNFD(unsigned)), expectation{"nfd-signature", report.Note, "not signed"}},
		{trusted(withNFD(signed(forever))), expectation{"nfd-signature", report.Pass, `signed by "Ada ProbeTEST-ONLY"`}},
		{trusted(withNFD(signed("2021-01-01"))), expectation{"nfd-signature", report.Note, "signing time"}},
		{trusted(withNFD(bytes.Replace(signed(forever), []byte(">Ada<"), []byte(">Eva<"), 1))), expectation{"nfd-signature", report.Fail, ""}},
	}
}

func TestPKIRules(t *testing.T) {
	if found := must(judgeCard(trusted(complete()), nil)); found.Summary().String() != "20 pass, 2 not checked (keys, pin)" {
		t.Errorf("a complete card: %v", found)
	}
	for _, c := range pkiCases() {
		c.want.in(t, must(judgeCard(c.evidence, nil)))
	}
}

func TestOtherCertificatesThanTheBatchsAreANote(t *testing.T) {
	card := complete()
	index := indexOf(t, card, nil)
	expectation{"batch-certificates", report.Pass, "12"}.in(t, must(judgeCard(evidence{Card: card}, index)))
	found := must(judgeCard(evidence{Card: certified(card, since, "2090-01-01")}, index))
	expectation{"batch-certificates", report.Note, string(layout.AUTE256)}.in(t, found)
	if found.Verdict() != report.Pass {
		t.Error(found)
	}
}

func TestTheResponderSettles085(t *testing.T) {
	for answer, want := range map[Answer]expectation{
		{Status: ocsp.Revoked}: {"certificate", report.Pass, "revoked"},
		{Status: ocsp.Good}:    {"certificate", report.Fail, "AUT.R2048, AUT.E256: good"},
		{Err: ocsp.TryLater}:   {"certificate", report.NotChecked, "has not said"},
	} {
		d := must(newDelivery("ru"))
		d.add(report.Msg("card"), answered(certified(of("085", 1), since, forever), answer))
		d.now = made
		want.in(t, allFindings(d.judge()))
	}
}

func TestProtectedCertificatesAreReadWithTheKeys(t *testing.T) {
	for want, p := range map[string]probe{"certificates: 6; AUTN.R2048": {}, "certificates: 10": {Keys: atos}} {
		expectation{"cert-profile", report.Pass, want}.in(t, must(judgeCard(must(p.chip(chipOf(complete(), ""), writer.Options{})), nil)))
	}
}

// stranger is a role under a root that no card knows.
type stranger struct{}

func (stranger) Chain() []writer.RoleCertificate {
	return []writer.RoleCertificate{{Authority: []byte(cvRoot.Name), Holder: []byte(cvRoot.Name), Content: cvRoot.Content}}
}

func (stranger) Sign(token []byte) ([]byte, error) { return cvc.Token(token).Sign(cvKey) }
