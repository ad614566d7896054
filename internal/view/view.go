// Package view decodes what was read from a card for showing.
package view

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Card is all that could be decoded of a card, and what could not.
type Card struct {
	ICCSN      iccsn.ICCSN       `json:"iccsn,omitzero"`
	Generation layout.Generation `json:"generation"`
	Locked     bool              `json:"hca_locked"`
	Status     *layout.Status    `json:"status,omitempty"`
	VSD        vsd.Data          `json:"vsd,omitzero"`
	// Findings say why the data must not be used.
	Findings []string `json:"findings,omitempty"`
}

// Of decodes a card.
func Of(card layout.Card) Card {
	v := Card{Generation: card.Generation, Locked: card.Locked}
	var err error
	v.ICCSN, err = card.ICCSN()
	v.note(err)
	if card.Locked {
		v.note(errors.New("DF.HCA is locked, so the insured person's data cannot be read"))
		return v
	}
	v.note(v.readStatus(card))
	v.VSD, err = vsd.Parse(card)
	v.note(err)
	return v
}

func (v *Card) readStatus(card layout.Card) error {
	data, err := card.Data(layout.StatusVD)
	if err != nil {
		return err
	}
	status, err := layout.ParseStatus(data)
	if err != nil {
		return fmt.Errorf("%s: %w", layout.StatusVD, err)
	}
	if v.Status = &status; status.Open {
		return fmt.Errorf("%s shows an open transaction: a write was cut off, and the data must not be used", layout.StatusVD)
	}
	return nil
}

func (v *Card) note(err error) {
	if err != nil {
		v.Findings = append(v.Findings, strings.Split(err.Error(), "\n")...)
	}
}

type field [2]string

func (f field) Cells() []string { return f[:] }

// Write prints the card: as JSON one object, and otherwise one field a row.
func (v *Card) Write(w io.Writer, format report.Format) error {
	if format == report.JSON {
		return report.WriteJSON(w, v)
	}
	lock := "unlocked"
	if v.Locked {
		lock = "locked"
	}
	fields := []field{{"ICCSN", v.ICCSN.String()}, {"Generation", v.Generation.String()}, {"DF.HCA", lock}}
	if s := v.Status; s != nil {
		state := "consistent"
		if s.Open {
			state = "open transaction"
		}
		fields = append(fields, field{"Status", state}, field{"Written", s.Time.Format(time.RFC3339)}, field{"Schema", s.Schema.String()})
	}
	for _, e := range vsd.Elements() {
		if value := v.VSD.Get(e); value != "" {
			fields = append(fields, field{e.String(), value})
		}
	}
	for _, finding := range v.Findings {
		fields = append(fields, field{"Finding", finding})
	}
	return report.Write(w, format, []string{"field", "value"}, fields)
}
