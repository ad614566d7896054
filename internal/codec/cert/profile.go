package cert

import "crypto/x509"

// Profile is what a kind of certificate holds. [Issue] writes it, and [Profile.Faults] checks
// it.
type Profile struct {
	Name string

	subject    []part
	ca         authority
	standalone bool // a CA that may sign itself
	rsa, ec    x509.KeyUsage
	mayUse     x509.KeyUsage // further usage that an RSA key may have
	policies   []oid
	purposes   []oid // ExtendedKeyUsage
	mayServe   []oid // further purposes that are allowed
	statements []oid // QCStatements
	profession profession
}

type authority int

const (
	endEntity authority = iota
	issuingCA           // path length 0
	rootCA
)

type profession struct {
	title string
	id    oid
}

func gematik(n int) oid { return oid{1, 2, 276, 0, 76, 4, n} }

var (
	policyTI     = gematik(163) // oid_policy_gem_or_cp
	policyHBA    = gematik(145) // oid_policy_hba_cp
	policyTSL    = gematik(176) // oid_policy_gem_tsl_signer
	policyQSCD   = oid{0, 4, 0, 194112, 1, 2}
	clientAuth   = oid{1, 3, 6, 1, 5, 5, 7, 3, 2}
	ocspSigning  = oid{1, 3, 6, 1, 5, 5, 7, 3, 9}
	tslSigning   = oid{0, 4, 0, 2231, 3, 0}
	qcCompliance = oid{0, 4, 0, 1862, 1, 1}
	qcSSCD       = oid{0, 4, 0, 1862, 1, 4}

	insured = profession{"Versicherte/-r", gematik(49)}

	named        = []part{country, organization, ik, kvnr, surname, givenName, title, printedName}
	pseudonymous = []part{country, organization, ik, pseudonym}
)

const (
	certifying     = x509.KeyUsageCertSign | x509.KeyUsageCRLSign
	authenticating = x509.KeyUsageDigitalSignature
	committing     = x509.KeyUsageContentCommitment // nonRepudiation
	enciphering    = x509.KeyUsageKeyEncipherment | x509.KeyUsageDataEncipherment
	agreeing       = x509.KeyUsageKeyAgreement
)

// The profiles (gemSpec_PKI 5.1.3, 5.2, 5.12, 5.13, 5.15). The pseudo-QES CA has none there and follows the eGK CA.
var (
	Root = &Profile{
		Name: "root", subject: []part{country, operator, unit("Zentrale Root-CA der Telematikinfrastruktur"), service},
		ca: rootCA, rsa: certifying, ec: certifying, policies: []oid{policyTI},
	}
	EGKCA = &Profile{
		Name: "eGK CA", subject: []part{country, operator, unit("Elektronische Gesundheitskarte-CA der Telematikinfrastruktur"), service},
		ca: issuingCA, rsa: certifying, ec: certifying, policies: []oid{policyTI},
	}
	QESCA = &Profile{
		Name: "pseudo-QES CA", subject: []part{country, operator, unit("Pseudo-QES-CA der Telematikinfrastruktur"), service},
		ca: issuingCA, standalone: true, rsa: certifying, ec: certifying, policies: []oid{policyTI},
	}
	TSLCA = &Profile{
		Name: "TSL signer CA", subject: []part{country, operator, unit("TSL-Signer-CA der Telematikinfrastruktur"), service},
		ca: issuingCA, standalone: true, rsa: certifying, ec: certifying, policies: []oid{policyTI},
	}
	TSLSigner = &Profile{
		Name: "TSL signer", subject: []part{country, operator, service},
		rsa: committing, ec: committing, policies: []oid{policyTSL}, purposes: []oid{tslSigning},
	}
	OCSPSigner = &Profile{
		Name: "OCSP signer", subject: []part{country, operator, service},
		rsa: committing, ec: committing, policies: []oid{policyTI}, purposes: []oid{ocspSigning},
	}
	Physician = &Profile{
		Name: "physician", subject: []part{country, surname, givenName, printedName},
		rsa: committing, ec: committing, policies: []oid{gematik(72), policyQSCD, policyHBA},
		statements: []oid{qcCompliance, qcSSCD}, profession: profession{"Ärztin/Arzt", gematik(30)},
	}
	AUT = &Profile{
		Name: "AUT", subject: named, rsa: authenticating, ec: authenticating, mayUse: x509.KeyUsageKeyEncipherment,
		policies: []oid{policyTI, gematik(70)}, mayServe: []oid{clientAuth}, profession: insured,
	}
	AUTN = &Profile{
		Name: "AUTN", subject: pseudonymous, rsa: authenticating, ec: authenticating, mayUse: x509.KeyUsageKeyEncipherment,
		policies: []oid{policyTI, gematik(71)}, purposes: []oid{clientAuth}, profession: insured,
	}
	ENC = &Profile{
		Name: "ENC", subject: named, rsa: enciphering, ec: agreeing,
		policies: []oid{policyTI, gematik(68)}, profession: insured,
	}
	ENCV = &Profile{
		Name: "ENCV", subject: pseudonymous, rsa: enciphering, ec: agreeing,
		policies: []oid{policyTI, gematik(69)}, profession: insured,
	}
	QES = &Profile{
		Name: "QES", subject: named, rsa: committing, ec: committing,
		policies: []oid{policyTI, gematik(66)}, statements: []oid{qcCompliance}, profession: insured,
	}
)

// CardProfiles lists the profiles of an eGK's certificates.
var CardProfiles = []*Profile{AUT, AUTN, ENC, ENCV, QES}

func (p *Profile) usage(f Family) x509.KeyUsage {
	if f == R2048 {
		return p.rsa
	}
	return p.ec
}

// FileName returns the name of the card's file for a certificate of one of the CardProfiles.
func (p *Profile) FileName(f Family) string { return "EF.C.CH." + p.Name + "." + string(f) }
