package reader

import (
	"errors"

	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/ctapi"
)

// Record is a KVK, or a mobile terminal's copy of an eGK.
type Record struct {
	// KVK is nil for an eGK.
	KVK *kvk.Fields
	// Card has an eGK's EF.StatusVD, EF.PD and EF.VD, and nothing else.
	Card layout.Card
	// Stamp is zero in a stationary terminal.
	Stamp Stamp
	// Damage is what is wrong with the record's form or its checksums.
	Damage error
}

// HoldsRecord reports whether c holds a record for [ReadRecord], and not a chip for a session. It is false for nil.
func HoldsRecord(c *ctapi.Card) bool { return c != nil && (c.Mobile || c.Synchronous) }

// ReadRecord reads the record, and leaves it in the terminal.
func ReadRecord(c *ctapi.Card) (Record, error) {
	if c.Synchronous {
		return ReadKVK(c, c.Mobile)
	}
	return readCopy(c)
}

// readCopy sends the commands of Table 1.
func readCopy(c *ctapi.Card) (Record, error) {
	r := Record{Card: layout.Card{Files: map[layout.Name]layout.File{}}}
	if _, err := ask(c, apdu.Select(layout.DFHCA.AID())); errors.Is(err, apdu.FileDeactivated) {
		r.Card.Locked = true
		return r, nil
	} else if err != nil {
		return r, report.Errorf("select %v: %w", layout.DFHCA, err)
	}
	for _, name := range []layout.Name{layout.StatusVD, layout.PD, layout.VD} {
		row, _ := layout.Lookup(layout.G21, name) // every generation has the same identifiers
		data, err := ask(c, apdu.ReadBinary(row.SFI, 0, apdu.WildcardExtended))
		if err != nil {
			return r, report.Errorf("read %s: %w", name, err)
		}
		if name == layout.StatusVD {
			data, r.Stamp, r.Damage = parseStatus(data)
		}
		r.Card.Files[name] = layout.File{Data: data}
	}
	return r, nil
}

// ReadKVK sends the commands of Table 13. Only a mobile terminal adds a stamp.
func ReadKVK(c apdu.Transport, mobile bool) (Record, error) {
	_, err := ask(c, apdu.Command{INS: apdu.InsSelect, P1: 0x04, Data: kvk.AID()})
	if errors.As(err, new(apdu.Status)) && !errors.Is(err, ctapi.ErrLocked) {
		return Record{}, report.Errorf("the card is a memory card that has no KVK application: %w", err)
	}
	if err != nil {
		return Record{}, report.Errorf("select the KVK's application: %w", err)
	}
	data, err := ask(c, apdu.ReadBinary(0, 0, apdu.WildcardShort))
	if err != nil {
		return Record{}, report.Errorf("read the KVK's template: %w", err)
	}
	fields, rest, damage := kvk.Parse(data)
	if !mobile {
		return Record{KVK: &fields, Damage: damage}, nil
	}
	stamp, err := parseTrailer(rest)
	return Record{KVK: &fields, Stamp: stamp, Damage: errors.Join(damage, err)}, nil
}

// ask sends exactly one command, where [apdu.Exchange] might add some that these cards do not know.
func ask(t apdu.Transport, c apdu.Command) ([]byte, error) {
	answer, err := t.Transmit(c.Bytes())
	if err != nil {
		return nil, err
	}
	r, err := apdu.ParseResponse(answer)
	if err == nil && r.Status != apdu.OK && r.Status != apdu.EndOfFileWarning {
		err = r.Status
	}
	return r.Data, err
}
