package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// commonSynonyms leaves out Versicherungsnummer, which is the pension insurance's
// number, and Kassennummer, which is often the five digits of the VKNR.
var commonSynonyms = map[string]Names{
	ICCSNHeaders[0]: {
		"Kartenkennnummer", "Kennnummer der Karte", "Kartenseriennummer", "Karten-ID", "eGK-Kartennummer", "eGK-Kennnummer",
		"eGK-ICCSN", "ICCSN der eGK", "ICCSN-Nummer", "Card serial number",
	},
	KVNRHeaders[0]: {
		"Versichertennummer", "Krankenversichertennummer", "Krankenversicherungsnummer", "Krankenversicherten-ID", "KV-Nummer",
		"KV-Versichertennummer", "eGK-Versichertennummer", "Versichertennummer eGK", "Insurant number", "Health insurance number",
	},
	IKHeaders[0]: {
		"Institutionskennzeichen", "Institutskennzeichen", "IK-Nummer", "Kassen-IK", "Kassen-IK-Nummer", "IK Kasse", "IK der Krankenkasse",
		"IK-Nummer der Krankenkasse", "IK des Kostenträgers", "Institutionskennzeichen der Krankenkasse", "Kostenträgerkennung", "Haupt-IK",
	},
	Category[0]: {"Testkategorie", "Kartenkategorie", "Testkartenkategorie", "Kategorienummer", "Kat.", "Test category"},
}

// CommonSynonyms returns what other programs call a column that several kinds of
// table have. The caller must not change them.
func CommonSynonyms(column string) Names { return commonSynonyms[column] }

// stems works on folded text. Of two words that start alike, the longer stands first.
var stems = strings.NewReplacer(
	".", "", "/", "", "‐", "", "‑", "", "–", "",
	"despatienten", "", "desversicherten", "", "derversichertenperson", "",
	"nummer", "nr", "datum", "dat", "geburts", "geb", "versicherten", "vers", "postleitzahl", "plz", "adress", "adr", //nolint:misspell // German
	"kennzeichnung", "kz", "kennzeichen", "kz", "kennz", "kz",
	"krankenkassenname", "kassename", "krankenkassennummer", "kassenr", "kassenname", "kassename", "kassennummer", "kassenr",
	"kostentraegers", "kasse", "kostentraeger", "kasse", "krankenkassen", "kasse", "krankenkasse", "kasse", "kassen", "kasse",
)

// stem gives the abbreviations of a folded header one form, so that Vers.-Nr.
// equals Versichertennummer, and Kassen-IK equals Kostenträger-IK.
func stem(folded string) string { return stems.Replace(folded) }

// resembled returns the name that an unknown header is a slip for, or has a remark
// in brackets after. It is zero if there is none.
func (s *Schema) resembled(header string) spelling {
	header, _, _ = strings.Cut(key(header[:min(len(header), longestName)]), "(")
	if found := s.lookup(header); found.column != "" {
		return found
	}
	var near []spelling
	for _, names := range []map[string]spelling{s.byKey, s.byStem} {
		for _, name := range names {
			if isSlip(header, name.key) {
				near = append(near, name)
			}
		}
	}
	if len(near) == 0 {
		return spelling{}
	}
	return slices.MinFunc(near, func(a, b spelling) int { return cmp.Or(cmp.Compare(b.rank, a.rank), cmp.Compare(a.text, b.text)) })
}

// The lengths from which a name is still recognised with one wrong letter, or two.
// Shorter ones are other words then: LANR and Land, Religion and Region, Kassennummer and Kartennummer.
const (
	bearsOneSlip  = 5
	bearsTwoSlips = 13
)

// isSlip reports whether typed is name with a typing error.
func isSlip(typed, name string) bool {
	if typed == "" || typed[0] != name[0] {
		return false
	}
	switch levenshtein.ComputeDistance(typed, name) {
	case 1:
		return max(len(typed), len(name)) >= bearsOneSlip
	case 2:
		swapped := slices.Equal(slices.Sorted(slices.Values([]byte(typed))), slices.Sorted(slices.Values([]byte(name))))
		return swapped || len(name) >= bearsTwoSlips
	}
	return false
}

// Nearest returns the first of the names that typed is a slip for, or "".
func Nearest(typed string, names []string) string {
	folded := Fold(typed[:min(len(typed), longestName)])
	for _, name := range names {
		if known := Fold(name); known != "" && (known == folded || isSlip(folded, known)) {
			return name
		}
	}
	return ""
}
