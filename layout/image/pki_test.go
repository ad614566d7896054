package image

import (
	"bytes"
	"crypto/ecdsa"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
)

func TestKeysAndAnchorFitTheCertificates(t *testing.T) {
	for name, count := range map[string]int{g2Image: 5, g21Image: 9, insurerImage: 11} {
		img := mustRead(t, published(t, name))
		if len(img.Secrets.PrivateKeys) != count {
			t.Errorf("%s has %d keys", name, len(img.Secrets.PrivateKeys))
		}
		for file, der := range img.Secrets.PrivateKeys {
			key, data := must(cert.ParseKey(der)), img.Card.Files[file].Data
			if file == layout.CVCard && !bytes.Equal(cvc.Point(must(cvc.Parse(data)).Public), cvc.Point(key.Public().(*ecdsa.PublicKey))) ||
				file != layout.CVCard && !must(cert.Parse(data)).Matches(key) {
				t.Errorf("%s: the key of %s is another", name, file)
			}
		}
		anchor := img.Secrets.TrustAnchor
		root := cvc.Key{Name: cvc.Name(anchor.Name[:]), Public: must(cvc.ParsePoint(anchor.Point)), Purpose: cvc.Signing}
		if err := must(cvc.Parse(img.Card.Files[layout.CVCA].Data)).CheckSignature(root); err != nil || anchor.Flags != cvc.AnchorFlags {
			t.Errorf("%s: %v, flags %v", name, err, anchor.Flags)
		}
	}
}

func TestTemplateTakesKeysAndAnchor(t *testing.T) {
	template := must(ReadTemplate(bytes.NewReader(published(t, g21Image))))
	img, other := sample(), published(t, g2Image)
	img.Secrets = mustRead(t, other).Secrets
	data := must(template.Fill(img))
	// The two images are gematik's, so each number must stand in ours as it does in the other.
	for object, ids := range map[string][]string{
		"PrK.CH.ENC.R2048":     {"modulusLength", "n", "e", "d", "p", "q", "dP", "dQ", "c"},
		"PrK.eGK.AUT_CVC.E256": {"privateKey"},
		anchorName:             {"keyIdentifier", "P", "CHAT", "expirationDate"},
	} {
		query := `concat(//*[@id="pointInTime"]`
		for _, id := range ids {
			query += `, " ", //*[@id="` + object + `"]//*[@id="` + id + `"]`
		}
		if got, want := testenv.Run(t, data, "xmllint", "--xpath", query+")", "-"), testenv.Run(t, other, "xmllint", "--xpath", query+")", "-"); !bytes.EqualFold(got, want) {
			t.Errorf("%s is\n%s\nwant\n%s", object, got, want)
		}
	}
	left := template.Leftovers(img)
	if slices.Contains(left, "PrK.CH.AUT.R2048") || !slices.Contains(left, "PrK.CH.AUT.E256") {
		t.Errorf("left over: %v", left)
	}
	if got := mustRead(t, data).Secrets; !reflect.DeepEqual(got.TrustAnchor, img.Secrets.TrustAnchor) ||
		got.PointInTime != time.Date(2015, 8, 4, 0, 0, 0, 0, time.UTC) {
		t.Errorf("read back %v, %v", got.TrustAnchor, got.PointInTime)
	}

	img.Secrets = template.Secrets
	if _, err := must(ReadTemplate(bytes.NewReader(other))).Fill(img); err == nil || !strings.Contains(err.Error(), "PrK.CH.AUT.E256") {
		t.Errorf("a key without an object: %v", err)
	}
}

func TestDamagedPrivateKeyIsAFinding(t *testing.T) {
	for _, c := range []struct{ image, old, broken, want string }{
		{g21Image, ">48E170FE", ">48E170FF", "PrK.CH.AUT.R2048"},
		{g21Image, ">C00FC485", ">x", "PrK.CH.AUT.R2048"},
		{g21Image, ">13E421D4", ">FFE421D4", "PrK.CH.AUT.E256"},
		{g21Image, ">04015497", ">04015498", anchorName},
		{insurerImage, "<privateKey>MIIEvgIB", "<privateKey>", "PrK.CH.QES.R2048"},
		{insurerImage, "<certificate>fyGB", "<certificate>", anchorName},
	} {
		img := mustRead(t, bytes.Replace(published(t, c.image), []byte(c.old), []byte(c.broken), 1))
		if findings := img.Findings(); len(findings) != 1 || !strings.Contains(findings[0].Error(), c.want) {
			t.Errorf("%s: %v", c.broken, findings)
		}
	}
}
