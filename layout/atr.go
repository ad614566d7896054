package layout

import (
	"bytes"
	"encoding/binary"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// Buffers are the lengths of the largest whole messages that a card takes and
// gives, as EF.ATR states them (gemLF_Impl_eGK 3.3.3).
type Buffers struct {
	Command         int `json:"command"`
	Response        int `json:"response"`
	SecuredCommand  int `json:"secured_command"`
	SecuredResponse int `json:"secured_response"`
}

const (
	tagBuffers = 0xE0
	tagInteger = 0x02
)

// DefaultBuffers returns the buffers of gematik's published card of a generation.
func DefaultBuffers(g Generation) Buffers {
	if g.Old() {
		return Buffers{584, 584, 584, 584} // gemLF_Impl_eGK, Annex B1
	}
	if g == G21 {
		return Buffers{2057, 32770, 2057, 2057}
	}
	return Buffers{1033, 32770, 1033, 1033}
}

// AnswerToReset returns the cold ATR of gematik's published card of a generation.
// An older card gets that of G2.
func AnswerToReset(g Generation) []byte {
	if g <= G2 {
		return []byte{0x3B, 0x90, 0x18, 0x81, 0xB1, 0xFE, 0x45, 0x1F, 0x03, 0x1F}
	}
	return []byte{0x3B, 0x90, 0x96, 0x81, 0xB1, 0xFE, 0x45, 0x1F, 0x03, 0x91}
}

// ParseATR reads the buffers at the start of EF.ATR, and ignores what follows.
func ParseATR(data []byte) (Buffers, error) {
	objects, err := template(ATR, data, tagBuffers)
	if err != nil {
		return Buffers{}, err
	}
	var sizes []int
	for _, o := range objects {
		if o.Tag == tagInteger && len(bytes.TrimLeft(o.Value, "\x00")) <= 3 {
			sizes = append(sizes, tlv.Int(o.Value))
		}
	}
	if len(sizes) != 4 {
		return Buffers{}, report.Errorf("%s, offset 0: %d buffer sizes, not 4", ATR, len(sizes))
	}
	return Buffers{sizes[0], sizes[1], sizes[2], sizes[3]}, nil
}

// Bytes returns an EF.ATR that states b and nothing else.
func (b Buffers) Bytes() []byte {
	var integers [][]byte
	for _, size := range [...]int{b.Command, b.Response, b.SecuredCommand, b.SecuredResponse} {
		value := binary.BigEndian.AppendUint32(nil, uint32(size))
		for len(value) > 1 && value[0] == 0 && value[1] < 0x80 {
			value = value[1:]
		}
		integers = append(integers, tlv.Encode(tagInteger, value))
	}
	return tlv.Encode(tagBuffers, integers...)
}
