package nfdm_test

import (
	"bytes"
	"crypto/rand"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// written is the time in the status files of gematik's sample.
var written = time.Date(2019, 6, 27, 15, 6, 6, 0, time.FixedZone("CEST", 2*60*60))

func erika() vsd.Data {
	return vsd.Data{KVNR: "X110639491", Geburtsdatum: "19800000", Vorname: "Erika", Nachname: "Probe", Geschlecht: "W"}
}

func auto(t *testing.T, k nfdm.Kind, d vsd.Data) []byte {
	t.Helper()
	xml, err := nfdm.Auto(k, &d, written)
	if err != nil {
		t.Fatal(err)
	}
	return xml
}

// store returns the card that Build makes, and its document as gzip unpacks it.
func store(t *testing.T, k nfdm.Kind, xml []byte) (layout.Card, []byte) {
	t.Helper()
	files, err := nfdm.Build(k, xml, written)
	if err != nil {
		t.Fatal(err)
	}
	card := layout.Card{Files: files}
	stored := testenv.Run(t, files[k.File()].Data[2:], "gzip", "-d")
	if parsed, err := nfdm.Parse(k, card); err != nil || !bytes.Equal(parsed, stored) {
		t.Errorf("Parse differs from gzip: %v", err)
	}
	return card, stored
}

func TestAutoIsValid(t *testing.T) {
	longest := erika()
	for _, e := range []vsd.Element{vsd.Vorname, vsd.Nachname, vsd.Vorsatzwort, vsd.Namenszusatz, vsd.Titel} {
		longest.Set(e, string([]rune(strings.Repeat(`Œž€ÿ&<>"'%`, 5))[:e.MaxLength()]))
	}
	people := []vsd.Data{longest}
	for _, code := range vsd.Geschlecht.Codes() {
		d := erika()
		d.Geschlecht = code.Value
		people = append(people, d)
	}
	for k, schema := range map[nfdm.Kind]string{nfdm.NFD: "NFD_Document_v1_4.xsd", nfdm.DPE: "DPE_Document.xsd"} {
		for _, d := range people {
			_, stored := store(t, k, auto(t, k, d))
			testenv.Run(t, stored, "xmllint", "--nonet", "--noout", "--schema", testenv.Refdata(t, "schemas/fa/nfds/"+schema), "-")
		}
	}
}

func TestAutoRefusesAnInvalidPerson(t *testing.T) {
	for e, value := range map[vsd.Element]string{vsd.Geschlecht: "F", vsd.Vorname: "Łukasz", vsd.Nachname: ""} {
		d := erika()
		d.Set(e, value)
		if _, err := nfdm.Auto(nfdm.DPE, &d, written); err == nil || !strings.Contains(err.Error(), e.String()) {
			t.Errorf("%v = %q: %v", e, value, err)
		}
	}
}

func TestSamplesKeepTheirCanonicalForm(t *testing.T) {
	gematik := sampleCard(t)
	for k, want := range map[nfdm.Kind]nfdm.Info{nfdm.NFD: {KVNR: "S010100030", Signed: true}, nfdm.DPE: {KVNR: "M562533332"}} {
		sample, err := nfdm.Parse(k, gematik)
		if err != nil {
			t.Fatal(err)
		}
		card, stored := store(t, k, sample)
		if !bytes.Equal(stored, sample) {
			t.Errorf("the %v was not stored byte for byte", k)
		}
		if got, want := card.Files[k.StatusFile()].Data, gematik.Files[k.StatusFile()].Data; !bytes.Equal(got, want) {
			t.Errorf("%s is %X, in the image %X", k.StatusFile(), got, want)
		}
		canonical := testenv.Run(t, sample, "xmllint", "--exc-c14n", "-")
		for _, encoding := range []string{"UTF-8", "UTF-16", "UTF-16BE"} {
			// iconv leaves the NFD's &#8211;, which ISO 8859-15 lacks, a reference.
			supplied := bytes.Replace(sample, []byte("ISO-8859-15"), []byte(encoding), 1)
			supplied = testenv.Run(t, supplied, "iconv", "-f", "ISO-8859-15", "-t", encoding)
			if info, err := nfdm.Inspect(k, supplied); err != nil || info != want {
				t.Errorf("%v in %s: %+v, %v", k, encoding, info, err)
			}
			_, stored := store(t, k, supplied)
			if !bytes.Contains(stored[:60], []byte("ISO-8859-15")) ||
				!bytes.Equal(testenv.Run(t, stored, "xmllint", "--exc-c14n", "-"), canonical) {
				t.Errorf("%v in %s: the stored document is another", k, encoding)
			}
		}
	}
}

func TestBuildRefuses(t *testing.T) {
	dpe := string(auto(t, nfdm.DPE, erika()))
	_, inUTF8, _ := strings.Cut(latin9.Decode([]byte(dpe)), "?>")
	var noise strings.Builder
	for range 200 {
		noise.WriteString(rand.Text())
	}
	for want, xml := range map[string]string{
		"malformed XML":                        dpe[:len(dpe)-1],
		"no element":                           "",
		"DOCTYPE":                              "<!DOCTYPE x>" + inUTF8,
		"is NFD_Document, not DPE_Document":    string(auto(t, nfdm.NFD, erika())),
		"has the namespace":                    strings.Replace(dpe, "DPE_Document/v1.1", "DPE_Document/v1.0", 1),
		"names no person":                      strings.Replace(dpe, "X110639491", "", 1),
		"'Ł' (U+0141) is not in ISO 8859-15":   strings.Replace(inUTF8, "Erika", "Łucja", 1),
		"too large for EF.DPE, which holds 17": dpe + "<!--" + noise.String() + "-->",
		"too large for EF.DPE: shorten":        dpe + strings.Repeat(" ", 1<<20),
	} {
		if _, err := nfdm.Build(nfdm.DPE, []byte(xml), written); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestParseUnusedFile(t *testing.T) {
	for _, data := range [][]byte{nil, make([]byte, 1725)} {
		card := layout.Card{Files: map[layout.Name]layout.File{layout.DPE: {Data: data}}}
		if _, err := nfdm.Parse(nfdm.DPE, card); !errors.Is(err, nfdm.ErrEmpty) {
			t.Errorf("%d zeros: %v", len(data), err)
		}
	}
}

func TestAutoDPEFitsNamesThatDoNotCompress(t *testing.T) {
	d := erika()
	for _, e := range []vsd.Element{vsd.Vorname, vsd.Nachname, vsd.Vorsatzwort, vsd.Namenszusatz, vsd.Titel} {
		d.Set(e, (rand.Text() + strings.ToLower(rand.Text()))[:e.MaxLength()])
	}
	card, stored := store(t, nfdm.DPE, auto(t, nfdm.DPE, d))
	t.Logf("%d bytes", len(card.Files[layout.DPE].Data))
	if n := bytes.Count(stored, []byte(`_letzte_Aktualisierung="2019-06-27"`)); n != 3 {
		t.Errorf("%d dated declarations", n)
	}
}
