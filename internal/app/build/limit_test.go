package build

import (
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

func TestRowLimit(t *testing.T) {
	for _, c := range []struct {
		rows, passed int
		want         error
	}{
		{sheet.MaxRows, sheet.MaxRows, nil},
		{sheet.MaxRows + 1, trustedRows - 1, sheet.ErrTooManyRows},
	} {
		lines := func(yield func(sheet.Row, error) bool) {
			for range c.rows {
				if !yield(sheet.Row{}, nil) {
					return
				}
			}
		}
		var passed int
		var got error
		for _, err := range limited(t.Context(), "order.csv", lines) {
			if got = err; err == nil {
				passed++
			}
		}
		if passed != c.passed || !errors.Is(got, c.want) {
			t.Errorf("of %d rows, %d passed, with the error %v", c.rows, passed, got)
		}
	}
}

func TestCheckRefusesTooManyRows(t *testing.T) {
	path := orderFile(t, header, strings.Repeat(person+"\n", trustedRows)+strings.Repeat("x\n", sheet.MaxRows+1-trustedRows))
	if _, err := Check(t.Context(), Options{Order: path, Settings: flags}, report.UI{}); !errors.Is(err, sheet.ErrTooManyRows) {
		t.Errorf("got %v", err)
	}
}
