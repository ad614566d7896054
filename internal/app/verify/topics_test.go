package verify

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
	"github.com/tkpers/tkpers/layout/vsd"
)

func TestEveryCardRuleHasATopic(t *testing.T) {
	for _, r := range cardRules {
		if topics[r.name] == "" {
			t.Errorf("the rule %s has no topic", r.name)
		}
	}
}

func TestEverySetRuleHasATopic(t *testing.T) {
	for _, r := range setRules {
		if setTopics[r.name] == "" {
			t.Errorf("the rule %s has no topic", r.name)
		}
	}
}

func TestAPaperSaysInWordsWhatWasNotChecked(t *testing.T) {
	open := must(judgeCard(evidence{Card: sound()}, nil)).openByReason()
	text := report.List("\n", open).In(german.Wording()).Cause()
	if !strings.HasPrefix(text, "die Schlüssel der Karte (") || !strings.Contains(text, "\ndie PIN (") || strings.Contains(text, "[") {
		t.Error(text)
	}
}

func TestAWrongValueIsExplainedInGerman(t *testing.T) {
	outcome := checkValues(decode(evidence{Card: changed(vsd.PLZ, "123")}))
	if text := outcome.Detail.In(german.Wording()).Cause(); !strings.Contains(text, "fünf") {
		t.Error(text)
	}
}

func TestARecordIsNotAskedForItsChipsVersion(t *testing.T) {
	for _, f := range decode(evidence{Card: sound(), OnlyRecord: true}).judge() {
		if f.Rule == "card-version" {
			t.Error(f)
		}
	}
}

func TestAFaultyCardCountsAmongThoseWithoutCertificates(t *testing.T) {
	lacking := Finding{Outcome: Outcome{Result: report.Incomplete}}
	r := Report{Cards: []CardReport{
		{Result: report.Incomplete, Findings: Findings{lacking}},
		{Result: report.Fail, Findings: Findings{lacking, {Outcome: Outcome{Result: report.Fail}}}},
	}}
	wantIn(t, r.Summary().String(), "1 faulty", "missing on 2 cards")
}
