package draft

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

const seeds = 200

func crowd(seed uint64, n int) []vsd.Data {
	g, all := New(seed), make([]vsd.Data, n)
	for i := range all {
		all[i] = g.Next()
	}
	return all
}

func set(t *testing.T, seed uint64, name string, noUnlock bool) ([]*catalog.Category, []vsd.Data) {
	t.Helper()
	categories, err := catalog.Set(name, noUnlock)
	if err != nil {
		t.Fatal(err)
	}
	g, all := New(seed), make([]vsd.Data, len(categories))
	for i, c := range categories {
		all[i] = g.For(c)
	}
	return categories, all
}

var traits = map[string]func(vsd.Data) bool{
	"title":              func(d vsd.Data) bool { return d.Titel != "" },
	"prefix":             func(d vsd.Data) bool { return d.Vorsatzwort != "" },
	"addition":           func(d vsd.Data) bool { return d.Namenszusatz != "" },
	"long name":          func(d vsd.Data) bool { return utf8.RuneCountInString(d.Nachname) == 45 },
	"short first name":   func(d vsd.Data) bool { return len(d.Vorname) == 1 },
	"short surname":      func(d vsd.Data) bool { return len(d.Nachname) == 1 },
	"no day of birth":    func(d vsd.Data) bool { return d.Geburtsdatum[4:6] != "00" && d.Geburtsdatum[6:] == "00" },
	"no month of birth":  func(d vsd.Data) bool { return d.Geburtsdatum[4:] == "0000" },
	"post-office box":    func(d vsd.Data) bool { return d.Postfach != "" },
	"address addition":   func(d vsd.Data) bool { return d.Anschriftenzusatz != "" },
	"address abroad":     func(d vsd.Data) bool { return d.Land != "" && d.Land != "D" },
	"child in the cover": func(d vsd.Data) bool { return d.Geburtsdatum > "2010" },
}

// lacking returns the traits, codes and letters that nobody shows.
func lacking(all []vsd.Data) []string {
	var lacks []string
	for name, has := range traits {
		if !slices.ContainsFunc(all, has) {
			lacks = append(lacks, name)
		}
	}
	for _, e := range []vsd.Element{vsd.Geschlecht, vsd.Versichertenart, vsd.WOP} {
		for _, code := range e.Codes() {
			if !slices.ContainsFunc(all, func(d vsd.Data) bool { return d.Get(e) == code.Value }) {
				lacks = append(lacks, e.String()+" "+code.Value)
			}
		}
	}
	var names strings.Builder
	for _, d := range all {
		names.WriteString(d.Vorname + d.Nachname)
	}
	for b := range 256 {
		if r := charmap.ISO8859_15.DecodeByte(byte(b)); unicode.IsLetter(r) && !strings.ContainsRune(names.String(), r) {
			lacks = append(lacks, string(r))
		}
	}
	return lacks
}

func TestEverySeedShowsEveryTrait(t *testing.T) {
	for seed := range uint64(seeds) {
		groups := map[string][]vsd.Data{"54 people": crowd(seed, 54)}
		for _, name := range []string{"ru", "tu"} {
			_, groups[name] = set(t, seed, name, false)
			_, groups[name+" without unlocking"] = set(t, seed, name, true)
		}
		for name, all := range groups {
			if lacks := lacking(all); lacks != nil {
				t.Fatalf("seed %d, %s: nobody has %q", seed, name, lacks)
			}
		}
	}
}

// faults returns what is wrong with a person, once the rest of a card is added.
func faults(d vsd.Data) []string {
	d.KVNR, d.IK, d.KostentraegerName, d.KostentraegerLand = "X110411675", "109500969", "Testkasse", "D"
	d.Zuzahlungsstatus = cmp.Or(d.Zuzahlungsstatus, "0")
	d.SelektivAerztlich, d.SelektivZahnaerztlich = cmp.Or(d.SelektivAerztlich, "9"), cmp.Or(d.SelektivZahnaerztlich, "9")
	var found []string
	for _, v := range d.Check() {
		found = append(found, v.String())
	}
	if d.Beginn <= d.Geburtsdatum || d.Beginn >= "2016" {
		found = append(found, "Beginn is before birth or too late")
	}
	born, _ := strconv.Atoi(d.Geburtsdatum[:4])
	if age := 2025 - born; d.Versichertenart == "5" && age < 65 || age < 18 && (d.Versichertenart != "3" || d.Titel != "" || d.DMP != "") {
		found = append(found, "the age does not suit")
	}
	if d.DMP == "2" && d.Geschlecht != "W" {
		found = append(found, "the DMP does not suit")
	}
	if _, shortened := (cardname.Name{Titel: d.Titel, Vorname: d.Vorname, Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname}).Lines(); shortened && d.Nachname != longSurname {
		found = append(found, "the name does not fit the front")
	}
	return found
}

func TestPeopleAreValidAndAtHome(t *testing.T) {
	for _, d := range crowd(1, 20_000) {
		if found := faults(d); found != nil {
			t.Fatalf("%+v: %q", d, found)
		}
		if d.Land == "D" && !slices.ContainsFunc(catalog.InWOP(d.WOP), func(town catalog.Town) bool {
			return town.Name == d.Ort && slices.Contains(town.Postcodes, d.PLZ)
		}) {
			t.Fatalf("%s %s is not in WOP %s", d.PLZ, d.Ort, d.WOP)
		}
	}
}

func TestPeopleSuitTheirCategoryInAnyYear(t *testing.T) {
	for seed := range uint64(seeds) {
		categories, all := set(t, seed, "tu", false)
		year := 2017 + int(seed)%40
		for i, c := range categories {
			for _, e := range c.Governs() {
				if all[i].Get(e) != "" {
					t.Fatalf("seed %d, category %s: %v is filled in", seed, c.Code, e)
				}
			}
			before, after, conflicts := c.Apply(all[i], year)
			if found := append(faults(before), faults(after)...); conflicts != nil || found != nil {
				t.Fatalf("seed %d, category %s, %d: %+v: %v %q", seed, c.Code, year, all[i], conflicts, found)
			}
		}
	}
}

func TestLongNamesFillTheirElement(t *testing.T) {
	for _, given := range longGivenNames {
		if n := utf8.RuneCountInString(given.name); n != vsd.Vorname.MaxLength() {
			t.Errorf("%s has %d characters", given.name, n)
		}
	}
}

// The digest pins the people of seed 1, which users' scripts may rely on.
func TestASeedAlwaysGivesTheSamePeople(t *testing.T) {
	_, tu := set(t, 1, "tu", false)
	text, err := json.Marshal(append(tu, crowd(1, 1000)...))
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprintf("%.8x", sha256.Sum256(text)); got != "3a4d36b7401ea9d5" {
		t.Errorf("the digest is %s", got)
	}
	if slices.Equal(crowd(1, 3), crowd(2, 3)) {
		t.Error("two seeds give the same people")
	}
}
