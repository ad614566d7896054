package pki

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestCAsFromOpenSSL(t *testing.T) {
	t.Chdir(t.TempDir())
	openssl := func(stdin []byte, args string) { testenv.Run(t, stdin, "openssl", strings.Fields(args)...) }
	const request, curve = "req -x509 -nodes -days 400 ", " -newkey ec -pkeyopt ec_paramgen_curve:brainpoolP256r1"
	openssl(nil, request+"-subj /CN=RSA -keyout rsa.key -out rsa.pem -newkey rsa:2048")
	openssl(nil, request+"-subj /CN=Root -keyout root.key -out root.pem"+curve)
	openssl(nil, request+"-subj /CN=Sub -keyout sub.key -out sub.pem -CA root.pem -CAkey root.key"+curve)
	if err := os.WriteFile("chain.pem", append(must(os.ReadFile("root.pem")), must(os.ReadFile("sub.pem"))...), 0o600); err != nil {
		t.Fatal(err)
	}

	must(Init(t.Context(), "ca", Options{Existing: []ExistingCA{{"rsa.key", "rsa.pem"}, {"sub.key", "chain.pem"}}}))
	issuer := must(must(Open("ca")).Issuer(Terms{Generation: layout.G21, Time: time.Now()}))
	card := must(issuer.Issue(Request{Holder: vsd.Data{KVNR: "X110411675", IK: "109500969", KostentraegerName: "Testkasse", Vorname: "Anna", Nachname: "Probe"}}))
	for name, want := range map[layout.Name]string{layout.AUTR2048: "RSA", layout.AUTE256: "Sub"} {
		c := must(cert.Parse(card.Files[name]))
		openssl(c.PEM(), "verify -CAfile "+filepath.Join("ca", bundleFile))
		if c.Issuer.CommonName() != want || c.NotAfter.After(time.Now().AddDate(0, 0, 401)) {
			t.Errorf("%s is from %v, %s", name, c.Issuer, c.Describe())
		}
	}

	for want, existing := range map[string][]ExistingCA{
		"no certificate for the key": {{"rsa.key", "chain.pem"}},
		"a second CA":                {{"root.key", "chain.pem"}, {"sub.key", "chain.pem"}},
		"not a CA's certificate":     {{"ca/egk-ocsp.E256.key", "ca/egk-ocsp.E256.pem"}},
	} {
		if _, err := New("other", Options{Existing: existing}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
