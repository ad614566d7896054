package image

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

func mustRead(t *testing.T, data []byte) Image {
	t.Helper()
	img, err := Read(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestPublishedImages(t *testing.T) {
	for name, want := range map[string]string{
		g2Image:      "80276883110000017222 g2 34 files, PD 382, key 953BE21975D681EA57913ECFAC79485D, NFD empty",
		g21Image:     "80276883110000168583 g2.1 36 files, PD 403, key 402682C6CCD130324A1B6C7D69D8BF81, NFD empty",
		insurerImage: "80276881042001575452 g2.1 27 files, PD 370, key G2_ATOS, NFD 16739",
	} {
		t.Run(name, func(t *testing.T) {
			img := mustRead(t, published(t, name))
			card := img.Card
			number, err := card.ICCSN()
			if err != nil {
				t.Fatal(err)
			}
			xml, err := nfdm.Parse(nfdm.NFD, card)
			nfd := fmt.Sprint(len(xml))
			if errors.Is(err, nfdm.ErrEmpty) {
				nfd = "empty"
			}
			got := fmt.Sprintf("%v %v %d files, PD %d, key %X%s, NFD %s", number, card.Generation, len(card.Files),
				len(card.Files[layout.PD].Data), img.Secrets.Keys.Get(kdf.VSD128.ENC()), img.KeyDerivation, nfd)
			if got != want {
				t.Errorf("got  %s\nwant %s", got, want)
			}
			if card.Locked || img.Secrets.PIN != layout.TestPIN || img.Secrets.PUK != layout.TestPUK {
				t.Errorf("locked %v, PIN %q, PUK %q", card.Locked, img.Secrets.PIN, img.Secrets.PUK)
			}
			if n := len(card.Files[layout.Version].Records); n != 4 {
				t.Errorf("%s has %d records", layout.Version, n)
			}
			checkVSD(t, card)
		})
	}
}

// checkVSD holds the parser against gunzip and xmllint, and the builder against the card.
func checkVSD(t *testing.T, card layout.Card) {
	d, err := vsd.Parse(card)
	if err != nil || len(d.Check()) > 0 {
		t.Fatal(err, d.Check())
	}
	docs, _ := vsd.Documents(card)
	if !bytes.Equal(docs[layout.PD], testenv.Run(t, card.Files[layout.PD].Data[2:], "gzip", "-d")) {
		t.Error("gzip unpacks EF.PD to something else")
	}
	for _, e := range vsd.Elements() {
		path := "string(/*/*[local-name()='" + strings.ReplaceAll(e.Path(), "/", "']/*[local-name()='") + "'])"
		want := strings.TrimSuffix(string(testenv.Run(t, docs[e.File()], "xmllint", "--xpath", path, "-")), "\n")
		if d.Get(e) != want {
			t.Errorf("%v = %q, xmllint reads %q", e, d.Get(e), want)
		}
	}
	status, err := layout.ParseStatus(card.Files[layout.StatusVD].Data)
	if err != nil {
		t.Fatal(err)
	}
	files, err := vsd.Build(&d, status.Time, vsd.Options{})
	if got, want := files[layout.StatusVD].Data, card.Files[layout.StatusVD].Data; err != nil || !bytes.Equal(got, want) {
		t.Errorf("built the status %X, %v; the card has %X", got, err, want)
	}
	delete(card.Files, layout.GVD)
	if fromCopy, err := vsd.Parse(card); err != nil || fromCopy != d {
		t.Errorf("with the copy of the GVD: %+v, %v", fromCopy, err)
	}
}

func TestHBAIsNamed(t *testing.T) {
	_, err := Read(bytes.NewReader(published(t, hbaImage)))
	if !errors.Is(err, ErrNotEGK) || !strings.Contains(err.Error(), "HBA") {
		t.Error(err)
	}
}

func child(objectType, children string, properties ...string) string {
	xml := `<child objectType="` + objectType + `"><attributes>`
	for _, p := range properties {
		id, value, _ := strings.Cut(p, "=")
		xml += `<attribute id="` + id + `">` + value + `</attribute>`
	}
	return xml + "</attributes><children>" + children + "</children></child>"
}

func cardWith(children string) string {
	return `<card><objectSystem><attribute id="root">` +
		child("ADF", children, "applicationIdentifier={d2760001448000}") + `</attribute></objectSystem></card>`
}

func lockedCard(pd ...string) string {
	file := child("TransparentElementaryFile", "", append(pd, "fileIdentifier=d001")...)
	return cardWith(child("Application", file, "applicationIdentifier={d27600000102}", "lifeCycleStatus=DEACTIVATED"))
}

func lockedCardImage(containers string) string {
	return `<cardImage><ehc><applications><application><applicationId>HCA</applicationId><deactivated>true</deactivated>` +
		`<containers>` + containers + `</containers></application></applications></ehc></cardImage>`
}

func TestFileContents(t *testing.T) {
	for xml, want := range map[string]string{
		lockedCard("body=0A0b0c", "positionLogicalEndOfFile=02"):        "0A0B<nil>",
		lockedCard("body=0A0b0c", "positionLogicalEndOfFile=04"):        `logical end "04"`,
		lockedCard("body=0A\n0b"):                                       "0A0B<nil>",
		lockedCard("body=xy"):                                           "not hexadecimal",
		lockedCardImage(`<file fileId="D001"><data>Cgs=</data></file>`): "0A0B<nil>",
		lockedCardImage(`<file fileId="D001"><data>!</data></file>`):    "EF.PD could not be read: offset 120",
	} {
		card := mustRead(t, []byte(xml)).Card
		data, err := card.Data(layout.PD)
		if got := fmt.Sprintf("%X%v", data, err); !card.Locked || !strings.Contains(got, want) {
			t.Errorf("%s\nlocked %v, got %s, want %s", xml, card.Locked, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for xml, want := range map[string]string{
		"ICCSN;KVNR": "not a card image",
		"<html/>":    "its root is <html>",
		"<card/>":    "no MF",
		"<cardImage><cardType>HPC</cardType></cardImage>": "HBA, not an eGK",
	} {
		if _, err := Read(strings.NewReader(xml)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", xml, err, want)
		}
	}
}

func TestDamageIsNamedAndTheRestRead(t *testing.T) {
	const soundFile = `<file fileId="D002"><data>Cgs=</data></file>`
	sound := child("Application", child("TransparentElementaryFile", "", "fileIdentifier=d002", "body=0a0b"), "applicationIdentifier={d27600000102}")
	for xml, want := range map[string]string{
		lockedCardImage(`<file fileId="D001"/><file fileId="d001"/>` + soundFile):       "EF.PD could not be read: offset 141 of the XML: the image has the file twice",
		cardWith(child("SymmetricAutKey", "", "keyIdentifier=12", "encKey=00") + sound): "of the XML: SK.VSD.AES128.ENC has 16 bytes, not 1",
		cardWith(child("SymmetricAutKey", "", "keyIdentifier=13", "macKey=xy") + sound): "of the XML: SK.CMS.AES128.MAC is not hexadecimal",
	} {
		img := mustRead(t, []byte(xml))
		if got := img.Findings(); len(got) != 1 || !strings.Contains(got[0].Error(), want) || len(img.Card.Files[layout.VD].Data) != 2 {
			t.Errorf("%s\ngot %v and the files %v, want %s", xml, got, img.Card.Files, want)
		}
	}
}
