package tkpers

import (
	"context"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// ReadOptions say how to read a card. The zero value reads what anyone may.
type ReadOptions struct {
	// PIN opens EF.GVD. It is tried once, and never as the card's last try.
	PIN string
	// PKI is the folder of the test PKI whose physician reads NFD and DPE.
	PKI string
	// MaxAPDU is the longest command or answer that the reader carries. 0 is no limit.
	MaxAPDU int
	// CAN is the number of six digits on the card, which opens it in a contactless reader.
	CAN string
}

// Content is what a card holds.
type Content struct {
	ICCSN iccsn.ICCSN
	// Generation is a name such as "g2.1", or "kvk".
	Generation string
	// Locked is true while the health application is deactivated.
	Locked bool
	VSD    vsd.Data
	// NFD and DPE are the documents as XML text. They are empty if the card has none, or without a PKI.
	NFD, DPE string
	// Emergency and Declarations are the same documents, parsed as far as they can be, or nil.
	Emergency    *nfdm.Emergency
	Declarations *nfdm.Declarations
	// Findings say why the data must not be used, such as an open transaction. Notes are not faults.
	Findings, Notes []string
}

// Read reads a card, and changes nothing. What is wrong with the card is among
// the findings. The error is for a card that is lost or is not a health card.
func Read(ctx context.Context, card apdu.Transport, o ReadOptions) (Content, error) {
	if card == nil {
		return Content{}, errNoCard
	}
	options := read.Options{From: source(card, o.MaxAPDU, o.CAN), All: o.PKI != "", AskPIN: o.PIN != "", Role: role.Options{PKI: o.PKI}}
	held, err := read.Run(ctx, options, report.UI{OnQuestion: report.SecretAnswer(o.PIN)})
	if err != nil {
		return Content{}, worded(err)
	}
	c := Content{
		ICCSN: held.ICCSN, Generation: held.Generation, Locked: held.Locked, VSD: held.VSD,
		Emergency: held.Emergency, Declarations: held.Declarations,
		Findings: texts(held.Findings), Notes: texts(held.Notes),
	}
	for _, file := range held.Files {
		switch file.Name {
		case layout.NFD:
			c.NFD = file.XML
		case layout.DPE:
			c.DPE = file.XML
		}
	}
	return c, nil
}

func source(card apdu.Transport, maxAPDU int, can string) reader.Source {
	return reader.Source{Transport: card, CAN: reader.CANs{Given: can}, Options: writer.Options{MaxAPDU: maxAPDU}}
}
