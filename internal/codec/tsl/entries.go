package tsl

import (
	"fmt"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
)

// The purposes (gemSpec_OID).
var (
	eGKPurposes = []Purpose{{68, "oid_egk_enc"}, {69, "oid_egk_encv"}, {70, "oid_egk_aut"}, {71, "oid_egk_autn"}}
	placeholder = []Purpose{{124, "oid_tsl_placeholder"}}
	cvRoot      = []Purpose{{185, "oid_cv_rootcert"}}
)

// x509Entry is in accord from the certificate's first day, so that it covers all that a CA has issued.
func x509Entry(t Type, c *cert.Certificate, supplyPoint string, purposes []Purpose) Service {
	return Service{
		Type: t, Name: c.Subject.String(), Certificate: c.Raw,
		Status: InAccord, Since: c.NotBefore, SupplyPoint: supplyPoint, Purposes: purposes,
	}
}

// EGKCA returns the entry, in a list issued at t, of a CA that certifies the keys of eGKs.
func EGKCA(c *cert.Certificate, ocspURL string, t time.Time) Service {
	s := x509Entry(CA, c, ocspURL, eGKPurposes)
	if t.After(c.NotAfter) {
		s.Status, s.Since = Expired, c.NotAfter
	}
	return s
}

// SignerCA returns the entry of the CA that certifies the list's signer.
func SignerCA(c *cert.Certificate, ocspURL string) Service {
	return x509Entry(CA, c, ocspURL, placeholder)
}

// OCSPSigner returns the entry of a responder's certificate.
func OCSPSigner(c *cert.Certificate) Service { return x509Entry(OCSP, c, "", placeholder) }

// CVRoot returns the entry of a CV root's own certificate (gemSpec_TSL 7.7).
func CVRoot(c *cvc.Certificate) Service {
	const letters = 5
	name := fmt.Sprintf("%s%v", string(c.Name[:letters]), c.Name[letters:])
	return Service{
		Type: CVC, Name: "CHR=" + name + ", CAR=" + name, Certificate: c.Raw,
		Status: InAccord, Since: c.NotBefore, Purposes: cvRoot,
	}
}
