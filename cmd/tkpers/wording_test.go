package main

import (
	"os"
	"regexp"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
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
