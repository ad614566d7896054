package read

import (
	"errors"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// profileOf returns a card's NFD and DPE as a profile, and warnings of what that lacks.
func profileOf(card *Card) (p profile.Profile, warnings []report.Message) {
	p.Name = order.ProfileName(card.ICCSN.String())
	if card.Locked {
		return p, nil
	}
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		file, read := card.stored.Files[kind.File()]
		if !read {
			continue
		}
		if errors.Is(file.Err, apdu.FileDeactivated) {
			warnings = append(warnings, report.Msg("the %v is not in the workbook, since the card did not give it: %s", kind, file.Cause()))
			continue
		}
		if writer.Protected(file) {
			warnings = append(warnings, report.Msg("the %v is not in the workbook, since the card did not give it: %s", kind, file.Cause()).
				Advise("give %s, or %s with a physician's card", option.PKI, option.HBA))
			continue
		}
		warnings = append(warnings, takeDocument(&p, kind, card)...)
	}
	return p, warnings
}

// tellGaps gives the warnings of a profile, and says if a chip was not asked for its documents.
func (j job) tellGaps(ui report.UI, card *Card, warnings []report.Message) {
	for _, warning := range warnings {
		ui.Warn(warning)
	}
	isChip := j.From.Image == "" && card.Terminal == nil
	if isChip && j.role == nil && !j.All && !card.stored.Generation.Old() {
		ui.Notice(report.Msg("NFD and DPE were not read, since that takes %s or %s.", option.PKI, option.HBA))
	}
}

// takeDocument takes what can be read of an invalid document too, for the user to mend.
func takeDocument(p *profile.Profile, kind nfdm.Kind, card *Card) (warnings []report.Message) {
	xml, err := nfdm.Parse(kind, card.stored)
	if errors.Is(err, nfdm.ErrEmpty) {
		return nil
	}
	if err == nil {
		_, err = nfdm.Inspect(kind, xml)
	}
	if err != nil {
		return []report.Message{report.Msg("the %v is not in the workbook, since it cannot be read: %w", kind, err)}
	}
	for _, fault := range split(p.SetDocument(kind, xml)) {
		warnings = append(warnings, report.Msg("the card's %v is invalid, so its profile will not build it as it is: %w", kind, fault))
	}
	back, err := order.ThroughCells(p)
	if err != nil {
		p.Drop(kind)
		return []report.Message{report.Msg("the %v is not in the workbook, which cannot hold it: %w", kind, err)}
	}
	if warnings != nil {
		return warnings
	}
	return order.Unheld(kind, xml, back, &card.VSD)
}
