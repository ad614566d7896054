package cert

import (
	"bytes"
	"crypto/x509/pkix"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/cardname"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
)

func published(t *testing.T, name string) layout.Card {
	t.Helper()
	return must(image.Read(bytes.NewReader(must(os.ReadFile(testenv.Refdata(t, "images/"+name)))))).Card
}

// Given the card's VSD, key and CA, we issue what gematik has issued, but for
// the order of the extensions and the signature.
func TestOursEqualGematiksFieldByField(t *testing.T) {
	card := published(t, "EGK_80276883110000168583_gema5.xml")
	d := must(vsd.Parse(card))
	subject := Subject{Organization: "Test GKV-SV", Person: cardname.Of(&d), IK: d.IK, KVNR: d.KVNR, Pseudonym: "A16ABF20524E44FB3589"}
	for _, f := range Families {
		for _, p := range []*Profile{AUT, AUTN, ENC, ENCV} {
			theirs := must(OnCard(card, p.File(f)))
			ca := &Certificate{RawSubject: theirs.RawIssuer, KeyID: theirs.AuthorityKeyID, Family: f, PublicKey: keys()[f].Public()}
			ours := must(Issue(Request{p, subject, theirs.Serial, theirs.Validity, theirs.OCSP, theirs.PublicKey}, ca, keys()[f]))

			fields := bytes.Index(theirs.signed, theirs.PublicKeyBits) + len(theirs.PublicKeyBits)
			if !bytes.HasPrefix(ours.signed, theirs.signed[:fields]) {
				t.Errorf("%s, from version to key:\n%s\n%X\nwant\n%s\n%X", p.File(f), ours.Subject, ours.signed, theirs.Subject, theirs.signed)
			}
			if got, want := sorted(ours.extensions), sorted(theirs.extensions); !reflect.DeepEqual(got, want) {
				t.Errorf("%s, extensions:\n%v\nwant\n%v", p.File(f), got, want)
			}
		}
	}
}

func sorted(list []pkix.Extension) []pkix.Extension {
	return slices.SortedFunc(slices.Values(list), func(a, b pkix.Extension) int { return slices.Compare(a.Id, b.Id) })
}

func TestGematiksCertificatesMeetTheProfiles(t *testing.T) {
	for name, want := range map[string]int{"EGKG2_80276883110000017222_gema5.xml": 4, "EGK_80276883110000168583_gema5.xml": 8, "ehc-tk-G21-ru.xml": 8} {
		card, found := published(t, name), 0
		for _, f := range Families {
			for _, p := range CardProfiles {
				c, err := OnCard(card, p.File(f))
				if err != nil {
					continue
				}
				found++
				if faults := append(p.Check(c, f), p.CheckOIDs(c)...); faults != nil {
					t.Errorf("%s, %s: %q", name, p.File(f), faults)
				}
			}
		}
		if found != want {
			t.Errorf("%s: %d certificates, want %d", name, found, want)
		}
	}
}
