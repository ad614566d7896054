package order

import (
	"cmp"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/vsd"
)

// countryWords gives names and ISO 3166 codes for the codes of DEÜV Anlage 8
// (version 8.00). No word here is itself a code of Anlage 8.
var countryWords = map[string][]string{
	germany: {"DE", "DEU", "Deutschland", "Germany"},
	"A":     {"AT", "AUT", "Österreich", "Austria"},
	"B":     {"BE", "BEL", "Belgien", "Belgium"},
	"BG":    {"BGR", "Bulgarien", "Bulgaria"},
	"CH":    {"CHE", "Schweiz", "Switzerland"},
	"CY":    {"CYP", "Zypern", "Cyprus"},
	"CZ":    {"CZE", "Tschechien", "Czechia", "Czech Republic"},
	"DK":    {"DNK", "Dänemark", "Denmark"},
	"E":     {"ESP", "Spanien", "Spain"},
	"EST":   {"EE", "Estland", "Estonia"},
	"F":     {"FRA", "Frankreich", "France"},
	"FIN":   {"FI", "Finnland", "Finland"},
	"FL":    {"LI", "LIE", "Liechtenstein"},
	"GB":    {"GBR", "UK", "Vereinigtes Königreich", "Großbritannien", "United Kingdom"},
	"GR":    {"GRC", "Griechenland", "Greece"},
	"H":     {"HU", "HUN", "Ungarn", "Hungary"},
	"HR":    {"HRV", "Kroatien", "Croatia"},
	"I":     {"IT", "ITA", "Italien", "Italy"},
	"IRL":   {"IE", "Irland", "Ireland"},
	"IS":    {"ISL", "Island", "Iceland"},
	"L":     {"LU", "LUX", "Luxemburg", "Luxembourg"},
	"LT":    {"LTU", "Litauen", "Lithuania"},
	"LV":    {"LVA", "Lettland", "Latvia"},
	"M":     {"MT", "MLT", "Malta"},
	"N":     {"NO", "NOR", "Norwegen", "Norway"},
	"NL":    {"NLD", "Niederlande", "Netherlands"},
	"P":     {"PT", "PRT", "Portugal"},
	"PL":    {"POL", "Polen", "Poland"},
	"RO":    {"Rumänien", "Romania"},
	"S":     {"SE", "SWE", "Schweden", "Sweden"},
	"SK":    {"SVK", "Slowakei", "Slovakia"},
	"SLO":   {"SI", "SVN", "Slowenien", "Slovenia"},
	"TR":    {"Türkei", "Turkey", "Türkiye"},
	"UA":    {"UKR", "Ukraine"},
	"USA":   {"US", "Vereinigte Staaten", "United States"},
}

// falseFriends are codes of Anlage 8 that are more likely meant as those of ISO 3166.
// Each has the country that it means, the likely one, and the right code for that.
var falseFriends = map[string]struct {
	means, likely report.Phrase
	right         string
}{
	"ES":  {"El Salvador", "Spain", "E"},
	"FR":  {"the Faroe Islands", "France", "F"},
	"ROU": {"Uruguay", "Romania", "RO"},
	"RU":  {"Burundi", "Russia", "RUS"},
	"TUR": {"Turkmenistan", "Turkey", "TR"},
}

var countriesByWord = sync.OnceValue(func() map[string]string {
	codes := map[string]string{}
	for code, words := range countryWords {
		for _, word := range words {
			codes[strings.ToUpper(table.Fold(word))] = code
		}
	}
	return codes
})

var countryElements = []vsd.Element{vsd.Land, vsd.PostfachLand, vsd.KostentraegerLand, vsd.AbrechnenderLand}

// countryCode returns the code for a word, or else s in capitals.
func countryCode(s string) string {
	s = strings.ToUpper(s)
	if len(s) <= vsd.Land.MaxLength() {
		return cmp.Or(countriesByWord()[s], s)
	}
	return cmp.Or(countriesByWord()[strings.ToUpper(table.Fold(s))], s)
}
