package vsd

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
)

var finding = regexp.MustCompile(`^EF\.(PD|VD|GVD)\b.*offset \d+\PC*$`)

// FuzzRead puts the bytes in the place of one document, or of one whole file.
func FuzzRead(f *testing.F) {
	d := full()
	x, sound := render(&d), mustBuild(f, d, Options{})
	for i, doc := range documents {
		f.Add(uint8(i), true, doc.render(nil, &d))
		f.Add(uint8(i), true, doc.in51([]string{pd51, fmt.Sprintf(vd51, statutory51+private51), gvd51}[i]))
		f.Add(uint8(i), false, sound.Files[doc.file].Data)
	}
	f.Fuzz(func(t *testing.T, which uint8, isXML bool, data []byte) {
		which %= uint8(len(documents))
		xml, damaged := [...][]byte{x.pd, x.vd, x.gvd}, documents[which].file
		if isXML {
			xml[which] = data
		}
		card := cardOf(xml[0], xml[1], xml[2])
		if !isXML {
			card.Files[damaged] = layout.File{Data: data}
		}
		got, err := Parse(card)
		if err != nil {
			checkFindings(t, strings.Split(err.Error(), "\n"))
		}
		for _, e := range Elements() {
			if e.File() != damaged && got.Get(e) != d.Get(e) {
				t.Errorf("damage to %s changed %v to %q", damaged, e, got.Get(e))
			}
		}
		if got.Check() != nil || Fits(&got, Options{}) != nil {
			return
		}
		if back, err := Parse(mustBuild(t, got, Options{})); err != nil || back != got {
			t.Errorf("%+v became %+v, %v", got, back, err)
		}
	})
}

func checkFindings(t *testing.T, lines []string) {
	if len(lines) > maxFaults+2 { // with the count of the rest, and one about the container
		t.Errorf("%d findings", len(lines))
	}
	for _, line := range lines {
		if !finding.MatchString(line) {
			t.Errorf("no file, no offset, or a control character: %q", line)
		}
	}
}
