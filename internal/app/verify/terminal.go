package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

var notStored = notChecked("a mobile terminal gives only %s, %s and %s", layout.StatusVD, layout.PD, layout.VD).advise("put the card into a reader")

// judgeRecord applies to a mobile terminal's copy of a card the rules that its three
// files can serve. The others, also those that were asked for, are not checked.
func (p *probe) judgeRecord(r reader.Record) (Findings, error) {
	if r.KVK != nil {
		return nil, report.Msg("the card is a KVK, and the rules are those of the eGK").Advise(ReadKVK)
	}
	e := evidence{Card: r.Card}
	if p.Role.Role != nil {
		e.Role = notStored
	}
	if p.MayTryPUK != nil {
		e.PUK = notStored
	}
	if p.CAN != "" {
		e.CAN = notStored
	}
	s := decode(p.complete(e))
	s.batch = p.index
	form := pass("checksum right; read on %s by terminal %s", r.Stamp.Read, r.Stamp.Approval)
	if r.Damage != nil {
		form = fail("%v", r.Damage)
	} else if s.hidden() {
		form = notChecked("%v is locked", layout.DFHCA)
	}
	found := Findings{{mobileRule.Name, mobileRule.Requirement, form}}
	for _, f := range s.judge() {
		// The copy of the GVD can be missing or damaged, but cannot be compared.
		if !servedByCopy(f.Rule) || f.Rule == "gvd-copy" && f.Result == report.NotChecked {
			f.Outcome = notStored
		}
		found = append(found, f)
	}
	return found, nil
}

// servedByCopy is true of the rules on the VSD. Those that also need a certificate or a set do not apply.
func servedByCopy(name string) bool {
	return slices.ContainsFunc(cardRules, func(r cardRule) bool { return r.name == name && r.needs&needsVSD != 0 })
}
