package ready

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

var (
	now   = time.Date(2026, time.March, 14, 15, 9, 27, 0, time.UTC)
	kinds = []nfdm.Kind{nfdm.NFD, nfdm.DPE}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// person returns people of every age and sex, some with a date of birth that is partly or wholly unknown.
func person(n int) *vsd.Data {
	year := referenceYear + 2 - n%107
	born := []string{fmt.Sprintf("%d1231", year), fmt.Sprintf("%d0101", year), fmt.Sprintf("%d0000", year)}[n%3]
	if n%50 == 49 {
		born = "00000000"
	}
	return &vsd.Data{KVNR: fmt.Sprintf("X%09d", n), Geburtsdatum: born, Vorname: "Al", Nachname: "Ek", Geschlecht: string("WMWDX"[n%5])}
}

// awkward returns a person whose names pack as badly as names can. They are n characters short of their limits.
func awkward(n int) *vsd.Data {
	d := newDice(strconv.Itoa(n))
	alphabet := []rune(`<>&"'!$%*;?[]^{|}~¡¢£€¥Š§š©ª«¬®¯°±²³Žµ¶·ž¹º»ŒœŸ¿ÀÁÂÃÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕ×ØÙÚÛÝÞàáâãåæçèéêëìíîïðñòóôõ÷øùúûýþÿ`)
	name := func(limit int) string {
		cut := min(n, limit-1)
		n -= cut
		text := make([]rune, limit-cut)
		for i := range text {
			text[i] = pick(d, alphabet...)
		}
		return string(text)
	}
	p := person(n)
	p.KVNR = fmt.Sprintf("Q%d", d.between(1e8, 1e9-1))
	p.Vorname, p.Nachname, p.Vorsatzwort, p.Namenszusatz, p.Titel = name(45), name(45), name(20), name(20), name(20)
	return p
}

func file(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestXmllintAcceptsEveryProfile(t *testing.T) {
	for k, schema := range map[nfdm.Kind]string{nfdm.NFD: "NFD_Document_v1_4.xsd", nfdm.DPE: "DPE_Document.xsd"} {
		args := []string{"--nonet", "--noout", "--schema", testenv.Refdata(t, "schemas/fa/nfds/"+schema)}
		for _, p := range Profiles {
			args = append(args, file(t, must(p.Document(k, awkward(0), now))))
		}
		for n := range 200 {
			args = append(args, file(t, must(Varied.Document(k, person(n), now))))
		}
		testenv.Run(t, nil, "xmllint", args...)
	}
}

func TestXmlsecAcceptsEveryProfileSigned(t *testing.T) {
	authority := must(pki.New(t.TempDir(), pki.Options{}))
	issuer := must(authority.Issuer(pki.Terms{Generation: layout.G21, Time: now}))
	for _, p := range Profiles {
		unsigned := must(p.Document(nfdm.NFD, awkward(0), now))
		files := must(issuer.SignedNFD(unsigned))
		if got, bound := len(files[layout.NFD].Data), must(pki.SignedSize(unsigned)); got > bound {
			t.Errorf("%s has %d bytes, above its bound of %d", p, got, bound)
		}
		signed := must(nfdm.Parse(nfdm.NFD, layout.Card{Files: files}))
		testenv.Run(t, nil, "xmlsec1", "--verify", "--lax-key-search", "--id-attr:ID", "Notfalldaten", "--id-attr:Id", "SignedProperties",
			"--trusted-pem", file(t, authority.Bundle()), file(t, signed))
	}
}

func TestMaximalFillsItsFile(t *testing.T) {
	for k, limits := range map[nfdm.Kind]struct{ least, most int }{nfdm.NFD: {11750, 12075 - 10}, nfdm.DPE: {1550, 1725 - 10}} {
		people := []*vsd.Data{person(0)}
		for n := 0; n <= 145; n += 5 {
			people = append(people, awkward(n))
		}
		for _, d := range people {
			xml := must(Maximal.Document(k, d, now))
			size := len(gzipdoc.Pack(xml, limits.most))
			if k == nfdm.NFD {
				size = must(pki.SignedSize(xml))
			}
			if size < limits.least || size > limits.most {
				t.Errorf("the %v of %s has %d bytes, want %d to %d", k, d.KVNR, size, limits.least, limits.most)
			}
		}
	}
}

var entryNumber = regexp.MustCompile(`\[\d+\]`)

func TestMaximalReachesEveryLimit(t *testing.T) {
	for _, k := range kinds {
		values := must(nfdm.Values(k, must(Maximal.Document(k, awkward(0), now))))
		for _, rule := range nfdm.Rules(k) {
			// An element that stands once cannot take both branches of its choice.
			once := strings.Contains(rule.Path, "/Schwangerschaft/diag") || strings.Contains(rule.Path, "/Weglaufgefaehrdung/diag")
			isText := rule.Fixed == "" && rule.Codes == nil && rule.Path != "@NFD_Version"
			found := false
			for _, v := range values {
				path := entryNumber.ReplaceAllString(v.Path, "")
				found = found || strings.HasPrefix(path+"/", rule.Path+"/")
				if n := utf8.RuneCountInString(v.Text); isText && path == rule.Path && n < rule.MaxLength {
					t.Errorf("%s has %d characters, want %d", v.Path, n, rule.MaxLength)
				}
			}
			if !found && !once && rule.Path != "SignatureArzt" {
				t.Errorf("%s is missing", rule.Path)
			}
		}
	}
}

func TestMinimalHasNothingOptional(t *testing.T) {
	for _, k := range kinds {
		for _, v := range must(nfdm.Values(k, must(Minimal.Document(k, person(0), now)))) {
			for _, rule := range nfdm.Rules(k) {
				if rule.MinOccurs == 0 && strings.HasPrefix(entryNumber.ReplaceAllString(v.Path, "")+"/", rule.Path+"/") {
					t.Errorf("%s is optional", v.Path)
				}
			}
		}
	}
}

func TestVariedSuitsThePerson(t *testing.T) {
	seen := map[string]bool{}
	for n := range 5000 {
		d := person(n)
		born := must(strconv.Atoi(d.Geburtsdatum[:4]))
		age := referenceYear - born
		fail := func(what string) { t.Errorf("%s, %s, born %s: %s", d.KVNR, d.Geschlecht, d.Geburtsdatum, what) }
		nfd := newPatient(nfdm.PersonOf(d)).emergency()
		if _, err := Varied.Document(nfdm.NFD, d, now); err != nil {
			fail(err.Error())
		}
		findings := nfd.Befunddaten
		if findings.Hinweise != nil && findings.Hinweise.Schwangerschaft != nil {
			seen["pregnancy"] = true
			if d.Geschlecht != "W" || age < 18 || age > 45 {
				fail("is pregnant")
			}
		}
		if len(findings.Diagnosen) == 0 {
			fail("has no diagnosis")
		}
		for _, found := range findings.Diagnosen {
			seen[*found.Code] = true
			switch code := *found.Code; {
			case found.Zeitpunkt != nil && (*found.Zeitpunkt)[:4] <= d.Geburtsdatum[:4]:
				fail("has a diagnosis of " + *found.Zeitpunkt)
			case code == "N40" && d.Geschlecht != "M", code == "N80.9" && d.Geschlecht != "W",
				code[0] == 'I' && age < 18, code == "R56.0" && age > 6, code == "G30.1" && age < 65:
				fail("has " + code)
			}
		}
		for _, entry := range nfd.Medikation {
			substance := entry.Arzneimittel.Wirkstoffe[0].Name
			family := map[string]string{"Ramipril": aceInhibitors, "Atorvastatin": statins, "Acetylsalicylsäure": nsaids}[substance]
			if slices.ContainsFunc(findings.Allergien, func(a nfdm.Allergie) bool { return *a.Substanz == family }) {
				fail("takes " + substance + " despite an allergy")
			}
		}
		if dpe := newPatient(nfdm.PersonOf(d)).declarations(); dpe.Vorsorgevollmacht != nil {
			seen["attorney"] = true
			if date := string(dpe.Vorsorgevollmacht.Datum); date < strconv.Itoa(born+19) && born != 0 {
				fail("gave a power of attorney on " + date)
			}
		}
	}
	want := []string{"pregnancy", "attorney"}
	for _, c := range conditions {
		want = append(want, c.code)
	}
	for _, name := range want {
		if !seen[name] {
			t.Errorf("nobody has %s", name)
		}
	}
}

func TestVariedFollowsFromThePersonAlone(t *testing.T) {
	all := sha256.New()
	for _, k := range kinds {
		seen := map[string]bool{}
		for n := range 200 {
			xml := must(Varied.Document(k, person(n), now))
			later := must(Varied.Document(k, person(n), now.AddDate(30, 0, 0)))
			if !bytes.Equal(xml, bytes.Replace(later, []byte("2056-03-14"), []byte("2026-03-14"), 1)) {
				t.Errorf("the %v of person %d is another after 30 years", k, n)
			}
			_, content, _ := strings.Cut(string(xml), "Geschlecht>"+person(n).Geschlecht)
			if seen[content] {
				t.Errorf("the %v of person %d is that of another", k, n)
			}
			seen[content] = true
			for _, v := range must(nfdm.Values(k, xml)) {
				fmt.Fprintln(all, v.Text)
			}
		}
	}
	// Users rebuild their cards with later versions, and expect the same content.
	if got, want := fmt.Sprintf("%x", all.Sum(nil)[:8]), "b341239edfbfae62"; got != want {
		t.Errorf("the content has the digest %s, want %s", got, want)
	}
}

func TestPZNsHaveTheirCheckDigit(t *testing.T) {
	for n := range 500 {
		pzn, sum := strconv.Itoa(inventPZN(strconv.Itoa(n))), 0
		for i, digit := range pzn[:7] {
			sum += (i + 1) * int(digit-'0')
		}
		if want := pzn[:7] + strconv.Itoa(sum%11); pzn != want {
			t.Errorf("got %s, want %s", pzn, want)
		}
	}
}
