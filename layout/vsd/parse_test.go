package vsd

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/container"
	"github.com/tkpers/tkpers/layout"
)

func TestParseTakesOtherLayouts(t *testing.T) {
	d := full()
	x := render(&d)
	prefixed := regexp.MustCompile(`<(/?)(\w)`).ReplaceAll(x.pd, []byte("<${1}v:$2"))
	prefixed = bytes.ReplaceAll(bytes.Replace(prefixed, []byte("xmlns="), []byte("xmlns:v="), 1), []byte("><"), []byte(">\n <"))

	// The GVD first, then the VD, with gaps and padding.
	gap := make([]byte, 5)
	protected, general := x.shared.Member(x.gvd, gvd.size), x.shared.Member(x.vd, vd.size)
	file := slices.Concat(make([]byte, 8), gap, protected, gap, general, gap)
	at := 18 + len(protected)
	for i, offset := range []int{at, len(file) - 1, 13, 12 + len(protected)} {
		binary.BigEndian.PutUint16(file[2*i:], uint16(offset))
	}
	back, err := Parse(layout.Card{Files: map[layout.Name]layout.File{
		layout.PD:  {Data: append(container.Pack(prefixed, pd.size), gap...)},
		layout.VD:  {Data: file},
		layout.GVD: {Unreadable: "6982"},
	}})
	if err != nil || back != d {
		t.Errorf("%+v, %v", back, err)
	}
}

func TestParseWithoutGVD(t *testing.T) {
	card := mustBuild(t, full(), Options{NoGVDCopy: true})
	delete(card.Files, layout.GVD)
	if d, err := Parse(card); !errors.Is(err, layout.ErrAbsent) || d.WOP != "01" || d.DMP != "" {
		t.Errorf("%+v, %v", d, err)
	}
}

func TestParseNamesFaultsAndKeepsTheRest(t *testing.T) {
	d := full()
	edited := func(old, text string) []byte {
		return container.Pack(bytes.ReplaceAll(pd.render(nil, &d), []byte(old), []byte(text)), pd.size)
	}
	for _, c := range []struct {
		file layout.Name
		data []byte
		want string
	}{
		{layout.PD, nil, "EF.PD: offset 0: the file ends"},
		{layout.PD, []byte{1, 0, 0}, "EF.PD: offset 0: the length is 256"},
		{layout.PD, []byte{0, 1, 0}, "EF.PD: offset 2: no gzip"},
		{layout.PD, edited("</Titel>", ""), "EF.PD: malformed XML at offset"},
		{layout.PD, edited("v5.2", "v5.1"), "has the namespace"},
		{layout.PD, edited("Titel", "Rang"), "Rang does not belong in Person"},
		{layout.PD, edited("Titel", "Vorname"), "Vorname is repeated or out of order"},
		{layout.VD, []byte{0, 8}, "EF.VD: offset 2: the file ends"},
		{layout.VD, []byte{0, 8, 0, 9, 0, 0, 0, 0, 0}, "EF.VD: offset 0: 0008 to 0009 is no range"},
		{layout.VD, bytes.Repeat([]byte{0xFF}, 20), "FFFF to FFFF is no range"},
	} {
		card := mustBuild(t, d, Options{})
		card.Files[c.file] = layout.File{Data: c.data}
		if got, err := Parse(card); err == nil || !strings.Contains(err.Error(), c.want) || got.DMP != d.DMP {
			t.Errorf("got %v and the DMP %q, want %s", err, got.DMP, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	d := full()
	f.Add(pd.render(nil, &d), mustBuild(f, d, Options{}).Files[layout.VD].Data)
	f.Fuzz(func(t *testing.T, xml, general []byte) {
		got, err := Parse(layout.Card{Files: map[layout.Name]layout.File{
			layout.PD: {Data: container.Pack(xml, pd.size)}, layout.VD: {Data: general},
		}})
		if err != nil && !strings.HasPrefix(err.Error(), "EF.") {
			t.Errorf("the error names no file: %v", err)
		}
		if got.Check() != nil || Fits(&got, Options{}) != nil {
			return
		}
		if back, err := Parse(mustBuild(t, got, Options{})); err != nil || back != got {
			t.Errorf("%+v became %+v, %v", got, back, err)
		}
	})
}
