package pki

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/sys/lockfile"
)

// The list's service has a folder of its own, so that a PKI gets it whole or not at all.
const (
	listFolder = "tsl"
	// sequenceFile has the number of the next list.
	sequenceFile = listFolder + "/next-number.txt"
)

// A ListService signs a PKI's trust lists.
type ListService struct {
	// CA signs itself, and is the trust anchor of relying software.
	CA     *CA
	Signer *Credential
}

func outlineListService() *ListService {
	named := func(name string) *Credential { return &Credential{Name: listFolder + "/" + name} }
	return &ListService{&CA{named("ca"), named("ocsp"), cert.E256, cert.TSLCA}, named("signer")}
}

func (s *ListService) credentials() []*Credential {
	return []*Credential{s.CA.Credential, s.CA.Signer, s.Signer}
}

// ListService reads the service as it is now. It is nil until the PKI has issued a list.
func (p *PKI) ListService() (*ListService, error) {
	if _, err := os.Stat(p.path(listFolder)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	s := outlineListService()
	for _, c := range s.credentials() {
		if err := c.read(p.Dir); err != nil {
			return nil, p.damaged(c.Name, err)
		}
	}
	return s, nil
}

// A TrustList is an edition with its signed document.
type TrustList struct {
	tsl.Edition
	Document []byte
	// Anchor is the certificate that relying software must trust, and AnchorFile its path.
	Anchor     *cert.Certificate
	AnchorFile string
	// NewAnchor is true if the anchor was made for this list.
	NewAnchor bool
}

// IssueTrustList signs the PKI's next list, which names the responder at ocspURL, and
// passes it to publish. Processes take turns, so a later list has the greater number.
func (p *PKI) IssueTrustList(ctx context.Context, ocspURL string, publish func(TrustList) error) error {
	lock, err := lockfile.Beside(ctx, p.path(listFolder))
	if err != nil {
		return err
	}
	defer lock.Close()
	s, err := p.ListService()
	if err != nil {
		return err
	}
	list := TrustList{NewAnchor: s == nil}
	if s == nil {
		s, err = p.createListService(ctx, ocspURL)
	} else {
		err = p.renewListSigner(ctx, s, ocspURL)
	}
	if err != nil {
		return err
	}
	list.Anchor, list.AnchorFile = s.CA.Certificate, p.path(s.CA.Name+x509Extension)
	list.Operator, list.Issued = operator, time.Now()
	list.Services = p.listEntries(s, ocspURL, list.Issued)
	if list.Sequence, err = p.takeSequence(); err != nil {
		return err
	}
	if list.Document, err = list.Sign(s.Signer.Certificate, s.Signer.Key); err != nil {
		return err
	}
	return publish(list)
}

// listEntries leaves out the pseudo-QES CAs, since qualified CAs have a list of their own (gemSpec_TSL 7.5).
func (p *PKI) listEntries(s *ListService, ocspURL string, now time.Time) (entries []tsl.Service) {
	for _, f := range cert.Families {
		ca := p.ca(f, cert.EGKCA)
		entries = append(entries, tsl.EGKCA(ca.Certificate, ocspURL, now), tsl.OCSPSigner(ca.Signer.Certificate))
	}
	return append(entries, tsl.SignerCA(s.CA.Certificate, ocspURL), tsl.OCSPSigner(s.CA.Signer.Certificate), tsl.CVRoot(p.CVRoot.Certificate))
}

// createListService records the certificates before it stores them, so that the
// responder knows them wherever the run is cut off.
func (p *PKI) createListService(ctx context.Context, ocspURL string) (s *ListService, err error) {
	s = outlineListService()
	for _, c := range s.credentials() {
		if c.Key, err = s.CA.family.GenerateKey(); err != nil {
			return nil, err
		}
	}
	service := serviceNamer()
	if err := s.CA.certify(s.CA.profile, service("TSL-CA", s.CA.family), nil); err != nil {
		return nil, err
	}
	if err := errors.Join(s.CA.Signer.certify(cert.OCSPSigner, service("TSL-OCSP", s.CA.family), s.CA.Credential), s.certifySigner(ocspURL)); err != nil {
		return nil, err
	}
	if err := p.Record(ctx, []Entry{s.CA.Signer.entry(), s.Signer.entry()}); err != nil {
		return nil, err
	}
	return s, p.saveListService(s)
}

func (p *PKI) saveListService(s *ListService) error {
	stage, err := durable.NewStage(p.path(listFolder))
	if err != nil {
		return err
	}
	defer stage.Discard()
	err = stage.WriteFile(path.Base(sequenceFile), sequenceText(tsl.FirstSequence), durable.Public)
	for _, c := range s.credentials() {
		err = errors.Join(err, writeMember(stage, path.Base(c.Name), x509Extension, c.pathPEM(), c.Key))
	}
	if err != nil {
		return err
	}
	return stage.Commit()
}

func (s *ListService) certifySigner(ocspURL string) (err error) {
	subject := cert.Subject{Organization: operator, CommonName: "TSL Signing Unit 1"}
	s.Signer.Chain = s.CA.path()
	s.Signer.Certificate, err = s.CA.issue(cert.Request{Profile: cert.TSLSigner, Subject: subject, Validity: s.CA.Validity, OCSP: ocspURL}, s.Signer.Key)
	return err
}

// renewListSigner gives the signer's key a new certificate, unless its present one
// names this responder and is good there. The trust anchor stays.
func (p *PKI) renewListSigner(ctx context.Context, s *ListService, ocspURL string) error {
	switch entry, err := p.Lookup(ctx, s.Signer.Serial); {
	case err == nil && entry.Revoked.IsZero() && s.Signer.OCSP == ocspURL:
		return nil
	case err != nil && !errors.Is(err, ErrNotIssued):
		return err
	}
	if err := s.certifySigner(ocspURL); err != nil {
		return err
	}
	if err := p.Record(ctx, []Entry{s.Signer.entry()}); err != nil {
		return err
	}
	return durable.WriteFile(p.path(s.Signer.Name+x509Extension), s.Signer.pathPEM(), durable.Public)
}

// takeSequence uses up a number before a list has it. A crash leaves a gap, and never two lists with one number.
func (p *PKI) takeSequence() (int, error) {
	n, err := load(p.path(sequenceFile), func(text []byte) (int, error) {
		n, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 32)
		if err != nil || n < tsl.FirstSequence {
			return 0, report.Errorf("it must hold a number from %s up", strconv.Itoa(tsl.FirstSequence))
		}
		return int(n), nil
	})
	if err != nil {
		return 0, p.damaged(sequenceFile, err)
	}
	return n, durable.WriteFile(p.path(sequenceFile), sequenceText(n+1), durable.Public)
}

func sequenceText(n int) []byte { return []byte(strconv.Itoa(n) + "\n") }
