package image

import (
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// derivations are the values of <keyDerivation>. gematik has published only that
// of Atos; the others follow its pattern.
var derivations = map[string]kdf.Variant{
	"G2_GEMATIK": kdf.Gematik, "G2_ATOS": kdf.Atos, "G2_GD": kdf.GD, "G2_GD_MK128": kdf.GDMK128,
}

// KeyDerivation returns a variant's name in a <cardImage>, and whether gematik
// is known to use that name.
func KeyDerivation(v kdf.Variant) (name string, confirmed bool) {
	name, _ = nameOf(derivations, v)
	return name, v == kdf.Atos
}

// Variant returns the variant that a <cardImage> names.
func (img *Image) Variant() (kdf.Variant, error) {
	v, ok := derivations[img.KeyDerivation]
	switch {
	case ok:
		return v, nil
	case img.KeyDerivation == "":
		return 0, report.Errorf("the image names no key derivation")
	}
	return 0, report.Errorf("the image names the key derivation %q, which is none of %s",
		img.KeyDerivation, report.List(", ", slices.Sorted(maps.Keys(derivations))))
}
