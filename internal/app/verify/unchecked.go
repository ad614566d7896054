package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// unchecked names what the verdict on a set does not cover. The reports are in the order of d.cards.
func (d *delivery) unchecked(cards []CardReport) []report.Message {
	var revoked, rules []string
	var locked []report.Message
	for i, c := range d.cards {
		open := cards[i].Findings.rules(report.NotChecked)
		if rule := c.certificateRule(); rule != nil && rule.Revoked && c.Answers == nil {
			revoked = append(revoked, c.code())
			open = slices.DeleteFunc(open, func(name string) bool { return name == certificateRuleName })
		}
		switch {
		case !c.hidden():
			rules = append(rules, open...)
		case c.category != nil:
			locked = append(locked, report.Msg("%s", c.code()))
		default:
			locked = append(locked, c.source)
		}
	}
	all := []report.Message{}
	if revoked != nil {
		all = append(all, report.Msg("the revocation of %s", eachOnce(revoked)))
	}
	if locked != nil {
		all = append(all, report.Msg("the data of locked cards (%s)", report.List(", ", locked)))
	}
	if virtual := d.gaps().virtual; virtual != nil {
		all = append(all, report.Msg("the virtual categories %s", eachOnce(virtual)))
	}
	if d.list != nil && d.list.Uncompared() != nil {
		all = append(all, report.Msg("in the delivery list, %s", report.List(", ", d.list.Uncompared())))
	}
	if rules != nil {
		all = append(all, report.Msg("on some or all cards, %s", inWords(rules)))
	}
	return all
}

func eachOnce(names []string) report.Message {
	return report.List(", ", slices.Compact(slices.Sorted(slices.Values(names))))
}
