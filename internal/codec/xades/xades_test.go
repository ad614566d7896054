package xades_test

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/xades"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var now = time.Now().Truncate(time.Second)

var physician = sync.OnceValues(func() ([]byte, *rsa.PrivateKey) {
	key := must(rsa.GenerateKey(rand.Reader, 2048))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(7), Subject: pkix.Name{CommonName: "Ärztin – <&> TEST-ONLY"},
		NotBefore: now.Add(-time.Hour), NotAfter: now.Add(time.Hour),
	}
	return must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)), key
})

func sign(nfd string) ([]byte, error) {
	certificate, key := physician()
	return xades.Sign([]byte(nfd), certificate, key, now)
}

func auto() string {
	d := vsd.Data{KVNR: "X110639491", Geburtsdatum: "19800131", Vorname: "Zoë", Nachname: "Œ€ & Probe", Geschlecht: "W"}
	return string(must(nfdm.Auto(nfdm.NFD, &d, now)))
}

// sample returns gematik's signed NFD in UTF-8.
func sample(t testing.TB) string {
	img := must(image.Read(bytes.NewReader(must(os.ReadFile(testenv.Refdata(t, "images/ehc-tk-G21-ru.xml"))))))
	return must(xmldoc.Normal(must(nfdm.Parse(nfdm.NFD, img.Card))))
}

func file(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func xmlsec(t *testing.T, doc []byte, args ...string) []byte {
	t.Helper()
	return testenv.Run(t, nil, "xmlsec1", append(args, "--lax-key-search",
		"--id-attr:ID", "Notfalldaten", "--id-attr:Id", "SignedProperties", file(t, doc))...)
}

func element(name, doc string) string {
	return regexp.MustCompile(`(?s)<` + name + `[ >].*</` + name + `>`).FindString(doc)
}

func TestOthersAcceptOurSignature(t *testing.T) {
	gematik := sample(t)
	ours := must(xmldoc.Normal([]byte(auto())))
	certificate, _ := physician()
	for name, nfd := range map[string]string{
		"auto":      auto(),
		"gematik's": strings.Replace(gematik, element("ds:Signature", gematik), "\n ", 1),
		"UTF-16":    string(testenv.Run(t, []byte(ours), "iconv", "-f", "UTF-8", "-t", "UTF-16")),
		"prefixes": strings.NewReplacer("<n:", "<", "</n:", "</", "</", "</ds:", "<", "<ds:",
			"xmlns:n=", "xmlns=", "xmlns=", "xmlns:ds=").Replace(ours),
		"odd markup": strings.NewReplacer("Zoë", "<![CDATA[<Z>]]>o<!-- ë -->&#13;\r\n<?pi x?>",
			`<n:SignatureArzt/>`, "<!--<n:SignatureArzt/>--><n:SignatureArzt xmlns:x='a:/b'\r\n/>",
			`<n:Notfalldaten ID="nfd"`, "<n:Notfalldaten\tID='ä'").Replace(ours),
		"attribute": strings.NewReplacer(element("ds:Signature", gematik), "",
			"<ns2:Datum_Implantation>19981102", `<ns2:Datum_Implantation xsi:nil="true">`,
			"NFD_Version=", `xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" NFD_Version=`,
			`"Levothyroxin"`, "'a\r\nb\tc&#10;&#9;\">'").Replace(gematik),
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := xades.Verify([]byte(nfd)); !errors.Is(err, xades.ErrUnsigned) {
				t.Errorf("before signing: %v", err)
			}
			signed := must(sign(nfd))
			xmlsec(t, signed, "--verify", "--trusted-der", file(t, certificate))
			testenv.Run(t, signed, "xmllint", "--nonet", "--noout", "--schema",
				testenv.Refdata(t, "schemas/fa/nfds/NFD_Document_v1_4.xsd"), "-")
			got, err := xades.Verify(signed)
			if err != nil || !got.Time.Equal(now) || !bytes.Equal(got.Certificate, certificate) {
				t.Errorf("Verify: %v, signed at %v", err, got.Time)
			}
		})
	}
}

func TestFormIsThatOfTheSample(t *testing.T) {
	form := func(doc string) []string {
		signature := strings.Replace(element("ds:Signature", doc), element("xades:UnsignedProperties", doc), "", 1)
		return regexp.MustCompile(`<\w+:\w+|(?:Algorithm|Type)="[^"]*"|urn:[\w:]+`).FindAllString(signature, -1)
	}
	if got, want := form(string(must(sign(auto())))), form(sample(t)); !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestSampleVerifies(t *testing.T) {
	got, err := xades.Verify([]byte(sample(t)))
	if want := time.Date(2019, 11, 28, 14, 1, 6, 0, time.UTC); err != nil || !got.Time.Equal(want) {
		t.Errorf("%v, signed at %v", err, got.Time)
	}
}

func TestVerifyRefuses(t *testing.T) {
	nfd := sample(t)
	content := element("ns2:Notfalldaten", nfd)
	forged := strings.NewReplacer("Latex", "Gummi", `"ID1"`, `"ID2"`).Replace(content)
	other, _ := physician()
	const cannot = "cannot check"
	for _, c := range []struct {
		want  string
		edits []string
	}{
		{"Notfalldaten was changed", []string{"Latex", "Latez"}},
		{"SignedProperties was changed", []string{"2019-11-28", "2019-11-29"}},
		{"SignatureValue does not fit", []string{`Reference Id="r-id-1"`, `Reference Id="r-id-2"`}},
		{"not the one", []string{element("ds:X509Certificate", nfd),
			"<ds:X509Certificate>" + base64.StdEncoding.EncodeToString(other) + "</ds:X509Certificate>"}},
		{"nothing else", []string{content, forged + content}},
		{"nothing else", []string{content, "<w>" + content + "</w>"}},
		{"second Notfalldaten", []string{content, forged, "<ds:Object>", "<ds:Object>" + content}},
		{"two elements", []string{"<ds:Object>", `<ds:Object Id="ID1">`}},
		{"is missing", []string{content, forged}},
		{"does not cover Notfalldaten", []string{regexp.MustCompile(`<ds:Reference .*?</ds:Reference>`).FindString(nfd), ""}},
		{"does not cover its", []string{"<xades:UnsignedProperties>", "<xades:SignedProperties/><xades:UnsignedProperties>"}},
		{"one SignedInfo", []string{"<ds:KeyInfo>", "<ds:SignedInfo/><ds:KeyInfo>"}},
		{cannot, []string{"sha256-rsa-MGF1", "sha3-256-rsa-MGF1"}},
		{cannot, []string{"xmlenc#sha256", "xmlenc#ripemd160"}},
		{cannot, []string{"xml-exc-c14n#", "xml-c14n2"}},
		{cannot, []string{`URI="#ID1"`, `URI=""`}},
	} {
		_, err := xades.Verify([]byte(strings.NewReplacer(c.edits...).Replace(nfd)))
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, xades.ErrCannotCheck) != (c.want == cannot) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestSignRefuses(t *testing.T) {
	for want, nfd := range map[string]string{
		"signed already":    sample(t),
		"attribute ID":      strings.Replace(auto(), ` ID="nfd"`, "", 1),
		"empty if unsigned": strings.Replace(auto(), "<n:SignatureArzt/>", "", 1),
		"malformed":         auto()[:500],
	} {
		if _, err := sign(nfd); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	_, key := physician()
	foreign := must(xades.Verify([]byte(sample(t)))).Certificate
	if _, err := xades.Sign([]byte(auto()), foreign, key, now); err == nil {
		t.Error("signed under the certificate of another key")
	}
}

// TestVerifiesWhatXMLSecSigns covers the other algorithms, such as those of a Konnektor with an ECC key.
func TestVerifiesWhatXMLSecSigns(t *testing.T) {
	rsaCertificate, rsaKey := physician()
	ecKey := must(cert.E256.GenerateKey())
	ecKeyFile := file(t, must(cert.KeyPEM(ecKey)))
	ecCertificate := testenv.Run(t, nil, "openssl", "req", "-x509", "-key", ecKeyFile, "-subj", "/CN=x", "-outform", "DER")
	ours := string(must(sign(auto())))
	for _, c := range []struct {
		method, form, key string
		certificate       []byte
	}{
		{"ecdsa-sha256", "2006/12/xml-c14n11", ecKeyFile, ecCertificate},
		{"rsa-sha256", "TR/2001/REC-xml-c14n-20010315", file(t, must(cert.KeyPEM(rsaKey))), rsaCertificate},
	} {
		template := strings.NewReplacer("2001/10/xml-exc-c14n#", c.form,
			"2007/05/xmldsig-more#sha256-rsa-MGF1", "2001/04/xmldsig-more#"+c.method,
			element("xades:SigningCertificate", ours), "", element("ds:KeyInfo", ours), "").Replace(ours)
		keyInfo := "</ds:SignatureValue><ds:KeyInfo><ds:X509Data><ds:X509Certificate>" +
			base64.StdEncoding.EncodeToString(c.certificate) + "</ds:X509Certificate></ds:X509Data></ds:KeyInfo>"
		signed := strings.Replace(string(xmlsec(t, []byte(template), "--sign", "--privkey-pem", c.key)), "</ds:SignatureValue>", keyInfo, 1)
		if _, err := xades.Verify([]byte(signed)); err != nil {
			t.Errorf("%s: %v", c.method, err)
		}
		if _, err := xades.Verify([]byte(strings.Replace(signed, `Id="r-`, `Id="s-`, 1))); err == nil {
			t.Errorf("%s: a changed SignedInfo verifies", c.method)
		}
	}
}

func FuzzSignedDocumentsVerify(f *testing.F) {
	f.Add(`<a xmlns="b"><Notfalldaten ID="c">d</Notfalldaten><SignatureArzt/></a>`)
	f.Add(string(must(sign(`<a><Notfalldaten ID="c"/><SignatureArzt></SignatureArzt></a>`))))
	f.Fuzz(func(t *testing.T, nfd string) {
		_, before := xades.Verify([]byte(nfd))
		signed, err := sign(nfd)
		if err != nil {
			return
		}
		if _, after := xades.Verify(signed); after != nil || !errors.Is(before, xades.ErrUnsigned) {
			t.Errorf("before signing: %v; after: %v", before, after)
		}
	})
}
