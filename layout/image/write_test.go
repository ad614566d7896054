package image

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sample returns a locked card with nothing but its ICCSN, its secrets and an EF.PD.
func sample() Image {
	n := must(iccsn.New("88123", 42))
	return Image{
		Card: layout.Card{Generation: layout.G21, Locked: true, Files: map[layout.Name]layout.File{
			layout.GDO: {Data: layout.BuildGDO(n)}, layout.PD: {Data: []byte{0xCA, 0xFE}},
		}},
		Secrets: layout.Secrets{Keys: kdf.New(kdf.Atos).Derive(n), PIN: "654321", PUK: "87654321"},
	}
}

// full returns the sample with other content in every file of a generation.
func full(g layout.Generation) Image {
	img := sample()
	img.Card.Generation = g
	for i, ef := range layout.Files(g) {
		content := bytes.Repeat([]byte{byte(i + 1)}, ef.Size)
		switch {
		case ef.Name == layout.GDO:
		case ef.Structure != layout.Transparent:
			img.Card.Files[ef.Name] = layout.File{Records: slices.Repeat([][]byte{content}, min(ef.Records, 4))}
		case ef.Size == 0:
			img.Card.Files[ef.Name] = layout.File{Data: bytes.Repeat([]byte{0xEE}, 1500)}
		default:
			img.Card.Files[ef.Name] = layout.File{Data: content}
		}
	}
	img.Card.Files[layout.Version2] = layout.VersionFiles(g)[layout.Version2]
	return img
}

func wantEqual(t *testing.T, got, want Image) {
	t.Helper()
	if !reflect.DeepEqual(got.Secrets.TrustAnchor, want.Secrets.TrustAnchor) {
		t.Errorf("the trust anchor is %v, want %v", got.Secrets.TrustAnchor, want.Secrets.TrustAnchor)
	}
	got.Secrets.TrustAnchor, want.Secrets.TrustAnchor = nil, nil
	if g, w := fmt.Sprint(got), fmt.Sprint(want); g != w {
		t.Errorf("read back\n%.2000s\nwant\n%.2000s", g, w)
	}
}

func TestCardImageReadsBackEqual(t *testing.T) {
	ours := full(layout.G2)
	ours.Secrets.Keys, ours.CommonName = kdf.Keys{}, "Žák & <Söhne>"
	for _, img := range []Image{ours, mustRead(t, published(t, insurerImage))} {
		data := must(img.CardImage())
		testenv.Run(t, data, "xmllint", "--noout", "-")
		wantEqual(t, mustRead(t, data), img)
	}
}

func TestCardImageSpellsFilesAsGematikDoes(t *testing.T) {
	theirs := published(t, insurerImage)
	img := mustRead(t, theirs)
	tags := 0
	for line := range strings.Lines(string(must(img.CardImage()))) {
		if tag := strings.TrimSpace(line); strings.Contains(tag, `name="`) {
			if tags++; !bytes.Contains(theirs, []byte(tag)) {
				t.Errorf("gematik's image has no %s", tag)
			}
		}
	}
	if tags != 40 {
		t.Errorf("%d files, keys and PINs", tags)
	}
}

func TestFilledTemplateReadsBackEqual(t *testing.T) {
	for name, g := range map[string]layout.Generation{g2Image: layout.G2, g21Image: layout.G21} {
		template, img := must(ReadTemplate(bytes.NewReader(published(t, name)))), full(g)
		if template.CAN != "" {
			img.CAN, img.Secrets.CAN = "987654", "987654"
		}
		data := must(template.Fill(img))
		own := template.Secrets
		img.Secrets.PrivateKeys, img.Secrets.TrustAnchor, img.Secrets.PointInTime = own.PrivateKeys, own.TrustAnchor, own.PointInTime
		for _, omitted := range template.Omits(img.Card) {
			if !strings.Contains(omitted, "QES") {
				t.Errorf("%s is left out", omitted)
			}
			delete(img.Card.Files, layout.Name(omitted))
		}
		wantEqual(t, mustRead(t, data), img)
		got := testenv.Run(t, data, "xmllint", "--xpath", `concat(//*[@id="iccsn8"], " ", //*[@id="DF.HCA"]/attributes/*[@id="lifeCycleStatus"])`, "-")
		if want := "6881230000000042 DEACTIVATED\n"; string(got) != want {
			t.Errorf("xmllint reads %q, want %q", got, want)
		}
	}
}

func TestTemplateKeepsEveryOtherByte(t *testing.T) {
	original := published(t, g21Image)
	template := must(ReadTemplate(bytes.NewReader(original)))
	if !bytes.Equal(must(template.Fill(template.Image)), original) {
		t.Error("the template's own card changes it")
	}
	before, after := strings.Split(string(original), "\n"), strings.Split(string(must(template.Fill(sample()))), "\n")
	var changed []string
	for i, line := range before {
		if after[i] != line {
			changed = append(changed, strings.Split(line, `"`)[1])
		}
	}
	want := "lifeCycleStatus body positionLogicalEndOfFile body secret PUK " + strings.Repeat("encKey macKey ", 4) + "iccsn8"
	if got := strings.Join(changed, " "); got != want || len(after) != len(before) {
		t.Errorf("changed %s\nwant    %s", got, want)
	}
}

func TestLeftovers(t *testing.T) {
	template := must(ReadTemplate(bytes.NewReader(published(t, g21Image))))
	card := sample().Card
	card.Files[layout.ENCE256] = layout.File{}
	names := template.Leftovers(Image{Card: card})
	for name, want := range map[string]bool{
		"EF.C.CH.AUT.R2048": true, "PrK.CH.AUT.E256": true, "EF.C.eGK.AUT_CVC.E256": true, "EF.VD": true,
		"EF.PD": false, "EF.C.CH.ENC.E256": false, "EF.NFD": false, "EF.VerweiseGDD": false, "EF.ATR": false, "SK.VSD.AES128": false,
	} {
		if slices.Contains(names, name) != want {
			t.Errorf("%s: want %v in %v", name, want, names)
		}
	}
}

// smallTemplate has room for the sample. Its EF.PD has the given attributes.
func smallTemplate(pd ...string) string {
	file := child("TransparentElementaryFile", "", append(pd, "fileIdentifier=d001")...)
	return cardWith(child("TransparentElementaryFile", "", "fileIdentifier=2f02") +
		child("SymmetricAutKey", "", "keyIdentifier=12", "encKey=Wildcard") +
		child("PWD", "", "pwdIdentifier=01", "secret=26123456FFFFFFFF") +
		child("LinearFixedElementaryFile", "", "fileIdentifier=2f10") +
		child("Application", file, "applicationIdentifier={d27600000102}"))
}

func TestTemplateForms(t *testing.T) {
	for name, xml := range map[string]string{
		"no attribute": smallTemplate(),
		"empty tag":    strings.Replace(smallTemplate("body="), `"body"></attribute>`, `"body" />`, 1),
		"BOM":          "\uFEFF<!-- ä\r\n -->" + smallTemplate("body=<![CDATA[00]]>"),
		"ISO 8859-1":   "<?xml version='1.0' encoding='ISO-8859-1'?><!-- \xE4 -->" + smallTemplate("body=Wildcard"),
	} {
		data := must(must(ReadTemplate(strings.NewReader(xml))).Fill(sample()))
		testenv.Run(t, data, "xmllint", "--noout", "-")
		if card := mustRead(t, data).Card; !card.Locked || string(card.Files[layout.PD].Data) != "\xCA\xFE" {
			t.Errorf("%s: %s", name, data)
		}
	}
}

func TestTemplateRefusals(t *testing.T) {
	for xml, want := range map[string]string{
		lockedCardImage(""):               "must be a <card>",
		smallTemplate("body=xy"):          "damaged: EF.PD",
		smallTemplate("numberOfOctet=01"): "EF.PD has 2 bytes, and the template has room for 1",
		lockedCard():                      "has no EF.GDO",
		strings.Join(strings.Split(smallTemplate(), ""), "\x00") + "\x00": "save it as UTF-8",
	} {
		template, err := ReadTemplate(strings.NewReader(xml))
		if err == nil {
			_, err = template.Fill(sample())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// FuzzRead holds both writers against whatever the reader takes.
func FuzzRead(f *testing.F) {
	img := sample()
	img.Card.Files[layout.Version] = layout.VersionFiles(layout.G2)[layout.Version]
	f.Add(smallTemplate("body=0A0b0c", "positionLogicalEndOfFile=02"))
	f.Add(string(must(must(ReadTemplate(strings.NewReader(smallTemplate()))).Fill(img))))
	f.Add(string(must(img.CardImage())))
	f.Fuzz(func(t *testing.T, xml string) {
		read, err := Read(strings.NewReader(xml))
		if err != nil {
			return
		}
		if data, err := read.CardImage(); err == nil {
			wantEqual(t, Image{Card: mustRead(t, data).Card}, Image{Card: read.Card})
		}
		template, err := ReadTemplate(strings.NewReader(xml))
		if err != nil {
			return
		}
		if data, err := template.Fill(img); err == nil {
			filled := mustRead(t, data).Card
			for name, file := range img.Card.Files {
				if fmt.Sprint(filled.Files[name]) != fmt.Sprint(file) {
					t.Errorf("%s reads back as %v", name, filled.Files[name])
				}
			}
		}
	})
}
