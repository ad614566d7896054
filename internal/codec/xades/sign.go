package xades

import (
	"bytes"
	"crypto"
	"encoding/base64"
	"fmt"
	"regexp"
	"slices"
	"time"
	"unicode"

	"github.com/beevik/etree"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	signedPropertiesType = "http://uri.etsi.org/01903#SignedProperties"
	policy               = "urn:gematik:fa:sak:nfdm:r1:v1"
)

// ErrSigned is the answer of [Sign] to a document that has a signature.
var ErrSigned = report.Errorf("the NFD is signed already")

// Sign returns an unsigned NFD with a signature made at t, in the form of
// gematik's signed sample but without an OCSP response. The certificate is DER
// and belongs to key, an RSA key. The result is in ISO 8859-15, and otherwise
// differs from nfd only inside SignatureArzt. The same arguments give the same bytes.
func Sign(nfd, certificate []byte, key crypto.Signer, t time.Time) ([]byte, error) {
	d, err := parseUnsigned(nfd)
	if err != nil {
		return nil, err
	}
	signer, err := cert.Parse(certificate)
	if err != nil {
		return nil, report.Errorf("the signing certificate: %w", err)
	}
	if signer.Family != cert.R2048 || !signer.Matches(key) {
		return nil, report.Errorf("the signing key is not the RSA key of the signing certificate")
	}
	// A salt that follows from the digest makes the signature, and so its packed size, repeatable.
	sign := func(digest []byte) ([]byte, error) {
		return key.Sign(bytes.NewReader(sum(crypto.SHA256, digest)), digest, pss)
	}
	signature, err := nfdForm.sign(d.content, signatoryOf(signer, sign), t)
	if err != nil {
		return nil, err
	}
	return insert(nfd, signature)
}

// parseUnsigned refuses an NFD that cannot take a signature.
func parseUnsigned(nfd []byte) (*document, error) {
	d, err := parse(nfd)
	switch {
	case err != nil:
		return nil, err
	case d.signature != nil:
		return nil, ErrSigned
	case attribute(d.content, "ID") == "":
		return nil, report.Errorf("a signature needs the attribute ID on %s", contentName)
	}
	if n := countElements(d.content); n > maxElements {
		return nil, report.Msg("%s has %d elements, and a signature covers at most %d", contentName, n, maxElements).Advise("shorten it")
	}
	return d, nil
}

// maxElements is the most that goxmldsig canonicalises.
const maxElements = 1000

func countElements(el *etree.Element) int {
	n := 1
	for c := range el.ChildElementsSeq() {
		n += countElements(c)
	}
	return n
}

// A signatory is what a signature says about its maker, and the means to sign a digest.
type signatory struct {
	certificate    []byte
	issuer, serial string
	sign           func(digest []byte) ([]byte, error)
}

func signatoryOf(c *cert.Certificate, sign func(digest []byte) ([]byte, error)) signatory {
	return signatory{c.Raw, c.Issuer.String(), c.Serial.String(), sign}
}

// A form is what the signatures of one kind of document have in common.
type form struct {
	method string
	// enveloped signatures lie inside what they sign, which is the whole document.
	enveloped bool
	// policy and description are left out if they are empty.
	policy, description string
}

var nfdForm = form{method: signPSS, policy: policy, description: "Notfalldaten einer Testkarte"}

// sign returns the element Signature in ASCII.
func (f form) sign(content *etree.Element, signer signatory, t time.Time) ([]byte, error) {
	contentDigest, err := digest(content, exclusive, crypto.SHA256)
	if err != nil {
		return nil, err
	}
	id := fmt.Sprintf("id-%x", contentDigest[:16]) // which no ID in the content can equal
	signature := etree.NewElement("ds:Signature")
	signature.CreateAttr("xmlns:ds", dsigNamespace)
	signature.CreateAttr("Id", id)
	info := add(signature, "ds:SignedInfo")
	value := add(signature, "ds:SignatureValue")
	value.CreateAttr("Id", "value-"+id)
	setBase64(add(signature, "ds:KeyInfo", "ds:X509Data", "ds:X509Certificate"), signer.certificate)

	qualifying := add(signature, "ds:Object", "xades:QualifyingProperties")
	qualifying.CreateAttr("xmlns:xades", xadesNamespace)
	qualifying.CreateAttr("Target", "#"+id)
	properties := add(qualifying, "xades:SignedProperties")
	properties.CreateAttr("Id", "xades-"+id)
	f.addProperties(properties, signer, t, "r-"+id)
	propertiesDigest, err := digest(properties, exclusive, crypto.SHA256)
	if err != nil {
		return nil, err
	}

	add(info, "ds:CanonicalizationMethod").CreateAttr("Algorithm", exclusiveC14N)
	add(info, "ds:SignatureMethod").CreateAttr("Algorithm", f.method)
	uri, transforms := "#"+attribute(content, "ID"), []string{exclusiveC14N}
	if f.enveloped {
		uri, transforms = "", []string{envelopedSignature, exclusiveC14N}
	}
	addReference(info, uri, contentDigest, transforms...).CreateAttr("Id", "r-"+id)
	addReference(info, "#xades-"+id, propertiesDigest, exclusiveC14N).CreateAttr("Type", signedPropertiesType)
	infoDigest, err := digest(info, exclusive, crypto.SHA256)
	if err != nil {
		return nil, err
	}
	signed, err := signer.sign(infoDigest)
	if err != nil {
		return nil, err
	}
	setBase64(value, signed)
	return toASCII(signature)
}

func (f form) addProperties(properties *etree.Element, signer signatory, t time.Time, contentReference string) {
	signed := add(properties, "xades:SignedSignatureProperties")
	add(signed, "xades:SigningTime").SetText(t.UTC().Format(time.RFC3339))
	certificate := add(signed, "xades:SigningCertificate", "xades:Cert")
	addDigest(add(certificate, "xades:CertDigest"), sum(crypto.SHA256, signer.certificate))
	issuerSerial := add(certificate, "xades:IssuerSerial")
	add(issuerSerial, "ds:X509IssuerName").SetText(signer.issuer)
	add(issuerSerial, "ds:X509SerialNumber").SetText(signer.serial)
	if f.policy != "" {
		policyID := add(signed, "xades:SignaturePolicyIdentifier", "xades:SignaturePolicyId")
		add(policyID, "xades:SigPolicyId", "xades:Identifier").SetText(f.policy)
		addDigest(add(policyID, "xades:SigPolicyHash"), nil)
	}

	format := add(properties, "xades:SignedDataObjectProperties", "xades:DataObjectFormat")
	format.CreateAttr("ObjectReference", "#"+contentReference)
	if f.description != "" {
		add(format, "xades:Description").SetText(f.description)
	}
	add(format, "xades:MimeType").SetText("text/xml")
}

func addReference(info *etree.Element, uri string, digest []byte, transforms ...string) *etree.Element {
	reference := add(info, "ds:Reference")
	reference.CreateAttr("URI", uri)
	list := add(reference, "ds:Transforms")
	for _, transform := range transforms {
		add(list, "ds:Transform").CreateAttr("Algorithm", transform)
	}
	addDigest(reference, digest)
	return reference
}

func addDigest(el *etree.Element, digest []byte) {
	add(el, "ds:DigestMethod").CreateAttr("Algorithm", digestSHA256)
	setBase64(add(el, "ds:DigestValue"), digest)
}

// add appends elements, each inside the one before, and returns the innermost.
func add(el *etree.Element, path ...string) *etree.Element {
	for _, name := range path {
		el = el.CreateElement(name)
	}
	return el
}

func setBase64(el *etree.Element, data []byte) { el.SetText(base64.StdEncoding.EncodeToString(data)) }

// startTag captures a tag's name, and its slash if the element is empty.
var startTag = regexp.MustCompile(`^<([^\s/>]+)(?:[^"'/>]|"[^"]*"|'[^']*')*(/?)>`)

func toASCII(el *etree.Element) ([]byte, error) {
	text, err := etree.NewDocumentWithRoot(el).WriteToString()
	if err != nil {
		return nil, err
	}
	var ascii []byte
	for _, r := range text {
		if r > unicode.MaxASCII {
			ascii = fmt.Appendf(ascii, "&#%d;", r)
		} else {
			ascii = append(ascii, byte(r))
		}
	}
	return ascii, nil
}

// insert puts a signature into SignatureArzt and leaves all else as it is written.
func insert(nfd, signature []byte) ([]byte, error) {
	nfd, err := xmldoc.ToLatin9(nfd)
	if err != nil {
		return nil, err
	}
	root, err := xmldoc.Parse(nfd)
	if err != nil {
		return nil, err
	}
	start := root.Find(holderName).Offset // a character is a byte now
	tag := startTag.FindSubmatch(nfd[start:])
	end := start + len(tag[0])
	if len(tag[2]) == 0 {
		return slices.Concat(nfd[:end], signature, nfd[end:]), nil
	}
	return slices.Concat(nfd[:end-len("/>")], fmt.Appendf(nil, ">%s</%s>", signature, tag[1]), nfd[end:]), nil
}
