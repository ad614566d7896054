package check

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestIdentifyCard(t *testing.T) {
	const absent, foreign = "-", "?"
	number, _ := iccsn.Parse("80276883110761400005")
	for _, c := range []struct{ objects, fits, says string }{ // objects in the order of kdf.Pairs
		{"gematik gematik gematik gematik", "[gematik]", ""},
		{"atos - atos -", "[atos]", "with SK.CMS.AES128, SK.VSD.AES128"},
		{"gd gd gd gd", "[gd]", ""},
		{"gd-mk128 gd gd-mk128 gd", "[gd-mk128]", ""},
		{"- gd - gd", "[gd gd-mk128]", "cannot tell gd from gd-mk128"},
		{"atos ? atos ?", "[atos]", "but not with SK.CMS.AES256, SK.VSD.AES256"},
		{"? ? atos atos", "[]", "The nearest is atos"},
		{"gematik - atos -", "[]", "No match"},
		{"? ? ? ?", "[]", "No match"},
		{"- - - -", "[]", "has no AES key"},
	} {
		var secrets layout.Secrets
		for i, word := range strings.Fields(c.objects) {
			variant, _ := kdf.ParseVariant(word)
			keys := kdf.New(variant).Derive(number)
			if word == foreign {
				keys = kdf.New(variant).Derive(iccsn.ICCSN{})
			}
			for _, name := range kdf.Names() {
				if word != absent && name.Pair() == kdf.Pairs()[i] {
					_ = secrets.Keys.Set(name, keys.Get(name))
				}
			}
		}
		files := map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(number)}}
		card, err := virtual.New(layout.Card{Generation: layout.G21, Files: files}, secrets)
		if err != nil {
			t.Fatal(err)
		}
		before := card.Content()

		id, err := IdentifyCard(card, writer.Options{}, nil)
		var fits []string
		for _, fit := range id.Fits {
			fits = append(fits, fit.Variant.String())
		}
		if fmt.Sprint(fits) != c.fits || !strings.Contains(fmt.Sprint(id, err), c.says) {
			t.Errorf("%s: got %v, %v; want %s and %q", c.objects, id, err, c.fits, c.says)
		}
		if !reflect.DeepEqual(card.Content(), before) {
			t.Errorf("%s: the card has changed", c.objects)
		}
	}
}
