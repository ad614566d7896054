package pki

import (
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/layout"
)

func TestTheStandInJudgesTermsWithOneKeyForAFamily(t *testing.T) {
	p, err := StandIn()
	if err != nil {
		t.Fatal(err)
	}
	if p.Physician.Signing.Key != p.signingCA().Key {
		t.Error("got two RSA keys, want one")
	}
	for url, wantRefusal := range map[string]bool{DefaultOCSPURL: false, "http://localhost/" + strings.Repeat("a", 1000): true} {
		_, err := p.Issuer(Terms{Generation: layout.G21, Time: time.Now(), QES: true, OCSPURL: url})
		if (err != nil) != wantRefusal {
			t.Errorf("a URL of %d bytes: got %v, want a refusal: %t", len(url), err, wantRefusal)
		}
	}
}
