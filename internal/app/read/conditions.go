package read

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

var (
	errLocked = report.Errorf("DF.HCA is locked, so the insured person's data cannot be read")
	errNoHCA  = report.Errorf("the card has no health application (DF.HCA), so it is not a valid health card")
)

// stopError is a condition under which a reader must not process the VSD.
type stopError struct{ report.Message }

func stopf(format string, args ...any) error { return stopError{report.Msg(format, args...)} }

func hasHCA(card layout.Card) bool {
	return card.Locked || slices.ContainsFunc(layout.Files(layout.G21), func(row layout.EF) bool {
		_, ok := card.Files[row.Name]
		return ok && row.Folder == layout.DFHCA
	})
}

// generation names the card's generation. A version that is unknown, in either file, is a reason to stop (3.3.2).
func generation(card layout.Card) (string, error) {
	unknown := layout.Generation(0).String()
	const stop = "unknown card version %v in %s: this tkpers cannot process the card"
	if card.Generation == layout.G0 {
		return card.Generation.String(), stopError{report.Msg("%w", writer.ErrG0)}
	}
	version, err := objectSystem(card)
	if err == nil && layout.GenerationOf(version) == 0 {
		return unknown, stopf(stop, version, layout.Version)
	}
	var damage error
	if _, ok := card.Files[layout.Version2]; ok {
		var version2 layout.VersionNumber
		if version2, damage = objectSystem2(card); damage == nil && layout.GenerationOf(version2) != layout.G2 {
			return unknown, stopf(stop, version2, layout.Version2)
		}
	}
	if card.Generation == 0 {
		return unknown, errors.Join(damage, err)
	}
	return card.Generation.String(), damage
}

// objectSystem returns the second record of EF.Version.
func objectSystem(card layout.Card) (version layout.VersionNumber, err error) {
	if _, err := card.Data(layout.Version); err != nil {
		return version, err
	}
	records := card.Files[layout.Version].Records
	if len(records) < 2 {
		return version, report.Errorf("%s has no record 2, which holds the card's version", layout.Version)
	}
	if version, err = layout.ParseVersion(records[1]); err != nil {
		return version, report.Errorf("%s, record 2: %w", layout.Version, err)
	}
	return version, nil
}

func objectSystem2(card layout.Card) (layout.VersionNumber, error) {
	data, err := card.Data(layout.Version2)
	if err != nil {
		return layout.VersionNumber{}, err
	}
	return layout.ObjectSystemVersion(data)
}

// status decodes EF.StatusVD, and judges the transaction and the schema (3.3.5).
func status(card layout.Card) (*layout.Status, error) {
	data, err := card.Data(layout.StatusVD)
	if err != nil {
		return nil, err
	}
	var open error
	if len(data) > 0 && data[0] == layout.StatusOpen { // whatever the rest holds
		open = stopf("%s shows an open transaction: a write was cut off, and the data must not be used until the card is written again", layout.StatusVD)
	}
	s, err := layout.ParseStatus(data)
	switch {
	case err != nil:
		return nil, errors.Join(open, report.Errorf("%s: %w", layout.StatusVD, err))
	case s.Schema != layout.VersionNumber{}:
		err = checkSchema(s.Schema, layout.StatusVD)
	}
	return &s, errors.Join(open, err)
}

func checkSchema(v layout.VersionNumber, file layout.Name) error {
	if release := (layout.VersionNumber{Major: v.Major, Minor: v.Minor}); release == vsd.SchemaVersion() || release == vsd.FormerSchemaVersion() {
		return nil
	}
	return stopf("unknown schema version %v in %s: these VSD cannot be processed", v, file)
}
