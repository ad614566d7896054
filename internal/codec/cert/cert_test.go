package cert

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// One key a family serves every certificate, since RSA keys are slow to make.
var keys = sync.OnceValue(func() map[Family]crypto.Signer {
	return map[Family]crypto.Signer{R2048: must(R2048.GenerateKey()), E256: must(E256.GenerateKey())}
})

func request(p *Profile, f Family) Request {
	return Request{
		Profile: p, Serial: big.NewInt(7), OCSP: "http://127.0.0.1:8080/", PublicKey: keys()[f].Public(),
		Validity: Validity{time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2099, 12, 31, 23, 59, 59, 0, time.UTC)},
		Subject: Subject{
			Organization: "Testkasse", CommonName: p.Name, IK: "109500969", KVNR: "X110639491", Pseudonym: "A16ABF20524E44FB3589",
			Person: cardname.Name{Titel: "Dr.", Vorname: "Ada", Nachname: "Prüfer"},
		},
	}
}

func root(f Family) *Certificate { return must(Issue(request(Root, f), nil, keys()[f])) }

func issued(r Request) *Certificate {
	f := must(FamilyOf(r.PublicKey))
	return must(Issue(r, root(f), keys()[f]))
}

func file(t *testing.T, content ...[]byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, slices.Concat(content...), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOpenSSLVerifiesEveryProfile(t *testing.T) {
	for _, f := range Families {
		anchor, ca := root(f), issued(request(EGKCA, f))
		args := []string{"verify", "-x509_strict", "-check_ss_sig", "-CAfile", file(t, anchor.PEM()), "-untrusted", file(t, ca.PEM()), file(t, issued(request(QESCA, f)).PEM())}
		for _, p := range append([]*Profile{OCSPSigner, Physician}, CardProfiles...) {
			c := must(Issue(request(p, f), ca, keys()[f]))
			if faults := append(p.Faults(c, f), p.OIDFaults(c)...); faults != nil {
				t.Errorf("%s %s: %q", p.Name, f, faults)
			}
			if c.CheckSignatureFrom(ca) != nil || c.CheckSignatureFrom(anchor) == nil {
				t.Errorf("%s %s is not its CA's alone", p.Name, f)
			}
			args = append(args, file(t, c.PEM()))
		}
		if out := testenv.Run(t, nil, "openssl", args...); bytes.Count(out, []byte(": OK")) != 8 {
			t.Errorf("%s: %s", f, out)
		}
	}
}

func TestAChangedCertificateDoesNotVerify(t *testing.T) {
	for _, f := range Families {
		forged := must(Parse(bytes.ReplaceAll(issued(request(AUT, f)).Raw, []byte("Ada"), []byte("Eva"))))
		if err := forged.CheckSignatureFrom(root(f)); !errors.Is(err, ErrSignature) {
			t.Errorf("%s: %v", f, err)
		}
	}
}

func TestKeysGoToOpenSSLAndBack(t *testing.T) {
	for _, f := range Families {
		ours := must(KeyPEM(keys()[f]))
		for _, form := range []string{"pkey -check", "pkey -traditional", "pkey -outform DER", "pkcs8 -topk8 -nocrypt -outform DER"} {
			key, err := LoadKey(testenv.Run(t, ours, "openssl", strings.Fields(form)...))
			if err != nil || !root(f).Matches(key) {
				t.Errorf("%s, %s: %v", f, form, err)
			}
		}
	}
	for command, want := range map[string]string{
		"ecparam -genkey -name brainpoolP256r1":                 "",
		"ecparam -genkey -name prime256v1":                      "neither RSA nor",
		"genpkey -algorithm ed25519":                            "neither RSA nor",
		"genpkey -algorithm ed25519 -aes128 -pass pass:secret1": "encrypted",
		"ecparam -name brainpoolP256r1":                         "no private key",
		"version":                                               "not a private key",
	} {
		_, err := LoadKey(testenv.Run(t, nil, "openssl", strings.Fields(command)...))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", command, err)
		}
	}
}

func TestACAOfOpenSSLIssues(t *testing.T) {
	key := file(t, must(KeyPEM(keys()[E256])))
	pem := testenv.Run(t, nil, "openssl", "req", "-x509", "-key", key, "-multivalue-rdn", "-subj", "/C=DE/O=Lab+OU=One/CN=Own CA")
	c := must(Issue(request(AUT, E256), must(Load(pem))[0], keys()[E256]))
	if out := testenv.Run(t, c.PEM(), "openssl", "verify", "-no_check_time", "-CAfile", file(t, pem)); !bytes.Contains(out, []byte("OK")) {
		t.Errorf("%s", out)
	}
}

func TestIssueRefuses(t *testing.T) {
	for want, change := range map[string]func(*Request){
		"serial number":          func(r *Request) { r.Serial = new(big.Int) },
		"cannot be valid":        func(r *Request) { r.NotAfter = time.Time{} },
		`"12" is not a valid IK`: func(r *Request) { r.Subject.IK = "12" },
		"has no surname":         func(r *Request) { r.Subject.Person.Nachname = " " },
		"the issuer's is E256":   func(r *Request) { r.PublicKey = keys()[R2048].Public() },
		"only a root":            func(r *Request) { r.Profile = Root },
	} {
		r := request(AUT, E256)
		change(&r)
		if _, err := Issue(r, root(E256), keys()[E256]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := Issue(request(AUT, E256), root(E256), must(E256.GenerateKey())); err == nil {
		t.Error("a stranger's key has signed")
	}
}

func TestLongNamesFit(t *testing.T) {
	r := request(AUT, E256)
	r.Subject.Organization = strings.Repeat("Ö", 70)
	r.Subject.Person = cardname.Name{Vorname: "Kriemhild Amelie Abigail Hannelore Wilhelmine", Namenszusatz: "Freifrau", Vorsatzwort: "von und zu der", Nachname: "Bruser"}
	c := issued(r)
	if got := c.Subject.GivenName(); got != "Kriemhild Amelie Abigail Hannelore W. Freifrau von und zu der" {
		t.Errorf("given name %q", got)
	}
	if got := c.Subject.value(oidOrganization); got != strings.Repeat("Ö", 55)+"NOT-VALID" {
		t.Errorf("organization %q", got)
	}
}

// The input is that of gemSpec_PKI 4.3.3, whose digest is misprinted; this one is sha256sum's.
func TestPseudonym(t *testing.T) {
	if got := Pseudonym("Mustername1", "M331784849", "A32C93C6946314A9"); got != "14B420B09AD8268AFFA0" {
		t.Error(got)
	}
}

func TestChecksNameEachDeparture(t *testing.T) {
	as := func(p *Profile) func(*Certificate) {
		return func(c *Certificate) { *c = *issued(request(p, E256)) }
	}
	for _, test := range []struct {
		change func(*Certificate)
		want   string
	}{
		{as(AUTN), "the subject has no KVNR"},
		{as(AUTN), "1.2.276.0.76.4.70 is missing"},
		{as(AUTN), "1.2.276.0.76.4.71 is that of AUTN"},
		{as(ENC), "KeyUsage is [keyAgreement], not [digitalSignature]"},
		{as(QES), "QC statement 0.4.0.1862.1.1 is not allowed"},
		{as(EGKCA), "CA: true"},
		{as(EGKCA), "Admission is missing"},
		{as(EGKCA), "must not have OU="},
		{as(OCSPSigner), "purpose 1.3.6.1.5.5.7.3.9 is not allowed"},
		{as(Physician), "profession 1.2.276.0.76.4.49 is missing"},
		{func(c *Certificate) { *c = *issued(request(AUT, R2048)) }, "the key is R2048, not E256"},
		{func(c *Certificate) { c.algorithm = oidRSA }, "signature algorithm"},
		{func(c *Certificate) { c.version = 1 }, "version is 1"},
		{func(c *Certificate) { c.OCSP = "" }, "no OCSP responder"},
		{func(c *Certificate) { c.Usage |= x509.KeyUsageKeyEncipherment }, "KeyUsage is"},
		{func(c *Certificate) { c.extensions[0].Critical = true }, "must not be critical"},
		{func(c *Certificate) { c.extensions[2].Critical = false }, "KeyUsage must be critical"},
		{func(c *Certificate) { c.extensions[0].Id = oid{1, 2, 3} }, "1.2.3 is not allowed"},
		{func(c *Certificate) { c.Subject[1].Value = strings.Repeat("x", 65) }, "more than 64"},
	} {
		c := issued(request(AUT, E256))
		test.change(c)
		if got := report.List("; ", append(AUT.Faults(c, E256), AUT.OIDFaults(c)...)).String(); !strings.Contains(got, test.want) {
			t.Errorf("want %q, got %q", test.want, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, family := range Families {
		f.Add(append(issued(request(QES, family)).Raw, 0, 0))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := Parse(file)
		if err != nil {
			return
		}
		if !bytes.HasPrefix(file, c.Raw) {
			t.Error("Raw is not the start of the file")
		}
		QES.Faults(c, c.Family)
	})
}
