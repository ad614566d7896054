package authority_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tkpers/tkpers/internal/app/authority"
	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/testenv"
)

const responderURL = "http://ocsp.lab.example:8080/?a=1&b=2"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// releasedPKI returns options for a copy of a folder that the released program made.
func releasedPKI(t *testing.T) authority.TrustListOptions {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "pki")
	if err := os.CopyFS(dir, os.DirFS("../../../cmd/tkpers/testdata/released/pki")); err != nil {
		t.Fatal(err)
	}
	return authority.TrustListOptions{Dir: dir, File: filepath.Join(t.TempDir(), "tsl.xml"), OCSPURL: responderURL}
}

func writeList(t *testing.T, o authority.TrustListOptions) authority.TrustList {
	t.Helper()
	list, err := authority.WriteTrustList(t.Context(), o, report.UI{})
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func wantAll(t *testing.T, got []byte, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !bytes.Contains(got, []byte(want)) {
			t.Errorf("got no %q in\n%s", want, got)
		}
	}
}

func TestTheListFollowsTheSchema(t *testing.T) {
	o := releasedPKI(t)
	writeList(t, o)
	testenv.Run(t, nil, "xmllint", "--nonet", "--noout", "--schema", testenv.Refdata(t, "tsl/schemas/ts_102231v030102_xsd.xsd"), o.File)
}

func TestXmlsecAcceptsOnlyTheListAsItWasSigned(t *testing.T) {
	o := releasedPKI(t)
	list, stranger := writeList(t, o), writeList(t, releasedPKI(t))
	for name, c := range map[string]struct {
		anchor, old, new string
		valid            bool
	}{
		"as written":           {anchor: list.AnchorFile, valid: true},
		"another anchor":       {anchor: stranger.AnchorFile},
		"another responder":    {anchor: list.AnchorFile, old: "ocsp.lab", new: "ocsp.bad"},
		"another signing time": {anchor: list.AnchorFile, old: "SigningTime>2", new: "SigningTime>1"},
	} {
		if err := os.WriteFile(o.File, bytes.Replace(list.Document, []byte(c.old), []byte(c.new), 1), durable.Secret); err != nil {
			t.Fatal(err)
		}
		output, err := exec.CommandContext(t.Context(), testenv.Program(t, "xmlsec1"),
			"--verify", "--trusted-pem", c.anchor, "--id-attr:Id", "SignedProperties", o.File).CombinedOutput()
		if (err == nil) != c.valid {
			t.Errorf("%s: got %v, want valid = %v\n%s", name, err, c.valid, output)
		}
	}
}

func TestTheListHasTheCAsTheirRespondersAndTheCVRoot(t *testing.T) {
	o := releasedPKI(t)
	writeList(t, o)
	list := must(tsl.Parse(must(os.ReadFile(o.File))))
	for kind, files := range map[tsl.Type][]string{
		tsl.CA:   {"egk-ca.R2048.pem", "egk-ca.E256.pem", "tsl/ca.pem"},
		tsl.OCSP: {"egk-ocsp.R2048.pem", "egk-ocsp.E256.pem", "tsl/ocsp.pem"},
		tsl.CVC:  {"cvc-root.cvc"},
	} {
		var want [][]byte
		for _, file := range files {
			content := must(os.ReadFile(filepath.Join(o.Dir, file)))
			if kind != tsl.CVC {
				content = testenv.Run(t, content, "openssl", "x509", "-outform", "DER")
			}
			want = append(want, content)
		}
		if got := list.Trusted(kind); !slices.EqualFunc(got, want, func(s tsl.Service, der []byte) bool { return bytes.Equal(s.Certificate, der) }) {
			t.Errorf("%s: got %d entries that are not those of %v", kind, len(got), files)
		}
	}
	points := testenv.Run(t, nil, "xmllint", "--xpath", fmt.Sprintf("count(//*[local-name()='ServiceSupplyPoint'][.='%s'])", responderURL), o.File)
	if got := strings.TrimSpace(string(points)); got != "3" {
		t.Errorf("got %s entries with the responder's URL, want 3", got)
	}
}

func TestOpenSSLAcceptsTheSignerAndItsStatus(t *testing.T) {
	o := releasedPKI(t)
	responder := ocsp.NewResponder(must(pki.Open(o.Dir)), func(report.Message, bool) {}) // It runs before there is a signer.
	anchor, signer := writeList(t, o).AnchorFile, filepath.Join(o.Dir, "tsl", "signer.pem")
	testenv.Run(t, nil, "openssl", "verify", "-x509_strict", "-check_ss_sig", "-CAfile", anchor, signer)
	wantAll(t, testenv.Run(t, nil, "openssl", "x509", "-noout", "-text", "-in", signer),
		"TSL Signing Unit 1", "TSL-Signer-CA der Telematikinfrastruktur", "Non Repudiation", "CA:FALSE", "0.4.0.2231.3.0", "1.2.276.0.76.4.176", responderURL)

	request := testenv.Run(t, nil, "openssl", "ocsp", "-issuer", anchor, "-cert", signer, "-no_nonce", "-reqout", "-")
	wantAll(t, testenv.Run(t, responder.Respond(t.Context(), request), "openssl", "ocsp", "-respin", "-", "-CAfile", anchor, "-issuer", anchor, "-cert", signer, "-no_nonce"),
		"signer.pem: good")
	for _, key := range []string{"ca.key", "ocsp.key", "signer.key"} {
		testenv.CheckOwnerAlone(t, filepath.Join(o.Dir, "tsl", key))
	}
}

func TestTheSignerIsRenewedUnderTheSameAnchor(t *testing.T) {
	o := releasedPKI(t)
	first, p := writeList(t, o), must(pki.Open(o.Dir))
	signer := func() *pki.Credential { return must(p.ListService()).Signer }
	for i, step := range []struct {
		name    string
		prepare func()
		renewed bool
	}{
		{"nothing new", func() {}, false},
		{"another responder", func() { o.OCSPURL = pki.DefaultOCSPURL }, true},
		{"revoked", func() { must(p.Revoke(t.Context(), first.Issued, pki.Selection{Serial: signer().Serial})) }, true},
	} {
		before := signer().Serial
		step.prepare()
		list := writeList(t, o)
		if got := signer().Serial.Cmp(before) != 0; got != step.renewed || signer().OCSP != o.OCSPURL {
			t.Errorf("%s: got renewed = %v for %s, want %v for %s", step.name, got, signer().OCSP, step.renewed, o.OCSPURL)
		}
		if !bytes.Equal(list.Anchor.Raw, first.Anchor.Raw) {
			t.Errorf("%s: the anchor has changed", step.name)
		}
		wantAll(t, list.Document, fmt.Sprintf("<TSLSequenceNumber>%d<", 10001+i))
	}
}

func TestRunsAtOnceShareOneSignerAndNoNumber(t *testing.T) {
	o := releasedPKI(t)
	lists, errs := make([]authority.TrustList, 4), make([]error, 4)
	var group sync.WaitGroup
	for i := range lists {
		group.Go(func() { lists[i], errs[i] = authority.WriteTrustList(t.Context(), o, report.UI{}) })
	}
	group.Wait()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(lists, func(a, b authority.TrustList) int { return a.Sequence - b.Sequence })
	for i, list := range lists {
		if list.Sequence != 10000+i || !bytes.Equal(list.Anchor.Raw, lists[0].Anchor.Raw) {
			t.Errorf("got list %d under %v, want %d under %v", list.Sequence, list.Anchor.Subject, 10000+i, lists[0].Anchor.Subject)
		}
	}
	if !bytes.Equal(must(os.ReadFile(o.File)), lists[3].Document) {
		t.Error("the file does not have the last list")
	}
}

func TestARunThatIsCutOffCanBeRepeated(t *testing.T) {
	undisturbed := durable.BeforeStep
	defer func() { durable.BeforeStep = undisturbed }()
	for allowed := 0; ; allowed++ {
		o, steps := releasedPKI(t), 0
		durable.BeforeStep = func() error {
			if steps++; steps > allowed {
				return fs.ErrClosed
			}
			return nil
		}
		_, err := authority.WriteTrustList(t.Context(), o, report.UI{})
		durable.BeforeStep = undisturbed
		if err == nil {
			if allowed == 0 {
				t.Error("no step could be cut off")
			}
			return
		}
		writeList(t, o)
		p := must(pki.Open(o.Dir))
		for _, c := range []*pki.Credential{must(p.ListService()).Signer, must(p.ListService()).CA.Signer} {
			if _, err := p.Lookup(t.Context(), c.Serial); err != nil {
				t.Errorf("cut off after %d steps: %s: %v", allowed, c.Name, err)
			}
		}
	}
}

// The released program reads only the files that it wrote.
func TestTheFolderKeepsWhatTheReleasedProgramReads(t *testing.T) {
	o, untouched := releasedPKI(t), releasedPKI(t)
	writeList(t, o)
	for _, entry := range must(os.ReadDir(untouched.Dir)) {
		got, want := must(os.ReadFile(filepath.Join(o.Dir, entry.Name()))), must(os.ReadFile(filepath.Join(untouched.Dir, entry.Name())))
		if entry.Name() != "issued.sqlite" && !bytes.Equal(got, want) {
			t.Errorf("%s has changed", entry.Name())
		}
	}
}
