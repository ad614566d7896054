package profile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

var (
	holder = &vsd.Data{
		KVNR: "X110411675", Geburtsdatum: "19800201", Vorname: "Anna", Nachname: "Probe", Geschlecht: "W",
		Vorsatzwort: "von", Namenszusatz: "Gräfin", Titel: "Dr.",
	}
	now     = time.Date(2026, time.January, 31, 11, 0, 0, 0, time.UTC)
	schemas = map[nfdm.Kind]string{nfdm.NFD: "NFD_Document_v1_4.xsd", nfdm.DPE: "DPE_Document.xsd"}
)

// randomCell returns a cell that the column accepts.
func randomCell(r *rand.Rand, c *Column) string {
	letters := []rune(`aZ09 äßŠ€<>&"'`)
	text := make([]rune, 1+r.IntN(max(c.MaxLength(), 1)))
	for i := range text {
		text[i] = letters[r.IntN(len(letters))]
	}
	candidates := []string{Empty, Nil, "2024-02-29", "23:59:00", "0,5", "1/4", "01234562", "TAB", "1.2.3", "id7", string(text)}
	for _, code := range c.Codes() {
		candidates = append(candidates, code.Value)
	}
	for _, i := range r.Perm(len(candidates)) {
		if c.Check(candidates[i]) == nil {
			return candidates[i]
		}
	}
	return ""
}

// randomProfile fills any rows and cells, and leaves out those that exclude each other.
func randomProfile(t *testing.T, r *rand.Rand) *Profile {
	p, density := &Profile{Name: "Zufall"}, r.Float64()
	for _, s := range Sheets {
		rows := r.IntN(s.MaxRows() + 1)
		if s == ingredients && p.NFD != nil && len(p.NFD.Medikation) > 0 && p.NFD.Medikation[0].Arzneimittel != nil {
			rows = r.IntN(4)
		}
		for n := range rows {
			skipped := []string{choices[0][r.IntN(2)] + ".", choices[1][r.IntN(2)] + "."}
			cells := make([]string, len(s.Columns))
			for i, c := range s.Columns {
				excluded := strings.HasPrefix(c.field, skipped[0]) || strings.HasPrefix(c.field, skipped[1]) ||
					n != 1 && strings.HasPrefix(c.field, "Bevollmaechtigter")
				if c.field != "" && !excluded && r.Float64() < density {
					cells[i] = randomCell(r, c)
				}
			}
			if s.Chooses() {
				cells[1] = s.fields[n]
			} else if s == ingredients {
				cells[1] = "1"
			}
			if faults := p.Add(s, cells); faults != nil {
				t.Fatalf("%s, %q: %v", s.Name, cells, faults)
			}
		}
	}
	return p
}

// eachDocument passes on the documents of random profiles.
func eachDocument(t *testing.T, use func(k nfdm.Kind, p *Profile, xml []byte)) {
	for seed := range uint64(150) {
		p := randomProfile(t, rand.New(rand.NewPCG(seed, 0)))
		for k := range schemas {
			if !p.Has(k) {
				continue
			}
			xml, err := p.Document(k, holder, now)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			use(k, p, xml)
		}
	}
}

func TestSheetsReachEveryElement(t *testing.T) {
	reached, numbers := map[nfdm.Kind]string{}, regexp.MustCompile(`\[\d+\]`)
	seen := map[string]bool{}
	eachDocument(t, func(k nfdm.Kind, _ *Profile, xml []byte) {
		values, err := nfdm.Values(k, xml)
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range values {
			if path := numbers.ReplaceAllString(v.Path, ""); !seen[path] {
				seen[path] = true
				reached[k] += "\n" + path + "/"
			}
		}
	})
	for k := range schemas {
		if len(nfdm.Rules(k)) == 0 {
			t.Fatalf("the %v has no rules", k)
		}
		for _, rule := range nfdm.Rules(k) {
			if rule.Path != "SignatureArzt" && !strings.Contains(reached[k], "\n"+rule.Path+"/") {
				t.Errorf("no column reaches %s", rule.Path)
			}
		}
	}
}

func TestRandomProfilesPassXmllint(t *testing.T) {
	dir, files := t.TempDir(), map[nfdm.Kind][]string{}
	eachDocument(t, func(k nfdm.Kind, _ *Profile, xml []byte) {
		path := filepath.Join(dir, fmt.Sprint(k, len(files[k]), ".xml"))
		if err := os.WriteFile(path, xml, 0o600); err != nil {
			t.Fatal(err)
		}
		files[k] = append(files[k], path)
	})
	for k, schema := range schemas {
		options := []string{"--nonet", "--noout", "--schema", testenv.Refdata(t, "schemas/fa/nfds/"+schema)}
		testenv.Run(t, nil, "xmllint", append(options, files[k]...)...)
	}
}

func TestRowsGiveTheSameDocument(t *testing.T) {
	eachDocument(t, func(k nfdm.Kind, p *Profile, want []byte) {
		again := &Profile{Name: p.Name}
		for _, s := range Sheets {
			for _, row := range p.Rows(s) {
				if faults := again.Add(s, row); faults != nil {
					t.Fatalf("%s, %q: %v", s.Name, row, faults)
				}
			}
		}
		if got, err := again.Document(k, holder, now); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("got %s, %v\nwant %s", got, err, want)
		}
	})
}

func TestEachHeaderNamesItsColumn(t *testing.T) {
	for _, s := range Sheets {
		schema := s.Schema()
		for _, c := range s.Columns {
			for _, header := range append([]string{c.Name}, c.Synonyms...) {
				if got := schema.Column(header); got != c.Name {
					t.Errorf("%s: %s names %q, want %s", s.Name, header, got, c.Name)
				}
			}
			if c.field != "" && c.rule().Path == "" {
				t.Errorf("%s: %s has no rule", s.Name, c.Name)
			}
		}
	}
}
