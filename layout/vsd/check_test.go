package vsd

import (
	"fmt"
	"strings"
	"testing"
)

func TestCheckFollowsTheAnnotations(t *testing.T) {
	for _, c := range []struct {
		e           Element
		value, want string
	}{
		{Geburtsdatum, "19800000", ""},
		{Geburtsdatum, "19800200", ""},
		{Geburtsdatum, "20000229", ""},
		{Geburtsdatum, "19000229", "Geburtsdatum: is not a day"},
		{Geburtsdatum, "19800015", "Geburtsdatum: is not a day"},
		{Geburtsdatum, "00000000", "Geburtsdatum: is not a day"},
		{Beginn, "20200100", "Beginn: is not a day"},
		{Ende, "20200101", ""},
		{Ende, "20191231", "Ende: is before Beginn"},
		{RuhenEnde, "20240228", "RuhenEnde: is before RuhenBeginn"},
		{KVNR, "A123456789", "check digit"},
		{IK, "109500968", "check digit"},
		{Geschlecht, "F", "must be one of M, W, X, D"},
		{DMP, "12", "DMP: must be one of"},
		{PLZ, "1067", "PLZ: must have five digits"},
		{PostfachPLZ, "", "PostfachPLZ: must have five digits"},
		{Land, "d", "Land: must be a country code"},
		{Vorname, "  ", "nothing but spaces"},
		{Vorname, "a\nb", "control character U+000A"},
		{Vorname, "a\u0085", "control character U+0085"},
		{Vorname, "½", "'½' (U+00BD) is not in ISO 8859-15"},
		{Zuzahlungsstatus, "0", "ZuzahlungGueltigBis: is allowed only"},
		{SelektivAerztlich, "0", "SelektivArt: may have 1"},
	} {
		d := full()
		d.Set(c.e, c.value)
		found := d.Check()
		if c.want == "" && found == nil {
			continue
		}
		if c.want == "" || len(found) != 1 || found[0].Schema || !strings.Contains(found[0].String(), c.want) {
			t.Errorf("%v = %q: got %#v, want %q", c.e, c.value, found, c.want)
		}
	}
}

func TestCheckNamesWhatAGroupLacks(t *testing.T) {
	d := minimal()
	d.Strasse = "Prüfweg"
	const lacks = ": is missing: StrassenAdresse needs it, since Strasse is given"
	if got := fmt.Sprint(d.Check()); got != "[Ort"+lacks+" Land"+lacks+"]" {
		t.Error(got)
	}
}
