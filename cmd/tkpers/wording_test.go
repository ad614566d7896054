package main

import (
	"os"
	"regexp"
	"testing"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
)

func TestEachOptionHasAFlag(t *testing.T) {
	source, err := os.ReadFile("../../internal/report/option/option.go")
	if err != nil {
		t.Fatal(err)
	}
	options := regexp.MustCompile(`(\w+) +report.Phrase = "(.*)"`).FindAllStringSubmatch(string(source), -1)
	if len(options) != len(flagNames) {
		t.Errorf("got %d options, want one for each of the %d flags", len(options), len(flagNames))
	}
	for _, o := range options {
		if flagNames[report.Phrase(o[2])] == "" {
			t.Errorf("option.%s has no flag", o[1])
		}
	}
}

func TestEachRuleHasAGermanName(t *testing.T) {
	catalogue := german.Phrases()
	for _, rule := range verify.Rules() {
		if term := (report.Term{Column: "rule", Value: rule.Name}); catalogue[term.Phrase()] == "" {
			t.Errorf("the catalogue lacks %q", term.Phrase())
		}
	}
}
