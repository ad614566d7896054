package keys

import (
	"encoding/hex"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
)

// iccsnField names the card in a CSV header and in JSON.
const iccsnField = "iccsn"

// CSVHeader returns the first line of keys.csv, with its newline.
func CSVHeader() string {
	header := iccsnField
	for _, name := range kdf.Names() {
		header += "," + name.String()
	}
	return header + "\n"
}

// AppendCSV appends one card's line of keys.csv to dst. A key that keys does
// not hold leaves its field empty.
func AppendCSV(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	return Style{}.appendCSV(dst, n, keys)
}

func (s Style) appendCSV(dst []byte, n iccsn.ICCSN, keys *kdf.Keys) []byte {
	dst = hex.AppendEncode(dst, n[:])
	for _, name := range kdf.Names() {
		dst = s.appendValue(append(dst, ','), keys, name)
	}
	return append(dst, '\n')
}

func appendUpperHex(dst, data []byte) []byte {
	for _, b := range data {
		dst = append(dst, hexDigits[b>>4], hexDigits[b&0x0F])
	}
	return dst
}
