package catalog

import (
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Country codes of DEÜV Anlage 8.
const (
	germany = "D"
	ireland = "IRL"
)

// The annex names no insurers to bill. These are invented, with valid check digits.
const (
	firstPayerIK, firstPayerName   = "109999017", "Test-Abrechnungskasse Nord"
	secondPayerIK, secondPayerName = "109999028", "Test-Abrechnungskasse Süd"
)

var otherPayer = rule{
	before: report.Msg("an insurer that is billed"),
	after:  report.Msg("another AbrechnenderIK and AbrechnenderName"),
	prepare: func(d *draft) {
		if d.AbrechnenderIK == "" && d.AbrechnenderName == "" {
			d.AbrechnenderIK, d.AbrechnenderName = firstPayerIK, firstPayerName
		}
		d.fill(vsd.AbrechnenderLand, germany)
	},
	update: func(d *vsd.Data) {
		d.AbrechnenderIK = other(d.AbrechnenderIK, secondPayerIK, firstPayerIK)
		d.AbrechnenderName = other(d.AbrechnenderName, secondPayerName, firstPayerName)
	},
}

// allRefunds completes Kostenerstattung, which has all four flags or none.
var allRefunds = rule{
	prepare: func(d *draft) {
		d.fill(vsd.KostenerstattungAerztlich, "0")
		d.fill(vsd.KostenerstattungZahnaerztlich, "0")
		d.fill(vsd.KostenerstattungStationaer, "0")
		d.fill(vsd.KostenerstattungVeranlasst, "0")
	},
}

var oneLetter = rule{
	before:  report.Msg("a Vorname of one character"),
	governs: []vsd.Element{vsd.Vorname},
	prepare: func(d *draft) {
		const example = "Y" // the annex's
		d.fill(vsd.Vorname, example)
		if utf8.RuneCountInString(d.Vorname) != 1 {
			d.refuse(vsd.Vorname, report.Msg("has a Vorname of one character, such as %s, but the row has %s", example, d.Vorname).Advise("shorten it or leave the cell empty"))
		}
	},
}

var noPostcode = rule{
	before:  report.Msg("a street address abroad, without PLZ"),
	governs: []vsd.Element{vsd.PLZ, vsd.Ort, vsd.Land, vsd.Strasse, vsd.Hausnummer},
	prepare: func(d *draft) {
		d.dictate(vsd.PLZ, "")
		d.fill(vsd.Land, ireland)
		switch {
		case d.Land == germany:
			d.refuse(vsd.Land, report.Msg("has a country without postcodes, such as %s, but the row has %s", ireland, d.Land).Advise("change it or leave the address empty"))
			d.Land = ireland // or the missing PLZ would be a second fault, with the opposite advice
		case d.Land == ireland && d.Ort == "":
			d.Ort = "Dublin"
			d.fill(vsd.Strasse, "Sample Street")
			d.fill(vsd.Hausnummer, "81")
		}
	},
}

// fullElements are those that 010 fills to their maximum length.
var fullElements = []vsd.Element{vsd.Ort, vsd.Strasse, vsd.Anschriftenzusatz}

var fullFields = rule{
	before: report.Msg("Ort, Strasse and Anschriftenzusatz full, with special characters"),
	after:  report.Msg("their last three characters changed"),
	prepare: func(d *draft) {
		for _, e := range fullElements {
			d.Set(e, filledUp(d.Get(e), e.MaxLength()))
		}
	},
	update: func(d *vsd.Data) {
		for _, e := range fullElements {
			d.Set(e, withEnd(d.Get(e), e.MaxLength(), "àîÿ", "ãõý"))
		}
	},
}

// filledUp lengthens start with special characters. Among them are those that
// XML escapes, and those in which ISO 8859-15 differs from ISO 8859-1.
func filledUp(start string, length int) string {
	const special = "ÄÖÜäöüß-€ŠšŽžŒœŸ&'éèêçñåø/."
	room := length - utf8.RuneCountInString(start)
	if room <= 0 {
		return start
	}
	if start != "" && room > 1 {
		start += " "
	}
	return cut(start+strings.Repeat(special, length), length)
}

// withEnd appends end to s, in place of its last characters where length demands
// it. If that gives s again, it takes spare.
func withEnd(s string, length int, end, spare string) string {
	ending := func(end string) string { return cut(s, length-utf8.RuneCountInString(end)) + end }
	return other(s, ending(end), ending(spare))
}

// cut returns the first characters of s.
func cut(s string, length int) string {
	runes := []rune(s)
	return string(runes[:min(len(runes), length)])
}

// other returns wanted, or spare if wanted would be no change.
func other(current, wanted, spare string) string {
	if wanted == current {
		return spare
	}
	return wanted
}
