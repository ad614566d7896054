package cert_test

import (
	"bytes"
	"crypto"
	"crypto/x509/pkix"
	"encoding/asn1"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func published(t *testing.T, name string) layout.Card {
	t.Helper()
	return must(image.Read(bytes.NewReader(must(os.ReadFile(testenv.Refdata(t, "images/"+name)))))).Card
}

// fields are those of TBSCertificate as they are encoded, with the extensions sorted.
type fields struct {
	Version, Serial, Algorithm, Issuer, Validity, Subject, Key asn1.RawValue
	Extensions                                                 []pkix.Extension `asn1:"explicit,tag:3"`
}

func fieldsOf(c *cert.Certificate) fields {
	var whole struct{ Body fields }
	must(asn1.Unmarshal(c.Raw, &whole))
	slices.SortFunc(whole.Body.Extensions, func(a, b pkix.Extension) int { return slices.Compare(a.Id, b.Id) })
	return whole.Body
}

// reissued returns our certificate with the serial, dates, responder, key and CA's names of theirs.
func reissued(p *cert.Profile, subject cert.Subject, theirs *cert.Certificate, key crypto.Signer) *cert.Certificate {
	ca := &cert.Certificate{RawSubject: theirs.RawIssuer, KeyID: theirs.AuthorityKeyID, Family: theirs.Family, PublicKey: key.Public()}
	return must(cert.Issue(cert.Request{
		Profile: p, Subject: subject, Serial: theirs.Serial, Validity: theirs.Validity, OCSP: theirs.OCSP, PublicKey: theirs.PublicKey,
	}, ca, key))
}

func TestOursEqualGematiksFieldByField(t *testing.T) {
	card := published(t, "EGK_80276883110000168583_gema5.xml")
	d := must(vsd.Parse(card))
	subject := cert.Subject{Organization: "Test GKV-SV", Person: cardname.Name{Titel: d.Titel, Vorname: d.Vorname, Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname}, IK: d.IK, KVNR: d.KVNR, Pseudonym: "A16ABF20524E44FB3589"}
	for _, f := range cert.Families {
		key := must(f.GenerateKey())
		for _, p := range []*cert.Profile{cert.AUT, cert.AUTN, cert.ENC, cert.ENCV} {
			theirs := must(cert.Parse(card.Files[layout.Name(p.FileName(f))].Data))
			got, want := reflect.ValueOf(fieldsOf(reissued(p, subject, theirs, key))), reflect.ValueOf(fieldsOf(theirs))
			for field, value := range got.Fields() {
				if wanted := want.FieldByIndex(field.Index); !reflect.DeepEqual(value.Interface(), wanted.Interface()) {
					t.Errorf("%s, %s:\n%v\nwant\n%v", layout.Name(p.FileName(f)), field.Name, value, wanted)
				}
			}
		}
	}
}

// gematik's brainpool QES certificate has no QCStatements, and a subject of another form.
func TestOurQESHasTheExtensionsOfGematiks(t *testing.T) {
	theirs := must(cert.Parse(published(t, "ehc-tk-G21-ru.xml").Files[layout.QESE256].Data))
	subject := cert.Subject{Organization: "Kasse", Person: cardname.Name{Nachname: "Probe"}, IK: theirs.Subject.IK(), KVNR: theirs.Subject.KVNR()}
	got := slices.DeleteFunc(fieldsOf(reissued(cert.QES, subject, theirs, must(cert.E256.GenerateKey()))).Extensions, func(e pkix.Extension) bool {
		return e.Id.String() == "1.3.6.1.5.5.7.1.3"
	})
	if want := fieldsOf(theirs).Extensions; !reflect.DeepEqual(got, want) {
		t.Errorf("%v\nwant\n%v", got, want)
	}
}

func TestGematiksCertificatesMeetTheProfiles(t *testing.T) {
	for name, families := range map[string][]cert.Family{
		"EGKG2_80276883110000017222_gema5.xml": {cert.R2048},
		"EGK_80276883110000168583_gema5.xml":   cert.Families,
		"ehc-tk-G21-ru.xml":                    cert.Families,
	} {
		card := published(t, name)
		for _, f := range families {
			for _, p := range []*cert.Profile{cert.AUT, cert.AUTN, cert.ENC, cert.ENCV} {
				c := must(cert.Parse(card.Files[layout.Name(p.FileName(f))].Data))
				if faults := append(p.Faults(c, f), p.OIDFaults(c)...); faults != nil {
					t.Errorf("%s, %s: %q", name, layout.Name(p.FileName(f)), faults)
				}
			}
		}
	}
}
