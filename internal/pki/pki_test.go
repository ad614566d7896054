package pki

import (
	"errors"
	"io/fs"
	"math/big"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/cvctest"
	"github.com/tkpers/tkpers/layout"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var generated = sync.OnceValue(func() *PKI { return must(New("", Options{})) })

// unsaved returns a new PKI for dir, with the same keys each time.
func unsaved(dir string) *PKI {
	p := *generated()
	p.Dir = dir
	return &p
}

func saved(t *testing.T) *PKI {
	dir := filepath.Join(t.TempDir(), "ca")
	if err := unsaved(dir).Save(t.Context()); err != nil {
		t.Fatal(err)
	}
	return must(Open(dir))
}

func TestOneOfManyCreatesTheFolder(t *testing.T) {
	for _, dir := range []string{t.TempDir(), filepath.Join(t.TempDir(), "new")} {
		results := make(chan error, 4)
		for range cap(results) {
			go func() { results <- unsaved(dir).Save(t.Context()) }()
		}
		winners := 0
		for range cap(results) {
			if err := <-results; err == nil {
				winners++
			} else if !errors.Is(err, fs.ErrExist) {
				t.Error(err)
			}
		}
		if _, err := Open(dir); err != nil || winners != 1 {
			t.Errorf("%d have created it: %v", winners, err)
		}
	}
}

func TestKeysArePrivatePKCS8(t *testing.T) {
	p := saved(t)
	keys := must(filepath.Glob(p.path("*.key")))
	if len(keys) != len(p.Credentials())+len(p.CVCredentials()) {
		t.Fatal(keys)
	}
	for _, path := range keys {
		testenv.CheckOwnerAlone(t, path)
	}
	for _, path := range keys {
		testenv.Run(t, nil, "openssl", "pkcs8", "-nocrypt", "-in", path)
	}
}

func TestACardAcceptsThePhysician(t *testing.T) {
	p := generated()
	key, err := cvctest.VerifyChain(p.CVRoot.Anchor(), time.Now(), p.Physician.RoleCA.Certificate, p.Physician.Role.Certificate)
	if err != nil || key.Flags != cvc.PhysicianFlags {
		t.Errorf("flags %X, %v", key.Flags, err)
	}
}

func TestConcurrentRecordsAndRevocationsAllLast(t *testing.T) {
	const cards = 16
	p, at := saved(t), time.Unix(1e9, 0)
	var group sync.WaitGroup
	for i := range cards {
		group.Go(func() {
			serial := newSerial()
			err := p.Record(t.Context(), []Entry{{Serial: serialText(serial), ICCSN: string(rune('a' + i)), DER: []byte{1}}})
			first, errFirst := p.Revoke(t.Context(), at, Selection{Serial: serial})
			again, errAgain := p.Revoke(t.Context(), at.Add(time.Hour), Selection{Serial: serial})
			entry, errLookup := p.Lookup(t.Context(), serial)
			if err := errors.Join(err, errFirst, errAgain, errLookup); err != nil {
				t.Errorf("serial %X: %v", serial, err)
			}
			if first != 1 || again != 0 {
				t.Errorf("revoked %d and then %d, want 1 and then 0", first, again)
			}
			if !entry.Revoked.Equal(at) {
				t.Errorf("got the time %v, want %v", entry.Revoked, at)
			}
		})
	}
	group.Wait()
	if got := must(must(Open(p.Dir)).Totals(t.Context())); got != (Totals{cards, cards, cards}) {
		t.Error(got)
	}
}

func TestARepeatedSerialRecordsNothing(t *testing.T) {
	p := saved(t)
	taken := p.Physician.Signing.Serial
	if p.Record(t.Context(), []Entry{{Serial: "01", DER: []byte{1}}, {Serial: serialText(taken), DER: []byte{1}}}) == nil {
		t.Error("a serial number was issued twice")
	}
	for _, serial := range []*big.Int{big.NewInt(1), big.NewInt(0), new(big.Int).Neg(taken)} {
		if _, err := p.Lookup(t.Context(), serial); !errors.Is(err, ErrNotIssued) {
			t.Error(serial, err)
		}
	}
}

func TestValidityStaysWithinTheCAs(t *testing.T) {
	day := func(text string) time.Time { return must(time.Parse(time.DateOnly, text)) }
	i := &Issuer{Terms: Terms{Time: day("2026-03-01")}, covered: period(day("2025-10-15"), day("2027-06-30"))}
	for _, c := range []struct {
		demanded cert.Validity
		want     string
	}{
		{cert.Validity{}, "valid from 2026-03-01 until 2027-06-30"},
		{cert.Validity{NotAfter: day("2025-12-31")}, "valid from 2025-10-15 until 2025-12-31"},
		{cert.Validity{NotAfter: day("2025-09-30")}, "the certificates must be valid on 2025-09-30"},
		{period(day("2027-01-01"), day("2027-12-31")), "the certificates must be valid on 2027-12-31"},
	} {
		valid, err := i.Validity(c.demanded)
		got := valid.Describe().String()
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestTheLongestNamesMustFit(t *testing.T) {
	for length, fits := range map[int]bool{150: true, 600: false} {
		terms := Terms{Generation: layout.G21, Time: time.Now(), QES: true, OCSPURL: "http://" + strings.Repeat("a", length)}
		if _, err := generated().Issuer(terms); (err == nil) != fits {
			t.Errorf("a URL of %d: %v", length, err)
		}
	}
}
