package pki_test

import (
	"bytes"
	"crypto/sha3"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/layout"
)

func nfdWith(content string) []byte {
	return fmt.Appendf(nil, `<NFD_Document xmlns="http://ws.gematik.de/fa/nfds/NFD_Document/v1.4"><Notfalldaten ID="nfd"><NFD_Versicherter>
		<Versicherter xmlns="http://ws.gematik.de/fa/nfds/common/NFDM_Common/v1.1"><Versicherten_ID>X110411675</Versicherten_ID></Versicherter>
		</NFD_Versicherter>%s</Notfalldaten><SignatureArzt/></NFD_Document>`, content)
}

func signingIssuer(t *testing.T) *pki.Issuer {
	t.Helper()
	p, err := pki.New(t.TempDir(), pki.Options{})
	if err != nil {
		t.Fatal(err)
	}
	issuer, err := p.Issuer(pki.Terms{Generation: layout.G21, Time: time.Date(2026, time.March, 14, 15, 9, 27, 0, time.UTC)})
	if err != nil {
		t.Fatal(err)
	}
	return issuer
}

func TestSignedSizeIsACloseBound(t *testing.T) {
	issuer := signingIssuer(t)
	for _, verb := range []string{"%x", "%d", "%b"} {
		for size := 0; size <= 5000; size += 500 {
			nfd := nfdWith(fmt.Sprintf(verb, sha3.SumSHAKE128(nil, size)))
			files, err := issuer.SignedNFD(nfd)
			if err != nil {
				t.Fatal(err)
			}
			bound, err := pki.SignedSize(nfd)
			if got := len(files[layout.NFD].Data); err != nil || got > bound || got < bound-300 {
				t.Errorf("%d bytes as %s: the file has %d bytes, and the bound is %d (%v)", size, verb, got, bound, err)
			}
		}
	}
}

func TestCheckNFDRefusesWhatSigningRefuses(t *testing.T) {
	issuer := signingIssuer(t)
	for name, c := range map[string]struct {
		nfd  []byte
		want string
	}{
		"fits only unsigned": {nfdWith(fmt.Sprintf("%x", sha3.SumSHAKE128(nil, 9500))), "too large for EF.NFD by "},
		"no ID":              {bytes.Replace(nfdWith(""), []byte(` ID="nfd"`), nil, 1), "needs the attribute ID"},
		"1,000 elements":     {nfdWith(strings.Repeat("<W/>", 996)), "<nil>"},
		"1,001 elements":     {nfdWith(strings.Repeat("<W/>", 997)), "has 1001 elements"},
	} {
		_, err := issuer.SignedNFD(c.nfd)
		for _, got := range []error{err, pki.CheckNFD(c.nfd)} {
			if !strings.Contains(fmt.Sprint(got), c.want) {
				t.Errorf("%s: got %v, want %q", name, got, c.want)
			}
		}
	}
}

func TestSigningTwiceGivesTheSameFile(t *testing.T) {
	issuer := signingIssuer(t)
	first, err := issuer.SignedNFD(nfdWith(""))
	second, _ := issuer.SignedNFD(nfdWith(""))
	if err != nil || !bytes.Equal(first[layout.NFD].Data, second[layout.NFD].Data) {
		t.Errorf("the files differ (%v)", err)
	}
}
