package virtual

import (
	"encoding/binary"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
)

// The file control parameters (gemSpec_COS N013.900 to N014.700).
const (
	tagFCP         = 0x62
	tagSize        = 0x80
	tagDescriptor  = 0x82
	tagFID         = 0x83
	tagName        = 0x84
	tagSFI         = 0x88
	tagLifeCycle   = 0x8A
	tagFileProfile = 0x8F
	tagLogicalEnd  = 0xC5

	descriptorFolder = 0x78
	recordCoding     = 0x41
	recordLifeCycle  = 0x01 // the profile of a file whose records can be deactivated
	activated        = 0x05
	deactivated      = 0x04
	fidMF            = 0x3F00
)

var descriptors = [...]byte{
	layout.Transparent: 0x41, layout.LinearFixed: 0x42, layout.LinearVariable: 0x44, layout.Cyclic: 0x46,
}

// fcp describes what is selected, in the order of gematik's recorded card, and
// without that card's own coding of the access rules. The life cycle is the
// object's own, so only DF.HCA shows the lock.
func (c *Card) fcp() []byte {
	if c.file != nil {
		return fileFCP(*c.file, c.content.Files[c.file.Name])
	}
	lifeCycle := byte(activated)
	if c.folder == layout.DFHCA && c.content.Locked || slices.Contains(c.content.Hidden, c.folder) {
		lifeCycle = deactivated
	}
	return folderFCP(c.folder.AID(), c.folder == layout.MF, lifeCycle)
}

func folderFCP(aid []byte, isMF bool, lifeCycle byte) []byte {
	var fid []byte
	if isMF {
		fid = tlv.Encode(tagFID, word(fidMF))
	}
	return tlv.Encode(tagFCP, tlv.Encode(tagDescriptor, []byte{descriptorFolder}), fid,
		tlv.Encode(tagName, aid), tlv.Encode(tagLifeCycle, []byte{lifeCycle}))
}

func fileFCP(ef layout.EF, file layout.File) []byte {
	var size, records, profile, end []byte
	if ef.Structure == layout.Transparent {
		size = tlv.Encode(tagSize, word(room(ef, file)))
		end = tlv.Encode(tagLogicalEnd, word(len(file.Data)))
	} else {
		records = append(append([]byte{recordCoding}, word(ef.Size)...), byte(ef.Records))
	}
	if ef.Structure == layout.LinearVariable {
		size = tlv.Encode(tagSize, word(ef.Total))
	}
	if ef.Traits&layout.RecordLifeCycle != 0 {
		profile = tlv.Encode(tagFileProfile, []byte{recordLifeCycle})
	}
	return tlv.Encode(tagFCP, size, tlv.Encode(tagDescriptor, []byte{descriptors[ef.Structure]}, records),
		tlv.Encode(tagFID, word(int(ef.FID))), tlv.Encode(tagSFI, []byte{ef.SFI << 3}),
		tlv.Encode(tagLifeCycle, []byte{activated}), profile, end)
}

func word(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
