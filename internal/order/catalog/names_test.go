package catalog_test

import (
	"testing"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report/german"
)

func TestNameIsEnglishAndInGermanTheTitle(t *testing.T) {
	for _, c := range catalog.All() {
		if got := c.Name().String(); got == "" || got == c.Title {
			t.Errorf("%s: the English name is %q", c.Code, got)
		}
		if got := german.Wording().Text(c.Name()); got != c.Title {
			t.Errorf("%s: the German name is %q, want %q", c.Code, got, c.Title)
		}
	}
}
