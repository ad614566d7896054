package file

import (
	"bytes"
	"encoding/binary"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// gdo is EF.GDO.
type gdo struct {
	ICCSN string `json:"iccsn"`
}

func parseGDO(f cardFile, data []byte) (gdo, error) {
	if err := f.checkFull(data); err != nil {
		return gdo{}, err
	}
	n, err := layout.ParseGDO(data)
	if err != nil {
		return gdo{}, alreadyNamed(err)
	}
	return gdo{n.String()}, nil
}

func buildGDO(_ cardFile, g gdo) ([]byte, error) {
	n, err := iccsn.Parse(g.ICCSN)
	if err != nil {
		return nil, report.Errorf("iccsn: %w", err)
	}
	return layout.BuildGDO(n), nil
}

// atr is EF.ATR.
type atr struct {
	Buffers layout.Buffers `json:"buffers"`
	// Coded is the object that states the buffers, where that is not their DER.
	Coded layout.Hex `json:"coded,omitempty"`
	// Rest is what the manufacturer puts after it.
	Rest layout.Hex `json:"rest,omitempty"`
}

func parseATR(_ cardFile, data []byte) (a atr, err error) {
	if a.Buffers, err = layout.ParseATR(data); err != nil {
		return a, alreadyNamed(err)
	}
	first, rest, err := tlv.Next(data)
	a.Rest = rest
	if !bytes.Equal(first.Raw, a.Buffers.Bytes()) {
		a.Coded = first.Raw
	}
	return a, err
}

func buildATR(_ cardFile, a atr) ([]byte, error) {
	coded := []byte(a.Coded)
	if len(coded) == 0 {
		coded = a.Buffers.Bytes()
	}
	stated, err := layout.ParseATR(coded)
	switch {
	case err == nil && stated == a.Buffers:
		return append(bytes.Clone(coded), a.Rest...), nil
	case len(a.Coded) > 0:
		return nil, report.Msg("coded does not state these buffers").Advise("leave it out")
	}
	return nil, report.Errorf("buffers: each size must fit three bytes and not be negative")
}

// version2 is EF.Version2.
type version2 struct {
	Objects []versionObject `json:"objects"`
	padded
}

// A versionObject has a Version if its value is three bytes long, and else a Value.
type versionObject struct {
	Tag     layout.Hex            `json:"tag"`
	Version *layout.VersionNumber `json:"version,omitempty"`
	Value   layout.Hex            `json:"value,omitempty"`
}

const tagVersion2 = 0xEF

func version2Coding(sample layout.File) coding {
	c := typed[version2]{parse: parseVersion2, build: buildVersion2}
	c.sample, _ = parseVersion2(cardFile{}, sample.Data)
	return c
}

func parseVersion2(f cardFile, data []byte) (v version2, err error) {
	outer, objects, err := template(data, tagVersion2)
	for _, o := range objects {
		object := versionObject{Tag: bytes.TrimLeft(binary.BigEndian.AppendUint32(nil, o.Tag), "\x00"), Value: o.Value}
		if b := o.Value; len(b) == 3 {
			object.Version, object.Value = &layout.VersionNumber{Major: int(b[0]), Minor: int(b[1]), Patch: int(b[2])}, nil
		}
		v.Objects = append(v.Objects, object)
	}
	v.padded = paddingOf(f, data, len(outer.Raw))
	return v, err
}

func buildVersion2(f cardFile, v version2) ([]byte, error) {
	var objects [][]byte
	for i, o := range v.Objects {
		object, err := o.bytes()
		if err != nil {
			return nil, report.Errorf("object %d: %w", i+1, err)
		}
		objects = append(objects, object)
	}
	return v.fill(f, tlv.Encode(tagVersion2, objects...))
}

func (o versionObject) bytes() ([]byte, error) {
	empty, rest, err := tlv.Next(append(bytes.Clone(o.Tag), 0))
	if err != nil || len(rest) > 0 || len(empty.Value) > 0 || !bytes.Equal(tlv.Encode(empty.Tag), empty.Raw) {
		return nil, report.Errorf(`"%X" is not a tag such as "C1"`, []byte(o.Tag))
	}
	switch v := o.Version; {
	case v == nil:
		return tlv.Encode(empty.Tag, o.Value), nil
	case len(o.Value) > 0:
		return nil, report.Errorf("give version or value, not both")
	case max(v.Major, v.Minor, v.Patch) > 0xFF:
		return nil, report.Errorf("%v does not fit: each part has one byte", v)
	default:
		return tlv.Encode(empty.Tag, []byte{byte(v.Major), byte(v.Minor), byte(v.Patch)}), nil
	}
}

// application is a record of EF.DIR.
type application struct {
	AID layout.Hex `json:"aid"`
	// Rest is the data objects after the identifier.
	Rest layout.Hex `json:"rest,omitempty"`
}

const tagApplication, tagAID = 0x61, 0x4F

func parseDIR(_ cardFile, data []byte) ([]application, error) {
	list := []application{}
	for len(data) > 0 {
		outer, objects, err := template(data, tagApplication)
		if err == nil && (len(objects) == 0 || objects[0].Tag != tagAID) {
			err = report.Errorf("it does not start with an identifier (tag %X)", tagAID)
		}
		if err != nil {
			return nil, report.Errorf("record %d: %w", len(list)+1, err)
		}
		list = append(list, application{objects[0].Value, outer.Value[len(objects[0].Raw):]})
		data = data[len(outer.Raw):]
	}
	return list, nil
}

func buildDIR(f cardFile, list []application) (data []byte, err error) {
	if len(list) > f.Records {
		return nil, report.Errorf("%d records, but there is room for %d", len(list), f.Records)
	}
	for i, a := range list {
		record := tlv.Encode(tagApplication, tlv.Encode(tagAID, a.AID), a.Rest)
		switch _, err := tlv.Split(a.Rest); {
		case len(a.AID) == 0:
			return nil, report.Errorf("record %d: aid is missing", i+1)
		case err != nil:
			return nil, report.Errorf("record %d: rest: %w", i+1, err)
		case len(record) > f.Size:
			return nil, report.Errorf("record %d: %d bytes, but there is room for %d", i+1, len(record), f.Size)
		}
		data = append(data, record...)
	}
	return data, nil
}

// template returns the object with which data start, and those inside it.
func template(data []byte, tag uint32) (outer tlv.Object, objects []tlv.Object, err error) {
	if outer, _, err = tlv.Next(data); err != nil {
		return outer, nil, err
	}
	if outer.Tag != tag {
		return outer, nil, report.Errorf("the tag is %02X, not %02X", outer.Tag, tag)
	}
	objects, err = tlv.Split(outer.Value)
	return outer, objects, err
}
