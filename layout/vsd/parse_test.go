package vsd

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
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
		layout.PD:  {Data: append(gzipdoc.Pack(prefixed, pd.size), gap...)},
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
		return gzipdoc.Pack(bytes.ReplaceAll(pd.render(nil, &d), []byte(old), []byte(text)), pd.size)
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
		{layout.PD, edited("v5.2", "v5.3"), "has the namespace"},
		{layout.PD, edited("Titel", "Rang"), "Rang does not belong in Person"},
		{layout.PD, edited("Titel", "Vorname"), "Vorname is repeated or out of order"},
		{layout.VD, []byte{0, 8}, "EF.VD: offset 2: the file ends"},
		{layout.VD, []byte{0, 8, 0, 9, 0, 0, 0, 0, 0}, "EF.VD: offset 0: 0008 to 0009 is not a range"},
		{layout.VD, bytes.Repeat([]byte{0xFF}, 20), "FFFF to FFFF is not a range"},
	} {
		card := mustBuild(t, d, Options{})
		card.Files[c.file] = layout.File{Data: c.data}
		if got, err := Parse(card); err == nil || !strings.Contains(err.Error(), c.want) || got.DMP != d.DMP {
			t.Errorf("got %v and the DMP %q, want %s", err, got.DMP, c.want)
		}
	}
}

func TestParseSavesWhatIsWhole(t *testing.T) {
	d := full()
	untouched := func(*Data) {}
	for want, c := range map[string]struct {
		file   layout.Name
		damage func([]byte) []byte
		loss   func(*Data)
	}{
		"EF.PD: offset 0: the length is":     {layout.PD, func(b []byte) []byte { b[0] = 0x7F; return b }, untouched},
		"EF.VD: offset 0: 0008 to 7F":        {layout.VD, func(b []byte) []byte { b[2] = 0x7F; return b }, untouched},
		"EF.VD, copy of the GVD: offset 4: ": {layout.VD, func(b []byte) []byte { b[4] = 0x7F; return b }, untouched},
		"EF.GVD: offset 2: the gzip data":    {layout.GVD, func(b []byte) []byte { b[len(b)-5]++; return b }, untouched},
		"EF.PD: malformed XML at offset": {layout.PD, func([]byte) []byte {
			return gzipdoc.Pack(bytes.Replace(pd.render(nil, &d), []byte("</Anschr"), []byte("&e;</Anschr"), 1), pd.size)
		}, func(d *Data) { d.Anschriftenzusatz = "" }},
		"has more faults: 980": {layout.PD, func([]byte) []byte {
			strangers := strings.Repeat("<x/>", 1000) + "<Person>"
			return gzipdoc.Pack(bytes.Replace(pd.render(nil, &d), []byte("<Person>"), []byte(strangers), 1), pd.size)
		}, untouched},
	} {
		card, rest := mustBuild(t, d, Options{}), d
		card.Files[c.file] = layout.File{Data: c.damage(card.Files[c.file].Data)}
		c.loss(&rest)
		if got, err := Parse(card); err == nil || !strings.Contains(err.Error(), want) || got != rest {
			t.Errorf("got %+v, %v, want %s", got, err, want)
		}
	}
}
