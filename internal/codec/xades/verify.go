package xades

import (
	"bytes"
	"crypto"
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
)

var (
	// ErrUnsigned means that SignatureArzt is empty.
	ErrUnsigned = report.Errorf("the NFD is not signed")
	// ErrCannotCheck is wrapped for a signature that may be right, but uses
	// something that this package does not know.
	ErrCannotCheck = report.Errorf("cannot check the signature")
)

// Signature is what a valid signature says.
type Signature struct {
	// Certificate is the signer's, in DER. The caller decides whether to trust it.
	Certificate []byte
	// Time is the SigningTime, or zero if none with a time zone is signed.
	Time time.Time
}

// Verify checks that an NFD's signature covers its Notfalldaten and was made with
// the key of the certificate that it carries. An error that is neither
// [ErrUnsigned] nor [ErrCannotCheck] means that the signature is wrong.
func Verify(nfd []byte) (Signature, error) {
	d, err := parse(nfd)
	if err != nil {
		return Signature{}, err
	}
	if d.signature == nil {
		return Signature{}, ErrUnsigned
	}
	info := child(d.signature, dsigNamespace, "SignedInfo")
	if info == nil {
		return Signature{}, report.Errorf("the signature needs one SignedInfo")
	}
	covered, err := d.checkReferences(info)
	if err != nil {
		return Signature{}, err
	}
	if !slices.Contains(covered, d.content) {
		return Signature{}, report.Errorf("the signature does not cover %s", contentName)
	}
	var properties *etree.Element
	for _, object := range children(d.signature, dsigNamespace, "Object") {
		for _, signed := range children(object, xadesNamespace, "QualifyingProperties", "SignedProperties") {
			if !slices.Contains(covered, signed) {
				return Signature{}, report.Errorf("the signature does not cover its SignedProperties")
			}
			properties = child(signed, xadesNamespace, "SignedSignatureProperties")
		}
	}
	certificate, err := d.signer(properties)
	if err != nil {
		return Signature{}, err
	}
	if err := d.checkValue(info, certificate); err != nil {
		return Signature{}, err
	}
	t, _ := time.Parse(time.RFC3339, compactText(child(properties, xadesNamespace, "SigningTime")))
	return Signature{certificate, t}, nil
}

// checkReferences returns the elements whose digests SignedInfo holds.
func (d *document) checkReferences(info *etree.Element) (covered []*etree.Element, err error) {
	for _, reference := range children(info, dsigNamespace, "Reference") {
		uri := attribute(reference, "URI")
		id, local := strings.CutPrefix(uri, "#")
		if !local || strings.HasPrefix(id, "xpointer(") {
			return nil, report.Errorf("%w: the reference %q is not to an ID in the document", ErrCannotCheck, uri)
		}
		target := d.byID[id]
		if target == nil {
			return nil, report.Errorf("the signed element with the ID %q is missing", id)
		}
		if err := checkDigest(reference, target); err != nil {
			return nil, err
		}
		covered = append(covered, target)
	}
	return covered, nil
}

func checkDigest(reference, target *etree.Element) (err error) {
	form := dsig.MakeC14N10RecCanonicalizer() // the default of XML-DSig
	switch transforms := children(reference, dsigNamespace, "Transforms", "Transform"); len(transforms) {
	case 0:
	case 1:
		if form, err = canonicalizer(transforms[0]); err != nil {
			return err
		}
	default:
		return report.Errorf("%w: %s has more than one transform", ErrCannotCheck, target.Tag)
	}
	hash, want, err := statedDigest(reference)
	if err != nil {
		return err
	}
	got, err := digest(target, form, hash)
	if err == nil && !bytes.Equal(got, want) {
		return report.Errorf("%s was changed after it was signed", target.Tag)
	}
	return err
}

func statedDigest(el *etree.Element) (crypto.Hash, []byte, error) {
	name := attribute(child(el, dsigNamespace, "DigestMethod"), "Algorithm")
	hash, ok := digestMethods[name]
	if !ok {
		return 0, nil, unknown("digest", name)
	}
	value, err := decodeBase64(child(el, dsigNamespace, "DigestValue"))
	return hash, value, err
}

// signer returns the certificate in KeyInfo that the signed properties name, or
// the first if they name none.
func (d *document) signer(properties *etree.Element) ([]byte, error) {
	carried := children(d.signature, dsigNamespace, "KeyInfo", "X509Data", "X509Certificate")
	if len(carried) == 0 {
		return nil, report.Errorf("%w: it carries no certificate", ErrCannotCheck)
	}
	named := append(children(properties, xadesNamespace, "SigningCertificate", "Cert", "CertDigest"),
		children(properties, xadesNamespace, "SigningCertificateV2", "Cert", "CertDigest")...)
	if len(named) == 0 {
		return decodeBase64(carried[0])
	}
	hash, want, err := statedDigest(named[0])
	if err != nil {
		return nil, err
	}
	for _, el := range carried {
		if der, err := decodeBase64(el); err != nil || bytes.Equal(sum(hash, der), want) {
			return der, err
		}
	}
	return nil, report.Errorf("the certificate in KeyInfo is not the one that SigningCertificate names")
}

func (d *document) checkValue(info *etree.Element, certificate []byte) error {
	form, err := canonicalizer(child(info, dsigNamespace, "CanonicalizationMethod"))
	if err != nil {
		return err
	}
	method := attribute(child(info, dsigNamespace, "SignatureMethod"), "Algorithm")
	valid, ok := signatureMethods[method]
	if !ok {
		return unknown("signature method", method)
	}
	signer, err := cert.Parse(certificate)
	if err != nil {
		return report.Errorf("%w: the signer's certificate: %w", ErrCannotCheck, err)
	}
	value, err := decodeBase64(child(d.signature, dsigNamespace, "SignatureValue"))
	if err != nil {
		return err
	}
	signed, err := digest(info, form, crypto.SHA256)
	if err == nil && !valid(signer.PublicKey, signed, value) {
		return report.Errorf("the SignatureValue does not fit SignedInfo and the signer's certificate")
	}
	return err
}

// compactText returns an element's text without white space. el may be nil.
func compactText(el *etree.Element) string {
	if el == nil {
		return ""
	}
	return strings.Join(strings.Fields(el.Text()), "")
}

func decodeBase64(el *etree.Element) ([]byte, error) {
	data, err := base64.StdEncoding.DecodeString(compactText(el))
	if err != nil {
		return nil, report.Errorf("%s: %w", el.Tag, err)
	}
	return data, nil
}
