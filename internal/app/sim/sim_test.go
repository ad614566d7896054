package sim

import (
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestMakeRefusesOptionsThatDoNotGoTogether(t *testing.T) {
	for want, o := range map[string]Options{
		"name a card":        {},
		"go together":        {PKI: "pki"},
		"serve the eGK":      {HBA: true, PKI: "pki", Plain: true},
		"holds nothing":      {Blank: true, Unwritten: true},
		"an image is one":    {Image: "card.xml", ICCSN: "1"},
		"must name a card":   {Batch: "batch"},
		"needs “blank card”": {Image: "card.xml", Generation: layout.G2},
		"use g1 or g1plus":   {Image: "card.xml", Generation: layout.G0},
		"can only be read":   {Image: "card.xml", Generation: layout.G1, Plain: true},
	} {
		_, err := Make(o, report.UI{})
		if !errors.As(err, new(report.UsageError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want a usage error with %q", o, err, want)
		}
	}
}

func TestAFaultAloneMakesTheSampleCard(t *testing.T) {
	card := must(Make(Options{Faults: must(ChooseFaults("locked"))}, report.UI{})).(*virtual.Card)
	if got, want := numberOf(card).String(), "80276881230000000001"; got != want {
		t.Errorf("got card %s, want %s", got, want)
	}
	if got := lastAnswer(card, selectHCA); got != "6283" {
		t.Errorf("SELECT gives %s, want 6283", got)
	}
}
