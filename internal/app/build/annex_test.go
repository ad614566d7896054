package build

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// annex is gemSpec_TK_FD 1.0.0, chapter 8.2, read for the year 2031. A fact is
// Element=value for both states, or Element=before>after. An empty value is an
// absent element, and * any value that the other state does not have.
var annex = map[string]string{
	"010": "Ort=*>* Strasse=*>* Anschriftenzusatz=*>*",
	"012": "Strasse=*>* Hausnummer=*>*",
	"013": "Postfach=>* PostfachPLZ=>01067 PostfachOrt=>Dresden PostfachLand=>D",
	"014": "Strasse=*>* Hausnummer=*>* PLZ=01067>* Ort=Dresden>*",
	"015": "Strasse=*>* Hausnummer=*>* PLZ=01067>* Ort=Dresden>* WOP=98>*",
	"017": "Hausnummer=7>*",
	"018": "Strasse=Altweg>*",
	"019": "PLZ=01067>*",
	"020": "Ort=Dresden>*",
	"023": "Zuzahlungsstatus=0>1 ZuzahlungGueltigBis=>20301231",
	"024": "Zuzahlungsstatus=0>1 ZuzahlungGueltigBis=>20311231",
	"025": "Zuzahlungsstatus=1 ZuzahlungGueltigBis=20301231>20311231",
	"026": "Zuzahlungsstatus=1 ZuzahlungGueltigBis=20300630>20311231",
	"028": "DMP=>1",
	"029": "DMP=>2",
	"030": "DMP=3>4",
	"031": "DMP=5>6",
	"034": "BesonderePersonengruppe=4>6",
	"035": "BesonderePersonengruppe=7>8",
	"036": "BesonderePersonengruppe=>4",
	"037": "BesonderePersonengruppe=>6",
	"038": "BesonderePersonengruppe=>7",
	"039": "BesonderePersonengruppe=>8",
	"041": "Versichertenart=1>3",
	"042": "Versichertenart=3>5",
	"043": "Versichertenart=5>1",
	"046": "SelektivAerztlich=9>1",
	"047": "SelektivZahnaerztlich=9>1",
	"048": "SelektivAerztlich=0>1",
	"049": "SelektivZahnaerztlich=0>1",
	"051": "RuhenBeginn=>20300101 RuhenArt=>2",
	"052": "RuhenBeginn=20300101 RuhenEnde=>20311231 RuhenArt=2",
	"053": "RuhenBeginn=>20300101 RuhenEnde=>20311231 RuhenArt=>1",
	"056": "AbrechnenderIK=>* AbrechnenderName=>* AbrechnenderLand=>D",
	"057": "AbrechnenderIK=*>* AbrechnenderName=*>* AbrechnenderLand=D",
	"059": "KostenerstattungAerztlich=0>1 KostenerstattungZahnaerztlich=0 KostenerstattungStationaer=0 KostenerstattungVeranlasst=0",
	"060": "KostenerstattungAerztlich=0 KostenerstattungZahnaerztlich=0>1 KostenerstattungStationaer=0 KostenerstattungVeranlasst=0",
	"061": "KostenerstattungAerztlich=0 KostenerstattungZahnaerztlich=0 KostenerstattungStationaer=0>1 KostenerstattungVeranlasst=0",
	"062": "KostenerstattungAerztlich=0 KostenerstattungZahnaerztlich=0 KostenerstattungStationaer=0 KostenerstattungVeranlasst=0>1",
	"064": "Ende=>20301231",
	"065": "Ende=>20311231",
	"067": "Ende=20301231>20311231",
	"068": "Ende=20311231>20301231",
	"069": "Strasse=*>* Hausnummer=*>* PLZ=01067>* Ort=Dresden>* WOP=98>* BesonderePersonengruppe=>4",
	"070": "Postfach=>* PostfachPLZ=>01067 PostfachOrt=>Dresden PostfachLand=>D BesonderePersonengruppe=>4",
	"080": "Vorname=Y",
	"081": "PLZ= Land=IRL Ort=* Strasse=* Hausnummer=*",
	"082": `certificates={"not_before":"2032-01-01T00:00:00Z","not_after":"2032-12-31T23:59:59Z"}`,
	"083": `certificates={"not_after":"2030-12-31T23:59:59Z"}`,
	"084": `certificates={"not_after":"2030-09-30T23:59:59Z"}`,
	"085": `certificates={"revoked":true}`,
	"090": "locked=false>true",
	"091": "locked=true>false",
	"092": "locked=false>true Strasse=*>* Hausnummer=*>* PLZ=01067>* Ort=Dresden>*",
	"093": "locked=false>true virtual=true",
	"094": "locked=false>true virtual=true",
	"095": "locked=false>true virtual=true",
	"096": "locked=false>true virtual=true",
	"097": "locked=false>true virtual=true",
	"098": "locked=false>true virtual=true",
	"101": "locked=true>false virtual=true",
	"102": "locked=true>false virtual=true",
	"103": "locked=true>false virtual=true",
	"104": "locked=true>false virtual=true",
	"105": "locked=true>false virtual=true",
	"106": "locked=true>false virtual=true",
}

// setFlags has a time that is still 2030 in UTC.
var setFlags = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "C0142", Time: "2031-01-01T00:30:00+01:00"}

// wholeSet builds one person in every category, and last in none.
func wholeSet(t *testing.T) *batch.Batch {
	lines := []string{"Kategorie;Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;WOP;Versichertenart;Strasse;Hausnummer;PLZ;Ort"}
	for _, code := range append(slices.Sorted(maps.Keys(annex)), "") {
		name, kind, address := "Anna", "1", "Altweg;7;01067;Dresden"
		switch code {
		case "041", "042", "043":
			kind = ""
		case "080":
			name = ""
		case "081":
			address = ""
		}
		lines = append(lines, fmt.Sprintf("%s;%s;Probe;01.02.1980;W;01.01.2020;98;%s;%s", code, name, kind, address))
	}
	b, _ := built(t, orderFile(t, lines...), setFlags)
	return b
}

func recordsOf(b *batch.Batch) (records []batch.Record) {
	for record, err := range b.Records() {
		records = append(records, must(record, err))
	}
	return records
}

func dataOf(s batch.State) vsd.Data { return must(vsd.Parse(s.Card(layout.G21))) }

// factsOf returns all that a state of a card shows, but for its numbers.
func factsOf(r batch.Record, s batch.State) map[string]string {
	facts := map[string]string{
		"locked": fmt.Sprint(s.Locked), "virtual": fmt.Sprint(r.Virtual), "certificates": string(must(json.Marshal(r.Certificates))),
	}
	data := dataOf(s)
	for _, e := range vsd.Elements() {
		if e != vsd.KVNR {
			facts[e.String()] = data.Get(e)
		}
	}
	return facts
}

func TestEveryCategoryIsAsTheAnnexSays(t *testing.T) {
	records := recordsOf(wholeSet(t))
	if len(records) != 66+1 {
		t.Fatalf("%d cards", len(records))
	}
	plain := factsOf(records[66], records[66].State)
	for _, r := range records[:66] {
		t.Run(r.Category, func(t *testing.T) {
			want := maps.Clone(plain)
			for fact := range strings.FieldsSeq(annex[r.Category]) {
				name, value, _ := strings.Cut(fact, "=")
				want[name] = value
			}
			before, after := factsOf(r, r.State), factsOf(r, r.After())
			is := func(got, want string) bool { return got == want || want == "*" && got != "" }
			for name, value := range want {
				from, to, changes := strings.Cut(value, ">")
				if !is(before[name], from) || !is(after[name], cmp.Or(to, from)) || changes != (before[name] != after[name]) {
					t.Errorf("%s goes from %q to %q, want %s", name, before[name], after[name], value)
				}
			}
			if has := strings.Contains(annex[r.Category], ">"); has != (r.Update != nil) {
				t.Errorf("the update is %v", r.Update)
			}
			if got := dataOf(r.After()).KVNR; got != string(r.KVNR) {
				t.Errorf("the KVNR becomes %s", got)
			}
		})
	}
}

func TestAnUpdateHoldsOnlyTheFilesThatChange(t *testing.T) {
	want := map[string]string{"012": "[EF.PD]", "041": "[EF.VD]", "028": "[EF.GVD EF.VD]", "069": "[EF.GVD EF.PD EF.VD]", "090": "[]", "092": "[EF.PD]"}
	for _, r := range recordsOf(wholeSet(t)) {
		if files, ok := want[r.Category]; ok {
			if got := fmt.Sprint(slices.Sorted(maps.Keys(r.Update.Files))); got != files || r.Update.Files == nil {
				t.Errorf("%s updates %s, want %s", r.Category, got, files)
			}
		}
	}
}

func TestAddressesAfterTheUpdate(t *testing.T) {
	for _, r := range recordsOf(wholeSet(t)) {
		before, after := dataOf(r.State), dataOf(r.After())
		switch r.Category {
		case "012", "014", "015", "019", "069", "092":
			if !slices.ContainsFunc(catalog.InWOP(after.WOP), func(town catalog.Town) bool {
				return town.Name == after.Ort && slices.Contains(town.Postcodes, after.PLZ)
			}) {
				t.Errorf("%s: %s %s is not in WOP %s", r.Category, after.PLZ, after.Ort, after.WOP)
			}
		case "010":
			wantFull(t, before.Ort, after.Ort, "Dresden", 40)
			wantFull(t, before.Strasse, after.Strasse, "Altweg", 46)
			wantFull(t, before.Anschriftenzusatz, after.Anschriftenzusatz, "", 40)
		}
	}
}

func wantFull(t *testing.T, before, after, start string, length int) {
	t.Helper()
	if utf8.RuneCountInString(before) != length || utf8.RuneCountInString(after) != length {
		t.Fatalf("%q and %q must have %d characters", before, after, length)
	}
	a, b := []rune(before), []rune(after)
	if !strings.HasPrefix(before, start) || !strings.Contains(before, "€") || !slices.Equal(a[:length-3], b[:length-3]) || a[length-1] == b[length-1] {
		t.Errorf("%q becomes %q", before, after)
	}
}

func TestBothStatesOfEveryCategoryPassTheSchema(t *testing.T) {
	schema, dir := testenv.Refdata(t, "schemas/fa/vsds/Schema_VSD.xsd"), t.TempDir()
	var paths []string
	for _, r := range recordsOf(wholeSet(t))[:66] {
		for name, state := range map[string]batch.State{"before": r.State, "after": r.After()} {
			for file, xml := range must(vsd.Documents(state.Card(layout.G21))) {
				paths = append(paths, write(t, filepath.Join(dir, fmt.Sprintf("%s-%s-%s.xml", r.Category, name, file)), string(xml)))
			}
		}
	}
	if len(paths) != 66*2*3 {
		t.Fatalf("%d documents", len(paths))
	}
	testenv.Run(t, nil, "xmllint", append([]string{"--noout", "--nonet", "--schema", schema}, paths...)...)
}

func TestTheListOfASetGivesTheSameCards(t *testing.T) {
	first := wholeSet(t)
	again, _ := built(t, first.Path(batch.OrderFile), order.Options{})
	wantSameCards(t, first, again)

	later, _ := built(t, first.Path(batch.OrderFile), order.Options{Time: "2035-06-01T00:00:00Z"})
	for i, r := range recordsOf(later) {
		old := must(must(first.Index()).Record(r.ICCSN))
		if r.Identity != old.Identity || !bytes.Equal(r.After().Files[layout.PD], old.After().Files[layout.PD]) {
			t.Errorf("card %d has other numbers or another person in a later year", i+1)
		}
	}
}
