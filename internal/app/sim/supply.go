package sim

import (
	"bytes"
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A Piece is a chip with what is printed on its card.
type Piece struct {
	// Chip is a [virtual.Card] or a [virtual.HBA].
	Chip  virtual.Chip
	ICCSN iccsn.ICCSN
	// SMCB is true if the HBA stands for an institution's card.
	SMCB bool
}

// A Supply makes cards on demand: any of a batch, and those of images. Each eGK
// starts in the state that the options ask for.
type Supply struct {
	options Options
	ui      report.UI
	anchors []anchor
	// keyring and index are nil without a batch.
	keyring *batch.Keyring
	index   *batch.Index
}

// NewSupply opens the options' batch, if they have one. They name no single card.
func NewSupply(o Options, ui report.UI) (*Supply, error) {
	if o.ICCSN != "" || o.Image != "" || o.State != "" || o.Blank || o.HBA || o.PKI != "" {
		return nil, report.Usagef("a terminal starts empty, and gets its cards by request: leave out %v",
			report.List(", ", []report.Phrase{option.ICCSN, option.Image, option.State, option.Blank, option.HBA, option.PKI}))
	}
	if err := o.checkKind(); err != nil {
		return nil, err
	}
	anchors, err := readAnchors(o.Anchors, ui)
	if err != nil {
		return nil, err
	}
	s := &Supply{options: o, ui: ui, anchors: anchors}
	if o.Batch == "" {
		return s, nil
	}
	if s.keyring, s.index, err = openBatch(o.Batch, o.Keys); err != nil {
		return nil, err
	}
	if o.Contactless {
		if err := checkContactless(s.keyring.Batch.Settings.Generation); err != nil {
			return nil, err
		}
	}
	return s, s.keyring.CheckDamage()
}

// Resolve returns the ICCSN of the batch's card with a name, as [batch.Index.Resolve] does.
func (s *Supply) Resolve(name batch.CardName) (iccsn.ICCSN, error) {
	if s.index == nil {
		return iccsn.ICCSN{}, report.Msg("the terminal was started without a batch").Advise("send a card image")
	}
	return s.index.Resolve(name)
}

// OfBatch makes a card that [Supply.Resolve] has found.
func (s *Supply) OfBatch(n iccsn.ICCSN) (Piece, error) {
	record, err := s.index.Record(n)
	if err != nil {
		return Piece{}, err
	}
	m, err := fromRecord(s.keyring, record)
	if err != nil {
		return Piece{}, err
	}
	return s.piece(m)
}

// OfImage makes the eGK, HBA or SMC-B of an image, which messages call name.
func (s *Supply) OfImage(xml []byte, name string) (Piece, error) {
	img, err := image.Read(bytes.NewReader(xml))
	if errors.Is(err, image.ErrNotEGK) {
		return hbaOfImage(bytes.NewReader(xml), name, s.ui)
	}
	if err != nil {
		return Piece{}, report.Errorf("%s: %w", name, err)
	}
	m, err := imageModel(img, name, s.options.Keys)
	if err != nil {
		return Piece{}, err
	}
	return s.piece(m)
}

func (s *Supply) piece(m *Model) (Piece, error) {
	card, err := s.options.finish(m, s.anchors, s.ui)
	if err != nil {
		return Piece{}, err
	}
	return Piece{Chip: card, ICCSN: numberOf(card)}, nil
}
