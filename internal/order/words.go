package order

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

var (
	yes = []string{"ja", "j", "wahr", "yes", "y", "true"}
	no  = []string{"nein", "n", "falsch", "no", "false"}
)

// synonyms gives further words for a code, by its meaning in the schema.
var synonyms = map[string][]string{
	"ja":              yes,
	"nein":            no,
	"liegt vor":       yes,
	"liegt nicht vor": no,

	"Kennzeichen nicht genutzt": {"nicht genutzt", "not used"},

	"männlich":   {"männl.", "Mann", "male", "man"},
	"weiblich":   {"weibl.", "Frau", "female", "woman", "f"},
	"unbestimmt": {"unspecified", "undetermined", "indeterminate"},
	"divers":     {"diverse"},

	"Mitglied":                       {"M", "member"},
	"Familienversicherter":           {"F", "Familienversicherte", "familienversichert", "Familie", "family", "family member"},
	"Rentner und Familienangehörige": {"R", "Rentner", "Rentnerin", "pensioner", "retired", "retiree"},

	"vollständig":   {"full", "complete"},
	"eingeschränkt": {"limited", "restricted", "partial"},

	"Bayern":                 {"Bavaria"},
	"Hessen":                 {"Hesse"},
	"Mecklenburg-Vorpommern": {"Mecklenburg-Western Pomerania"},
	"Niedersachsen":          {"Lower Saxony"},
	"Nordrhein":              {"North Rhine"},
	"Rheinland-Pfalz":        {"Rhineland-Palatinate"},
	"Sachsen":                {"Saxony"},
	"Sachsen-Anhalt":         {"Saxony-Anhalt"},
	"Thüringen":              {"Thuringia"},
	"Westfalen-Lippe":        {"Westphalia-Lippe"},

	"BSHG, § 264 SGB V":       {"BSHG"},
	"AsylbLG, §§ 4 und 6":     {"AsylbLG"},
	"Diabetes mellitus Typ 1": {"Diabetes Typ 1", "type 1 diabetes"},
	"Diabetes mellitus Typ 2": {"Diabetes Typ 2", "type 2 diabetes"},
	"Brustkrebs":              {"breast cancer"},
	"Koronare Herzkrankheit":  {"KHK", "coronary heart disease"},
	"Asthma bronchiale":       {"Asthma"},
}

// codesByWord has, for each element, the codes by their values and folded words.
var codesByWord = sync.OnceValue(func() []map[string]string {
	var all []map[string]string
	for _, e := range vsd.Elements() {
		codes := map[string]string{}
		for _, c := range e.Codes() {
			codes[c.Value] = c.Value
			words := []string{c.Value, c.Meaning, c.Value + c.Meaning}
			for _, word := range slices.Concat(words, synonyms[c.Meaning]) {
				codes[table.Fold(word)] = c.Value
			}
		}
		all = append(all, codes)
	}
	exemption := all[vsd.Zuzahlungsstatus]
	exemption["befreit"], exemption["exempt"], exemption["nichtbefreit"], exemption["notexempt"] = "1", "1", notExempt, notExempt
	return all
})

var errSubstituteWOP = report.Msg("00 is the KBV's substitute for an unknown WOP, and no card may hold it").
	Advise("enter the region of residence, such as 72 or Berlin")

// isNone reports whether s is the 00 that the KBV's formats write where a card
// has no such element, even if a spreadsheet has made it 0.
func isNone(s string) bool { return s == "00" || s == "0" }

// code reads a code, whatever its leading zeros, or a word for it. Anything
// else is returned as it is.
func code(e vsd.Element, in sheet.Cell) (string, error) {
	if in.Kind == sheet.Bool {
		in.Kind = sheet.Text
	}
	codes := codesByWord()[e]
	if value, ok := codes[in.Text]; ok {
		return value, nil
	}
	s, err := table.Whole(in)
	if s == "" {
		return "", err
	}
	word := s
	switch {
	case isNone(s) && (e == vsd.BesonderePersonengruppe || e == vsd.DMP):
		return "", nil
	case table.AllDigits(s):
		word = strings.TrimLeft(s[:len(s)-1], "0") + s[len(s)-1:]
	case strings.ContainsFunc(s, unicode.IsLetter):
		word = table.Fold(s)
	}
	return cmp.Or(codes[word], codes["0"+word], s), nil
}
