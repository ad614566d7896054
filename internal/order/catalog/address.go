package catalog

import (
	"cmp"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/vsd"
)

var moveInTown = rule{
	before:  report.Msg("a street address in Germany"),
	after:   report.Msg("another Strasse and Hausnummer"),
	prepare: needGermanAddress,
	update:  changeHouse,
}

var moveInRegion = rule{
	before: report.Msg("a street address in Germany, not in Berlin or Hamburg"),
	after:  report.Msg("another Strasse, Hausnummer, PLZ and Ort in the same WOP"),
	prepare: func(d *draft) {
		needGermanAddress(d)
		if slices.ContainsFunc(cityRegions, func(wop string) bool { return wop != d.WOP && strings.EqualFold(d.Ort, InWOP(wop)[0].Name) }) {
			d.refuse(vsd.Ort, report.Msg("moves to another town of the same WOP, but that of %s has none", d.Ort).Advise("take a person who lives elsewhere"))
		} else if len(otherTowns(&d.Data, true)) == 0 || slices.Contains(cityRegions, d.WOP) {
			d.refuse(vsd.WOP, report.Msg("moves to another town of the same WOP, but WOP %q has none", d.WOP).Advise("take a person who lives elsewhere"))
		}
	},
	update: func(d *vsd.Data) { move(d, otherTowns(d, true)) },
}

// cityRegions are the WOPs of Hamburg and Berlin, which are one town each.
var cityRegions = []string{"02", "72"}

var moveAway = rule{
	before:  report.Msg("a street address in Germany"),
	after:   report.Msg("another Strasse, Hausnummer, PLZ, Ort and WOP"),
	prepare: needGermanAddress,
	update:  func(d *vsd.Data) { move(d, otherTowns(d, false)) },
}

var (
	correctHouseNumber = correction(vsd.Hausnummer, changeHouseNumber)
	correctStreet      = correction(vsd.Strasse, changeStreet)
	correctPostcode    = correction(vsd.PLZ, changePostcode)
	correctTown        = correction(vsd.Ort, func(d *vsd.Data) { d.Ort = withEnd(d.Ort, vsd.Ort.MaxLength(), "-Mitte", "-Nord") })
)

// correction is the rule that changes one stated element.
func correction(e vsd.Element, update func(*vsd.Data)) rule {
	return rule{
		before: report.Msg("an address with %v", e),
		after:  report.Msg("another %v", e),
		prepare: func(d *draft) {
			if d.Get(e) == "" {
				d.refuse(e, report.Msg("corrects %v, but the row has none", e).Advise("fill it in"))
			}
		},
		update: update,
	}
}

var newBox = rule{
	before: report.Msg("no Postfach, or the row's"),
	after:  report.Msg("a new Postfach"),
	update: changeBox,
}

var boxElements = []vsd.Element{vsd.PostfachPLZ, vsd.PostfachOrt, vsd.Postfach, vsd.PostfachLand}

var firstBox = rule{
	before:  report.Msg("no Postfach"),
	after:   report.Msg("a Postfach"),
	governs: boxElements,
	prepare: func(d *draft) {
		for _, e := range boxElements {
			d.dictate(e, "")
		}
	},
	update: changeBox,
}

func needGermanAddress(d *draft) {
	switch {
	case cmp.Or(d.Land, germany) != germany:
		d.refuse(vsd.Land, report.Msg("moves within Germany (%s), but the row has %s", germany, d.Land).Advise("take a person who lives there"))
	case d.Ort == "":
		d.refuse(vsd.Ort, report.Msg("changes the street address, but the row has none").Advise("fill in PLZ and Ort"))
	}
}

// choose returns a number below n that depends on the person alone, so that a
// card's update stays the same from year to year.
func choose(d *vsd.Data, n int) int {
	return int(crc32.ChecksumIEEE([]byte(d.Vorname+d.Nachname+d.Geburtsdatum)) % uint32(n))
}

func pick[T any](d *vsd.Data, choices []T) T { return choices[choose(d, len(choices))] }

// without returns the choices that differ from current.
func without(choices []string, current string) []string {
	return slices.DeleteFunc(slices.Clone(choices), func(s string) bool { return s == current })
}

// livesIn reports whether the address has the town's name or one of its postcodes.
func livesIn(d *vsd.Data, town Town) bool {
	return strings.EqualFold(d.Ort, town.Name) || slices.Contains(town.Postcodes, d.PLZ)
}

// otherTowns returns the towns to move to: those in the person's WOP, or those outside it.
func otherTowns(d *vsd.Data, sameWOP bool) []Town {
	var towns []Town
	for _, town := range Towns() {
		if (town.WOP == d.WOP) == sameWOP && !livesIn(d, town) {
			towns = append(towns, town)
		}
	}
	return towns
}

func move(d *vsd.Data, towns []Town) {
	town := pick(d, towns)
	d.Ort, d.PLZ, d.WOP = town.Name, pick(d, town.Postcodes), town.WOP
	changeHouse(d)
}

func changeHouse(d *vsd.Data) {
	changeStreet(d)
	changeHouseNumber(d)
}

var newStreets = []string{"Am Prüfstand", "Beispielallee", "Musterring", "Neue Teststraße", "Probegäßchen", "Umzugsweg"}

func changeStreet(d *vsd.Data) { d.Strasse = pick(d, without(newStreets, d.Strasse)) }

func changeHouseNumber(d *vsd.Data) { d.Hausnummer = otherNumber(d, d.Hausnummer, 1, 199) }

// otherNumber returns a number from low to high that is not current.
func otherNumber(d *vsd.Data, current string, low, high int) string {
	n := low + choose(d, high-low)
	return other(current, strconv.Itoa(n), strconv.Itoa(n+1))
}

// changePostcode takes another postcode of the town. Where none is known, it
// changes the last character.
func changePostcode(d *vsd.Data) {
	for _, town := range InWOP(d.WOP) {
		if others := without(town.Postcodes, d.PLZ); cmp.Or(d.Land, germany) == germany && livesIn(d, town) && len(others) > 0 {
			d.PLZ = pick(d, others)
			return
		}
	}
	d.PLZ = withEnd(d.PLZ, len([]rune(d.PLZ)), "1", "3")
}

// changeBox gives a box another number. It sets up a new one in the person's
// town, or for a person without an address in a town of the WOP.
func changeBox(d *vsd.Data) {
	d.Postfach = otherNumber(d, d.Postfach, 100000, 999999)
	if d.PostfachOrt != "" {
		return
	}
	d.PostfachPLZ, d.PostfachOrt, d.PostfachLand = d.PLZ, d.Ort, cmp.Or(d.Land, germany)
	if towns := InWOP(d.WOP); d.Ort == "" && len(towns) > 0 {
		town := pick(d, towns)
		d.PostfachPLZ, d.PostfachOrt = pick(d, town.Postcodes), town.Name
	}
}
