package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

var notStored = NotChecked.because("a mobile terminal gives only %s, %s and %s: put the card into a reader", layout.StatusVD, layout.PD, layout.VD)

// Judge examines a card and applies the rules, be it a chip, an image or a mobile terminal's copy.
func (p *Probe) Judge(card reader.Opened, index *batch.Index) (Findings, error) {
	if reader.Serves(card.Terminal) {
		record, err := reader.Read(card.Terminal)
		if err != nil {
			return nil, err
		}
		return p.judgeRecord(record, index)
	}
	evidence, err := p.Examine(card)
	if err != nil {
		return nil, err
	}
	return Card(evidence, index)
}

// judgeRecord applies to a mobile terminal's copy of a card the rules that its three
// files can serve. The others, also those that p or an index ask for, are not checked.
func (p *Probe) judgeRecord(r reader.Record, index *batch.Index) (Findings, error) {
	if r.KVK != nil {
		return nil, report.Errorf("the card is a KVK, and the rules are those of the eGK: 'tkpers read' shows it, and checks its checksum")
	}
	e := Evidence{Card: r.Card}
	if p.Role.Role != nil {
		e.Role = &notStored
	}
	s := decode(p.complete(e))
	s.batch = index
	form := Pass.because("checksum right; read on %s by terminal %s", r.Stamp.Read, r.Stamp.Approval)
	if r.Damage != nil {
		form = Fail.because("%v", r.Damage)
	} else if s.hidden() {
		form = NotChecked.because("%v is locked", layout.DFHCA)
	}
	found := Findings{{mobileRule.Name, mobileRule.Requirement, form}}
	for _, f := range s.judge() {
		// The copy of the GVD can be missing or damaged, but cannot be compared.
		if !servedByCopy(f.Rule) || f.Rule == "gvd-copy" && f.Result == NotChecked {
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
