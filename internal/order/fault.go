package order

import (
	"github.com/tkpers/tkpers/internal/report"
)

// The kinds of fault. Those from Implausible on are only warnings.
const (
	BadSheet       report.FaultKind = "sheet"
	BadColumn      report.FaultKind = "column"
	MissingColumn  report.FaultKind = "missing-column"
	BadSetting     report.FaultKind = "setting"
	MissingSetting report.FaultKind = "missing-setting"
	BadCell        report.FaultKind = "cell"
	BadValue       report.FaultKind = "value"
	MissingValue   report.FaultKind = "missing-value"
	Duplicate      report.FaultKind = "duplicate"
	Exhausted      report.FaultKind = "range"
	TooLarge       report.FaultKind = "too-large"
	BadFile        report.FaultKind = "file"
	Contradiction  report.FaultKind = "category"
	Merged         report.FaultKind = "merged"
	Implausible    report.FaultKind = "implausible"
	Respelled      report.FaultKind = "spelling"
	Assumed        report.FaultKind = "encoding"
	Hidden         report.FaultKind = "hidden"
	Coarse         report.FaultKind = "resolution"
	Overruled      report.FaultKind = "overruled"
	Unused         report.FaultKind = "unused"
)

// ofKind gives a kind to faults of the table's shape.
func ofKind(kind report.FaultKind, faults []report.Fault) []report.Fault {
	for i := range faults {
		faults[i].Kind = kind
	}
	return faults
}

// Findings collects what is wrong with an order. Faults stop a build and
// warnings do not.
type Findings struct {
	Faults   []report.Fault
	Warnings []report.Fault

	// reported holds the columns and settings that need not be reported as missing again.
	reported map[report.Phrase]bool
}

// Add notes faults. A missing column or setting is noted only for the first row
// that needs it, and a setting that was refused does not count as missing too.
func (f *Findings) Add(faults ...report.Fault) {
	for _, fault := range faults {
		missing := fault.Kind == MissingColumn || fault.Kind == MissingSetting
		if missing && f.reported[fault.Column] {
			continue
		}
		if missing || fault.Kind == BadSetting {
			if f.reported == nil {
				f.reported = map[report.Phrase]bool{}
			}
			f.reported[fault.Column] = true
		}
		f.Faults = append(f.Faults, fault)
	}
}

// Warn notes warnings.
func (f *Findings) Warn(warnings ...report.Fault) { f.Warnings = append(f.Warnings, warnings...) }

// Advice that a front end may put into its own words.
const (
	SeeCategories = "choose one from the list of categories"
	SeeRanges     = "choose one of the insurers' ranges"
	FreeKVNRs     = "a category has ten KVNRs in a range: take a further range as the KVNR prefix, release a batch that was never delivered, or state a KVNR"
)

// shownOfKind is how many findings of one kind a person is shown.
const shownOfKind = 20

// Abridge returns the first findings of each kind, and every transliteration.
// It also counts all findings by kind, as "900 value, 3 cell".
func Abridge(all []report.Fault) (first []report.Fault, counts report.Message) {
	var kinds []report.FaultKind
	seen := map[report.FaultKind]int{}
	for _, f := range all {
		if seen[f.Kind] == 0 {
			kinds = append(kinds, f.Kind)
		}
		seen[f.Kind]++
		if seen[f.Kind] <= shownOfKind || f.Kind == Respelled {
			first = append(first, f)
		}
	}
	var parts []report.Message
	for _, kind := range kinds {
		parts = append(parts, report.Msg("%d %s", seen[kind], kind))
	}
	return first, report.List(", ", parts)
}
