package vsd

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
)

const schemaFile = "schemas/fa/vsds/Schema_VSD.xsd"

var noon = time.Date(2025, 1, 31, 12, 0, 0, 0, time.UTC)

// full has every element.
func full() Data {
	return Data{
		KVNR: "X110639491", Geburtsdatum: "19800131", Vorname: "Šimon", Nachname: `O'Test & <"Söhne"> ]]>`, Geschlecht: "M",
		Vorsatzwort: "von", Namenszusatz: "Graf", Titel: "Dr.",
		PostfachPLZ: "10001", PostfachOrt: "Bärlin", Postfach: "1234", PostfachLand: "D",
		PLZ: "01067", Ort: "Dresden", Land: "D", Strasse: "Große Teststraße", Hausnummer: "12a", Anschriftenzusatz: "Hof",
		Beginn: "20200101", Ende: "20301231", IK: "109500969", KostentraegerLand: "D", KostentraegerName: "Testkasse",
		AbrechnenderIK: "999567890", AbrechnenderLand: "A", AbrechnenderName: "Zahlstelle", Versichertenart: "5",
		KostenerstattungAerztlich: "1", KostenerstattungZahnaerztlich: "0",
		KostenerstattungStationaer: "1", KostenerstattungVeranlasst: "0", WOP: "01",
		Zuzahlungsstatus: "1", ZuzahlungGueltigBis: "20251231", BesonderePersonengruppe: "4", DMP: "58",
		SelektivAerztlich: "1", SelektivZahnaerztlich: "9", SelektivArt: "1001",
		RuhenBeginn: "20240229", RuhenEnde: "20240301", RuhenArt: "2",
	}
}

func minimal() (d Data) {
	all := full()
	for _, e := range Elements() {
		if e.Required() {
			d.Set(e, all.Get(e))
		}
	}
	return d
}

// repertoire returns the 191 graphic characters of ISO 8859-15.
func repertoire() (all []rune) {
	for b := range 256 {
		if b&0x7F >= ' ' && b != 0x7F || b == 0xFF {
			all = append(all, []rune(latin9.Decode([]byte{byte(b)}))...)
		}
	}
	return all
}

// longest fills every free text to its limit.
func longest(next func() rune) Data {
	d := full()
	d.Land, d.PostfachLand = "IRL", "IRL"
	for _, e := range Elements() {
		if e.Kind() == Text && e != KVNR && e.MaxLength() > 3 {
			value := make([]rune, e.MaxLength())
			for i := range value {
				value[i] = next()
			}
			d.Set(e, string(value))
		}
	}
	return d
}

func mustBuild(t testing.TB, d Data, o Options) layout.Card {
	t.Helper()
	files, err := Build(&d, noon, o)
	if err != nil {
		t.Fatal(err)
	}
	return layout.Card{Files: files}
}

func TestBuiltDocumentsAreValid(t *testing.T) {
	schema := testenv.Refdata(t, schemaFile)
	characters, i := repertoire(), 0
	everyCharacter := longest(func() rune { i++; return characters[i%len(characters)] })
	for name, d := range map[string]Data{"minimal": minimal(), "full": full(), "longest": everyCharacter} {
		t.Run(name, func(t *testing.T) {
			if found := d.Check(); found != nil {
				t.Error(found)
			}
			card := mustBuild(t, d, Options{})
			if back, err := Parse(card); err != nil || back != d {
				t.Errorf("read back %+v, %v", back, err)
			}
			general := card.Files[layout.VD].Data
			first, last := offsets(general, vdOffsets)
			for _, member := range [][]byte{card.Files[layout.PD].Data[2:], general[first : last+1], general[last+1:]} {
				testenv.Run(t, testenv.Run(t, member, "gzip", "-d"), "xmllint", "--noout", "--schema", schema, "-")
			}
			docs, _ := Documents(card)
			got := testenv.Run(t, docs[layout.PD], "xmllint", "--xpath", "string(//*[local-name()='Person'])", "-")
			var want strings.Builder
			for e := Geburtsdatum; e <= Anschriftenzusatz; e++ {
				want.WriteString(d.Get(e))
			}
			if strings.TrimSuffix(string(got), "\n") != want.String() {
				t.Errorf("xmllint reads %q, want %q", got, &want)
			}
		})
	}
}

func TestOffsetsInVD(t *testing.T) {
	card := mustBuild(t, full(), Options{})
	file := card.Files[layout.VD].Data
	first, last := offsets(file, gvdOffsets)
	if last != len(file)-1 || !bytes.Equal(file[first:], card.Files[layout.GVD].Data[2:]) {
		t.Errorf("the offsets %X do not frame the copy", file[:8])
	}
	file = mustBuild(t, full(), Options{NoGVDCopy: true}).Files[layout.VD].Data
	if first, last = offsets(file, vdOffsets); first != 8 || last != len(file)-1 || string(file[4:8]) != "\xFF\xFF\xFF\xFF" {
		t.Errorf("without a copy the offsets are %X", file[:8])
	}
}

func TestBuildRefuses(t *testing.T) {
	for value, want := range map[string]string{
		"": "EF.PD: Vorname: is missing", "Łukasz": "'Ł' (U+0141)", "a\tb": "U+0009", strings.Repeat("ä", 46): "46 characters",
	} {
		d := full()
		d.Vorname = value
		if _, err := Build(&d, noon, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", value, err, want)
		}
	}
}

func TestFitsAgreesWithBuild(t *testing.T) {
	random, characters := rand.New(rand.NewPCG(1, 2)), repertoire()
	for range 200 {
		d := longest(func() rune { return characters[random.IntN(len(characters))] })
		_, built := Build(&d, noon, Options{})
		if fits := Fits(&d, Options{}); !reflect.DeepEqual(fits, built) {
			t.Fatalf("Fits: %v, Build: %v", fits, built)
		}
	}
	d := full()
	for range 1000 {
		d.Ort += string(characters[random.IntN(len(characters))])
	}
	var tooLarge *TooLargeError
	if err := Fits(&d, Options{}); !errors.As(err, &tooLarge) || tooLarge.File != layout.PD || tooLarge.Limit != 850 {
		t.Errorf("Fits: %v", err)
	}
}

func TestBuildIsRepeatable(t *testing.T) {
	people := []Data{full(), minimal()}
	want := []layout.Card{mustBuild(t, people[0], Options{}), mustBuild(t, people[1], Options{})}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 300 {
				i := rand.IntN(len(people))
				if got, err := Build(&people[i], noon, Options{}); !reflect.DeepEqual(got, want[i].Files) {
					t.Errorf("a later build differs: %v", err)
					return
				}
			}
		})
	}
	wg.Wait()
}

func BenchmarkBuild(b *testing.B) {
	d := full()
	for b.Loop() {
		mustBuild(b, d, Options{})
	}
}

func BenchmarkCheckAndFits(b *testing.B) {
	d := minimal()
	d.PLZ, d.Ort, d.Land, d.Strasse, d.Hausnummer = "01067", "Dresden", "D", "Große Teststraße", "12a"
	for b.Loop() {
		if d.Check() != nil || Fits(&d, Options{}) != nil {
			b.Fatal("refused")
		}
	}
}
