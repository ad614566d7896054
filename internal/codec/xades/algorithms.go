package xades

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	_ "crypto/sha512" // for crypto.SHA384 and crypto.SHA512
	"errors"
	"math/big"
	"strings"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
	"github.com/russellhaering/goxmldsig/etreeutils"

	"github.com/tkpers/tkpers/internal/report"
)

// The algorithms of gematik's signed sample.
const (
	exclusiveC14N = "http://www.w3.org/2001/10/xml-exc-c14n#"
	digestSHA256  = "http://www.w3.org/2001/04/xmlenc#sha256"
	signPSS       = "http://www.w3.org/2007/05/xmldsig-more#sha256-rsa-MGF1"
)

const dsigMore = "http://www.w3.org/2001/04/xmldsig-more#"

// The further algorithms of gematik's trust lists.
const (
	envelopedSignature = dsigNamespace + "enveloped-signature"
	signECDSA          = dsigMore + "ecdsa-sha256"
)

var digestMethods = map[string]crypto.Hash{
	digestSHA256:        crypto.SHA256,
	dsigMore + "sha384": crypto.SHA384,
	"http://www.w3.org/2001/04/xmlenc#sha512": crypto.SHA512,
}

// signatureMethods all sign a SHA-256 digest.
var signatureMethods = map[string]func(key crypto.PublicKey, digest, signature []byte) bool{
	signPSS: func(key crypto.PublicKey, digest, signature []byte) bool {
		k, ok := key.(*rsa.PublicKey)
		return ok && rsa.VerifyPSS(k, crypto.SHA256, digest, signature, pss) == nil
	},
	dsigMore + "rsa-sha256": func(key crypto.PublicKey, digest, signature []byte) bool {
		k, ok := key.(*rsa.PublicKey)
		return ok && rsa.VerifyPKCS1v15(k, crypto.SHA256, digest, signature) == nil
	},
	signECDSA: func(key crypto.PublicKey, digest, signature []byte) bool {
		k, ok := key.(*ecdsa.PublicKey)
		half := len(signature) / 2
		return ok && ecdsa.Verify(k, digest, new(big.Int).SetBytes(signature[:half]), new(big.Int).SetBytes(signature[half:]))
	},
}

// pss holds the parameters that RFC 6931 section 2.3.10 fixes.
var pss = &rsa.PSSOptions{Hash: crypto.SHA256, SaltLength: rsa.PSSSaltLengthEqualsHash}

var exclusive = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")

// canonicalizer returns what a CanonicalizationMethod or a Transform names.
func canonicalizer(method *etree.Element) (dsig.Canonicalizer, error) {
	switch name := attribute(method, "Algorithm"); dsig.AlgorithmID(name) {
	case exclusiveC14N:
		prefixes := attribute(child(method, exclusiveC14N, "InclusiveNamespaces"), "PrefixList")
		if strings.Contains(prefixes, "#default") {
			return nil, unknown("prefix list", prefixes)
		}
		return dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList(prefixes), nil
	case dsig.CanonicalXML11AlgorithmId:
		return dsig.MakeC14N11Canonicalizer(), nil
	case dsig.CanonicalXML10RecAlgorithmId:
		return dsig.MakeC14N10RecCanonicalizer(), nil
	default:
		return nil, unknown("transform", name)
	}
}

// unknown is the error for an algorithm that is not supported, or not named.
func unknown(what report.Phrase, name string) error {
	if name == "" {
		return report.Errorf("the signature names no %s", what)
	}
	return report.Errorf("%w: the %s %q is not supported", ErrCannotCheck, what, name)
}

// digest hashes the canonical form of an element where it stands in its document.
func digest(el *etree.Element, form dsig.Canonicalizer, hash crypto.Hash) ([]byte, error) {
	canonical, err := canonicalize(el, form)
	if errors.Is(err, etreeutils.ErrTraversalLimit) {
		return nil, report.Errorf("%w: %s has too many elements", ErrCannotCheck, el.Tag)
	} else if err != nil {
		return nil, err
	}
	return sum(hash, canonical), nil
}

func canonicalize(el *etree.Element, form dsig.Canonicalizer) ([]byte, error) {
	namespaces, err := etreeutils.NSBuildParentContext(el)
	if err != nil {
		return nil, err
	}
	if el, err = etreeutils.NSDetatch(namespaces, el); err != nil {
		return nil, err
	}
	return form.Canonicalize(el)
}

func sum(hash crypto.Hash, data []byte) []byte {
	h := hash.New()
	h.Write(data)
	return h.Sum(nil)
}
