package read

import (
	"errors"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// generationKVK stands in the place of the generation for a Krankenversichertenkarte.
const generationKVK = "kvk"

// nameForerunner names a forerunner of the eGK, at which a reader stops (3.3.2).
// It returns any other error, and every error when the card is meant for a workbook.
func (j job) nameForerunner(t apdu.Transport, err error) (Card, error) {
	c := Card{Unread: layout.VSDFiles(), Forerunner: true}
	switch {
	case j.Workbook != "":
		return Card{}, err
	case errors.Is(err, writer.ErrKVK):
		c.Generation = generationKVK
	case errors.Is(err, writer.ErrG0):
		c.Generation = layout.G0.String()
	default:
		return Card{}, err
	}
	c.addFinding(err)
	if c.Generation == generationKVK {
		r, err := reader.ReadKVK(t, false)
		if err != nil {
			c.addNote(report.Of(err))
		}
		c.KVK = r.KVK
		c.addFinding(r.Damage)
	}
	return c, nil
}

// roleObstacle says why a card is shown no role, or nothing if it may be.
func roleObstacle(s *writer.Session) report.Message {
	switch {
	case s.Generation().Old():
		return report.Msg("the role was not presented, since a card of %v cannot check its certificates", s.Generation())
	case !s.ICCSN().IsTest():
		return report.Msg("the role was not presented, since %v is not a test card, and a CV certificate can move a card's date for good", s.ICCSN())
	}
	return report.Message{}
}

func (j job) readChip(from reader.Opened) (Card, error) {
	s, err := from.Options.Inspect(from.Transport)
	if err != nil {
		return j.nameForerunner(from.Transport, err)
	}
	if err := j.admit(s.ICCSN()); err != nil {
		return Card{}, err
	}
	var pinErr error
	if j.pin != "" {
		pinErr = s.VerifyPIN(layout.MRPINHome, j.pin)
	}
	var roleErr error
	obstacle := roleObstacle(s)
	withRole := j.role != nil && obstacle.IsZero()
	if withRole {
		if roleErr = s.AuthenticateRole(j.role); writer.Lost(roleErr) {
			return Card{}, errors.Join(pinErr, roleErr)
		}
	}
	card, err := s.ReadVSDIf(j.mayReadVSD)
	if err == nil && j.All {
		card, err = s.ReadAll()
	} else if err == nil && j.Workbook != "" && withRole {
		card, err = s.ReadFiles(layout.StatusNFD, layout.NFD, layout.StatusDPE, layout.DPE)
	}
	if err != nil {
		return Card{}, errors.Join(pinErr, err)
	}
	c := j.decode(card)
	c.addFinding(roleErr)
	if j.role != nil && !withRole {
		c.addNote(obstacle)
	}
	if errors.Is(pinErr, writer.ErrPINNotNeeded) {
		c.addNote(report.Msg("%v, so it was not sent", pinErr))
	} else {
		c.addFinding(pinErr)
	}
	return c, nil
}
