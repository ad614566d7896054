package keys

import (
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
)

// Masters are an issuer's own master keys. A nil *Masters stands for the published ones.
//
// No error of this file quotes its input, since any part of that may be a key.
type Masters struct {
	origin string
	// keys has the master key of each card key that has one of its own; common is that of the rest.
	keys   map[kdf.Name][]byte
	common []byte
}

// commonName is the master key of all card keys (gemSpec_TK_FD 4.2.1).
const commonName = "MK"

// masterName returns the name of a card key's own master key, such as MK.CMS.AES128.ENC.
func masterName(name kdf.Name) string { return commonName + strings.TrimPrefix(name.String(), "SK") }

// maxFileSize is far more than eight keys and their comments need.
const maxFileSize = 64 << 10

// LoadMasters reads a file of master keys. If there is none, the error names
// the option namedBy and not the path, which may be a key that was put there by mistake.
func LoadMasters(path string, namedBy report.Phrase) (*Masters, error) {
	f, err := os.Open(path)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, report.Errorf("cannot open the file that %s names: %w. It takes a path, never a key", namedBy, pathErr.Err)
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, report.Errorf("%s is not a file of master keys: it has more than %d bytes", path, maxFileSize)
	}
	return ParseMasters(string(textfile.Decode(text)), path)
}

// ParseMasters reads entries NAME = HEX, which line ends or semicolons separate.
// Messages name origin as the place of the text.
func ParseMasters(text, origin string) (*Masters, error) {
	m := &Masters{origin: origin, keys: map[kdf.Name][]byte{}}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		for entry := range strings.SplitSeq(line, ";") {
			if err := m.add(entry); err != nil {
				return nil, report.Errorf("%s, line %d: %w", origin, i+1, err)
			}
		}
	}
	if m.common == nil && len(m.keys) == 0 {
		return nil, report.Msg("%s holds no master key", origin).Advise("write lines such as %s = HEX", commonName)
	}
	for _, name := range kdf.Names() {
		if m.of(name) == nil {
			return nil, report.Msg("%s lacks %s", origin, masterName(name)).Advise("give all eight master keys, or %s for the rest", commonName)
		}
	}
	return m, nil
}

// decoration is what the specification sets around and between hex digits.
var decoration = regexp.MustCompile(`[\s\x{A0}'"´‘’]`)

func (m *Masters) add(entry string) error {
	entry = decoration.ReplaceAllString(entry, "")
	if entry == "" {
		return nil
	}
	label, digits, named := strings.Cut(entry, "=")
	if !named {
		label, digits = commonName, entry
	}
	key, err := hex.DecodeString(digits)
	if err != nil || len(key) != 16 && len(key) != 32 {
		return report.Errorf("write a master key as %s = HEX, with 32 or 64 hex digits", commonName)
	}
	if strings.EqualFold(label, commonName) {
		if m.common != nil {
			return report.Errorf("%s is given twice", commonName)
		}
		m.common = key
		return nil
	}
	for _, name := range kdf.Names() {
		if strings.EqualFold(label, masterName(name)) {
			if m.keys[name] != nil {
				return report.Errorf("%s is given twice", masterName(name))
			}
			m.keys[name] = key
			return nil
		}
	}
	return report.Errorf("a master key is named %s, or after its card key, such as %s; a list of card keys belongs to %s",
		commonName, masterName(kdf.CMS128.ENC()), option.Keys)
}

func (m *Masters) of(name kdf.Name) []byte {
	if key, ok := m.keys[name]; ok {
		return key
	}
	return m.common
}

// Tell says where the keys come from, and shows none.
func (m *Masters) Tell() report.Message {
	if m == nil {
		return report.Msg("the published test master keys")
	}
	return report.Msg("the master keys in %s", m.origin)
}

// String keeps the keys out of what package fmt prints.
func (m *Masters) String() string { return m.Tell().String() }

// Deriver returns the deriver of a variant, unless that needs keys of other lengths.
func (m *Masters) Deriver(v kdf.Variant) (*kdf.Deriver, error) {
	if m == nil {
		return kdf.New(v), nil
	}
	d, err := kdf.NewWithMasters(v, m.of)
	if err != nil {
		return nil, report.Errorf("%v do not fit: %w", m, err)
	}
	return d, nil
}

// Derivers returns a deriver for each variant that the keys' lengths fit, and fails if none does.
func (m *Masters) Derivers() ([]*kdf.Deriver, error) {
	var derivers []*kdf.Deriver
	var misfits []error
	for _, v := range kdf.Variants() {
		if d, err := m.Deriver(v); err != nil {
			misfits = append(misfits, err)
		} else {
			derivers = append(derivers, d)
		}
	}
	if len(derivers) == 0 {
		return nil, errors.Join(misfits...)
	}
	return derivers, nil
}
