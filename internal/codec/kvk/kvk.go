// Package kvk decodes the template of the Krankenversichertenkarte, the memory
// card that came before the eGK.
package kvk

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// AID returns the name of the KVK's application (gemLF_Impl_eGK Table 13).
func AID() []byte { return []byte{0xD2, 0x76, 0x00, 0x00, 0x01, 0x01} }

// The tags are those of the KBV's Merkblatt Krankenversichertenkarte 2.05, Table 1.
const tagTemplate, tagChecksum = 0x60, 0x8E

var names = map[uint32]string{
	0x80: "Krankenkassenname",
	0x81: "Krankenkassennummer",
	0x8F: "VKNR",
	0x82: "Versichertennummer",
	0x83: "Versichertenstatus",
	0x90: "Statusergaenzung",
	0x84: "Titel",
	0x85: "Vorname",
	0x86: "Namenszusatz",
	0x87: "Familienname",
	0x88: "Geburtsdatum",
	0x89: "Strasse",
	0x8A: "Wohnsitzlaendercode",
	0x8B: "Postleitzahl",
	0x8C: "Ort",
	0x8D: "Gueltigkeitsdatum",
}

// Some terminals give the whole memory: an ATR that starts with one of these
// protocol bytes, and a directory, before the template.
const protocols, headerSize = "\x82\x92\xA2", 30

// Field is one value of the template.
type Field struct{ Name, Value string }

// Fields are in the card's order. As JSON they are one object.
type Fields []Field

// MarshalJSON keeps the order.
func (fs Fields) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, f := range fs {
		value, err := json.Marshal(f.Value)
		if err != nil {
			return nil, err
		}
		members = append(members, fmt.Appendf(nil, "%q:%s", f.Name, value))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// Parse decodes a template and checks its checksum. With an error it still
// returns the fields that it could read. The rest is what follows the checksum,
// in the template or behind it: a filler, or what a mobile terminal has added.
func Parse(data []byte) (fields Fields, rest []byte, err error) {
	if len(data) > headerSize && slices.Contains([]byte(protocols), data[0]) {
		data = data[headerSize:]
	}
	if len(data) == 0 || data[0] != tagTemplate {
		return nil, nil, report.Errorf("the KVK's data do not start with the template's tag %02X", tagTemplate)
	}
	template, behind, err := tlv.Next(data)
	if err != nil {
		return nil, nil, report.Errorf("the KVK's template: %w", err)
	}
	var faults []error
	for rest = template.Value; len(rest) > 0; {
		var o tlv.Object
		if o, rest, err = tlv.Next(rest); err != nil {
			return fields, nil, errors.Join(append(faults, report.Errorf("the KVK's template: %w", err))...)
		}
		if o.Tag == tagChecksum {
			summed := template.Raw
			if len(rest) > 0 { // the terminal has added to the template, and so changed its length
				summed = tlv.Encode(tagTemplate, template.Value[:len(template.Value)-len(rest)])
			}
			return fields, slices.Concat(rest, behind), errors.Join(append(faults, CheckSum("the KVK's template", summed, o))...)
		}
		name := cmp.Or(names[o.Tag], fmt.Sprintf("Tag %02X", o.Tag))
		if slices.ContainsFunc(fields, func(f Field) bool { return f.Name == name }) {
			faults = append(faults, report.Errorf("the KVK's template has %s twice", name))
			continue
		}
		value, ok := decode(o.Value)
		if !ok {
			faults = append(faults, report.Errorf("the KVK's %s has bytes outside DIN 66003: %X", name, o.Value))
		}
		fields = append(fields, Field{name, value})
	}
	return fields, behind, errors.Join(append(faults, report.Errorf("the KVK's template has no checksum (tag %02X)", tagChecksum))...)
}

// CheckSum checks the XOR checksum that the KVK and mobile terminals share: the
// bytes of summed, which include the whole checksum object, must cancel out.
func CheckSum(of string, summed []byte, checksum tlv.Object) error {
	if len(checksum.Value) != 1 {
		return report.Errorf("the checksum of %s has %d bytes, not 1", report.Phrase(of), len(checksum.Value))
	}
	stated := checksum.Value[0]
	computed := stated
	for _, b := range summed {
		computed ^= b
	}
	if computed != stated {
		return report.Errorf("the checksum of %s is %02X, and its data give %02X: they are damaged", report.Phrase(of), stated, computed)
	}
	return nil
}
