package nfdm_test

import (
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// oddValues lie on both sides of the borders of the types that are not plain text.
var oddValues = map[string][]string{
	"2024-02-29": strings.Split("2023-02-29|1900-02-29|2000-02-29|0000-01-01|-0004-02-29|-0001-02-29|12024-01-01|02024-01-01|"+
		"2024-04-31|2024-13-01|2024-01-00|2024-1-1|20240101|2024-01-01Z|2024-01-01+14:00|2024-01-01-14:01|2024-01-01+01:60|"+
		"2024-01-01+1|+2024-01-01|2024-01-01T00:00:00|2024-01-01Z |99999999999999999999-01-01", "|"),
	"12:00:00": strings.Split("24:00:00|24:00:00.0|24:00:01|23:59:60|23:60:00|1:00:00|12:00|12:00:00.|12:00:00.123|12:00:00Z|"+
		"12:00:00-14:00|12:00:00+14:30|12:00:00z|12:00:00Z |12:00:00+01:00 ", "|"),
	"1": strings.Split("0|2|+1|-1|01|true|false|000000000001|99999999|100000000|1 2|1.0|9999|10000|0,5|0,25|0,125|10,5|10,25|100,5|"+
		"1,|,5|1/2|1/5|3/4|2/4|1/3|11/2|1,5,5|1٢|٢|#|v|w|A|+", "|"),
	"ab":         strings.Split("a:b|1a|_a|-a|a-.1|ä|aß|a·|·a|a×|µ|a²|€|a€|Œ|ÿ|a b|я|中", "|"),
	"TAB":        {"tab", "TA", "ÄAB"},
	"1.4.0":      {"1.4", "100.200.300", "1000.1.1", "1x4.0", "1..0"},
	"19800000":   {"19801231", "19801301", "19800132", "1980013", "١٩٨٠0101"},
	"X110639491": {"x110639491", "X11063949", "1110639491"},
	"W":          {"M", "D", "X", "F", "w"},
	"Arzt":       {"Institution", "arzt", "ArztInstitution"},
	"":           {"A", "G", "V", "Z", "L", "R", "B", "X"},
}

var oddAttributes = [][2]string{
	{"xsi:nil", "true"}, {"xsi:nil", "false"}, {"xsi:nil", " 1 "}, {"xsi:nil", "yes"}, {"xsi:schemaLocation", "urn:x x.xsd"},
	{"xsi:noNamespaceSchemaLocation", "x.xsd"}, {"xsi:other", "1"}, {"xml:lang", "de"}, {"x:ID", "a"}, {"other", "1"}, {"Id", "ab"},
	{"xsi:type", "NFD_Adresse"}, {"xsi:type", "DPE_Adresse"}, {"xsi:type", "NFD_Kommunikationsdaten"}, {"xsi:type", "meTyp"},
	{"xsi:type", "Diagnose_Indikation"}, {"xsi:type", "DI_Arzt"}, {"xsi:type", "DI_Institution"}, {"xsi:type", "Besondere_Hinweise"},
	{"xsi:type", "x:DI_Arzt"}, {"xsi:type", "SignatureType"}, {"xsi:type", ""},
}

var oddTexts = []string{"", " ", "\n\t", "x", "&#32;", "\u00A0", "<![CDATA[]]>", "<![CDATA[ ]]>", "<!-- c -->", "<?p?>", "<x:y/>"}

// trials returns the smallest documents that have what a rule is about, at and beyond its limits.
func trials(k nfdm.Kind, r nfdm.Rule, thorough bool) (all []trial) {
	try := func(what string, count int, change func(e *tree, attribute string)) {
		root := grower{value: plain, count: func(other nfdm.Rule) int {
			if other.Path == r.Path {
				return count
			}
			if strings.HasPrefix(r.Path, other.Path+"/") {
				return 1
			}
			return other.MinOccurs
		}}.document(k)
		if change != nil {
			steps, attribute, _ := strings.Cut(r.Path, "@")
			e := root
			for name := range strings.FieldsFuncSeq(steps, func(c rune) bool { return c == '/' }) {
				e = e.child(name)
			}
			change(e, attribute)
		}
		all = append(all, trial{r.Path + " " + what, root.bytes()})
	}
	limit := min(r.MaxOccurs, 25)
	for _, count := range []int{0, limit, limit + 1} {
		try(fmt.Sprint(count, " times"), count, nil)
	}
	var values []string
	if r.HasValue {
		valid, long := plain(r), strings.Repeat("😀", r.MaxLength)
		values = []string{"", "x", long, long + "x"}
		if path.Base(r.Path) == "Diagnose_Text" {
			values = append(values, "&#xD83D;&#xDE00;", "&#55357;", "<![CDATA[&#xD83D;]]>", "&#1;", long[4:]+"\r\n")
		}
		if r.Check("any text") != nil && thorough {
			values = append(append(values, " "+valid, valid+" ", "&#10;"+valid+"&#9;", valid+"\n"), oddValues[valid]...)
		}
	}
	if r.Fixed != "" {
		values = append(values, strings.ReplaceAll(r.Fixed, " ", "\r\n"), strings.ReplaceAll(r.Fixed, " ", "&#10;"))
	}
	if isElement := !strings.Contains(r.Path, "@"); isElement && thorough {
		attributes := oddAttributes[:4]
		if !r.HasValue || r.Nillable {
			values, attributes = append(values, oddTexts...), oddAttributes
		}
		for _, a := range attributes {
			try(fmt.Sprint(a), 1, func(e *tree, _ string) { e.set(a[0], a[1]) })
		}
	}
	for _, value := range values {
		try(fmt.Sprintf("= %.30q", value), 1, func(e *tree, attribute string) { e.set(attribute, value) })
		if r.Nillable {
			try(fmt.Sprintf("nil and %q", value), 1, func(e *tree, _ string) { e.text, e.attrs = value, oddAttributes[:1] })
		}
	}
	return all
}

func TestEveryLimitAgreesWithXmllint(t *testing.T) {
	for k := range schemas {
		var all []trial
		seen := map[string]bool{}
		for _, r := range nfdm.Rules(k) {
			name := fmt.Sprint(path.Base(r.Path), r.HasValue)
			all = append(all, trials(k, r, !seen[name])...)
			seen[name] = true
		}
		valid := newJudge(t, k).agree(t, all)
		if valid < len(all)/5 || valid > len(all)*4/5 {
			t.Errorf("%v: %d of %d documents are valid, want many of both sorts", k, valid, len(all))
		}
	}
}

func TestTheRulesHaveEveryNameOfTheSchemas(t *testing.T) {
	declaration := regexp.MustCompile(`<xs:(?:element|attribute) name="([^"]+)"`)
	names := map[string]bool{"NFD_Document": true, "DPE_Document": true, "SignatureArzt": true}
	for _, r := range append(nfdm.Rules(nfdm.NFD), nfdm.Rules(nfdm.DPE)...) {
		names[strings.TrimPrefix(path.Base(r.Path), "@")] = true
	}
	declared := map[string]bool{}
	for _, file := range []string{schemas[nfdm.NFD], schemas[nfdm.DPE], "schemas/fa/nfds/common/NFDM_Common_v1_1.xsd"} {
		schema, err := os.ReadFile(testenv.Refdata(t, file))
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range declaration.FindAllSubmatch(schema, -1) {
			declared[string(match[1])] = true
		}
	}
	if !maps.Equal(names, declared) {
		t.Errorf("got  %v\nwant %v", slices.Sorted(maps.Keys(names)), slices.Sorted(maps.Keys(declared)))
	}
}

// random draws a valid document.
func random(t *rapid.T, k nfdm.Kind) *tree {
	letters := rapid.RuneFrom([]rune("aZ09 äß€ž–Ł😀&<>\"']\t\r\n\u0085"))
	return grower{
		count: func(r nfdm.Rule) int { return rapid.IntRange(r.MinOccurs, min(r.MaxOccurs, 3)).Draw(t, "count") },
		isNil: func() bool { return rapid.Bool().Draw(t, "nil") },
		value: func(r nfdm.Rule) string {
			value := rapid.SampledFrom(append([]string{""}, oddValues[plain(r)]...)).Draw(t, "value")
			if len(r.Codes) > 0 {
				value = rapid.SampledFrom(r.Codes).Draw(t, "code").Value
			} else if r.Check("? ?") == nil {
				value = rapid.StringOfN(letters, r.MinLength, max(r.MaxLength, 3), -1).Draw(t, "text")
			}
			// A number loses its zeros and its sign, and an empty version gets the current one.
			if r.Check(value) != nil || strings.HasSuffix(r.Path, "@p") || value == "" && r.Path == "@DPE_Version" {
				value = plain(r)
			}
			return escape(value)
		},
	}.document(k)
}

func TestRandomDocumentsBuildAgainAndAreValid(t *testing.T) {
	for k := range schemas {
		j := newJudge(t, k)
		rapid.Check(t, func(t *rapid.T) {
			xml := random(t, k).bytes()
			again, err := rebuild(k, xml)
			if err != nil {
				t.Fatal(err)
			}
			if j.agree(t, []trial{{"drawn", xml}, {"built", again}}) != 2 {
				t.Errorf("xmllint refuses %s", again)
			}
			want, _ := nfdm.Values(k, xml)
			if got, err := nfdm.Values(k, again); err != nil || !slices.Equal(got, want) {
				t.Errorf("%v\ngot  %v\nwant %v", err, got, want)
			}
		})
	}
}

// damage changes an element or one of its children.
func damage(t *rapid.T, root *tree) string {
	all := root.all()
	e := rapid.SampledFrom(all).Draw(t, "element")
	other := *rapid.SampledFrom(all).Draw(t, "other")
	i := rapid.IntRange(0, len(e.children)).Draw(t, "place")
	how := rapid.SampledFrom([]string{"remove", "repeat", "swap", "insert", "namespace", "attribute", "strip", "text"}).Draw(t, "how")
	switch has := i < len(e.children); {
	case how == "remove" && has:
		e.children = slices.Delete(e.children, i, i+1)
	case how == "repeat" && has:
		e.children = slices.Insert(e.children, i, e.children[i])
	case how == "swap" && has:
		e.children[0], e.children[i] = e.children[i], e.children[0]
	case how == "insert":
		other.children = nil
		e.children = slices.Insert(e.children, i, &other)
	case how == "namespace":
		e.space = rapid.SampledFrom([]string{"", "urn:x", common, dsig}).Draw(t, "space")
	case how == "attribute":
		a := rapid.SampledFrom(oddAttributes).Draw(t, "attribute")
		e.set(a[0], a[1])
	case how == "strip" && len(e.attrs) > 0:
		e.unset(rapid.SampledFrom(e.attrs).Draw(t, "attribute")[0])
	default:
		e.text = rapid.SampledFrom(oddTexts).Draw(t, "text")
	}
	return fmt.Sprintf("%s at %s, child %d, other %s", how, e.name, i, other.name)
}

func TestDamagedDocumentsAgreeWithXmllint(t *testing.T) {
	signed, err := xmldoc.Parse(sample(t, nfdm.NFD))
	if err != nil {
		t.Fatal(err)
	}
	for k := range schemas {
		j := newJudge(t, k)
		rapid.Check(t, func(t *rapid.T) {
			var all []trial
			for range 2 {
				root := random(t, k)
				what := damage(t, root)
				all = append(all, trial{what, root.bytes()})
				if k == nfdm.NFD {
					root = grower{value: plain, count: func(r nfdm.Rule) int { return r.MinOccurs }}.document(k)
					root.children[1] = treeOf(signed.Find("SignatureArzt"))
					what = damage(t, root.children[1])
					all = append(all, trial{what, root.bytes()})
				}
			}
			j.agree(t, all)
		})
	}
}
