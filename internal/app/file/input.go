package file

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// inputLimit leaves room for the two largest documents of EF.VD, escaped as JSON.
const inputLimit = 16 * gzipdoc.UnpackLimit

// readInput returns all of r, unless that is far too much for a card file.
func readInput(r io.Reader) ([]byte, error) {
	input, err := io.ReadAll(io.LimitReader(r, inputLimit+1))
	if len(input) > inputLimit {
		return nil, report.Errorf("the input has more than %d MiB, which no card file needs", inputLimit>>20)
	}
	return input, err
}

// parseHex reads hexadecimal digits, and ignores white space between them.
func parseHex(text []byte) ([]byte, error) {
	data, err := hex.AppendDecode(nil, bytes.Join(bytes.Fields(textfile.Decode(text)), nil))
	if bad, ok := errors.AsType[hex.InvalidByteError](err); ok {
		return nil, report.Errorf("the input is not hexadecimal: it has %q where byte %d should be", string([]byte{byte(bad)}), len(data))
	}
	if err != nil {
		return nil, report.Errorf("the input has an odd number of hexadecimal digits")
	}
	return data, nil
}
