package layout_test

import (
	"bytes"
	"regexp"
	"testing"
	"time"

	"github.com/tkpers/tkpers/layout"
)

var finding = regexp.MustCompile(`^(EF\.\w+, )?offset \d+: \PC+$`)

// FuzzSmallFiles gives the bytes to each parser. What one accepts must come
// back from its encoder, and what it refuses must be named by its offset.
func FuzzSmallFiles(f *testing.F) {
	f.Add([]byte("\x5A\x0A\x80\x27\x68\x83\x11\x00\x00\x00\x00\x01\x00\x00"))
	f.Add(layout.DefaultBuffers(layout.G21).Bytes())
	f.Add(layout.VersionFiles(layout.G21)[layout.Version2].Data)
	f.Add(layout.VersionNumber{Major: 4}.Bytes())
	f.Add(layout.Status{Time: time.Date(2025, 4, 7, 10, 1, 58, 0, time.UTC)}.Bytes())
	f.Add(layout.Status{}.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		accepted := func(err error) bool {
			if err != nil && !finding.MatchString(err.Error()) {
				t.Errorf("no offset, or a control character: %q", err)
			}
			return err == nil
		}
		if n, err := layout.ParseGDO(data); accepted(err) && !bytes.HasPrefix(data, layout.BuildGDO(n)) {
			t.Errorf("%X is not the ICCSN %v", data, n)
		}
		if s, err := layout.ParseStatus(data); accepted(err) && !bytes.HasPrefix(data, s.Bytes()) {
			t.Errorf("%X is not the status %+v", data, s)
		}
		if v, err := layout.ParseVersion(data); err == nil && !bytes.Equal(data, v.Bytes()) {
			t.Errorf("%X is not the version %v", data, v)
		}
		if v, err := layout.ObjectSystemVersion(data); accepted(err) &&
			!bytes.Contains(data, []byte{byte(v.Major), byte(v.Minor), byte(v.Patch)}) {
			t.Errorf("%X does not hold the version %v", data, v)
		}
		if buffers, err := layout.ParseATR(data); accepted(err) {
			if back, err := layout.ParseATR(buffers.Bytes()); err != nil || back != buffers {
				t.Errorf("%+v became %+v, %v", buffers, back, err)
			}
		}
	})
}
