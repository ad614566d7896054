package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// printFlags adds the flags that say how fronts are printed.
func printFlags(cmd *cobra.Command, f *print.Style) {
	text := func(s string) (string, error) { return s, nil }
	flags := cmd.Flags()
	flags.Func("release", "print the `RELEASE` of the cards, as Rx.y.z-n", given(&f.Release, text))
	flags.Func("logo", "the issuer's logo, a JPEG or PNG `FILE`", given(&f.Logo, text))
	flags.Func("background", "gematik's template, a JPEG or PNG `FILE`", given(&f.Background, text))
	flags.Func("font", "a TrueType `FILE` such as Verdana, in place of DejaVu Sans", given(&f.Font, text))
	flags.Func("bold-font", "a TrueType `FILE` for the bold type", given(&f.BoldFont, text))
	flags.Func("offset", "move the print by `X,Y` millimetres to the right and down", given(&f.Offset, parseOffset))
	flags.Func("bleed", "add a margin of `MM` millimetres that is cut off", given(&f.Bleed, parseMillimetres))
	flags.Func("sheet", "the `PAPER`: a4 for ten cards a page, none for one", given(&f.Medium, print.ParseSheet))
	flags.BoolFunc("overlay", "print only what varies, for pre-printed blanks", given(&f.Overlay, strconv.ParseBool))
	flags.BoolFunc("back", "add a back behind each front, with the ICCSN as text and barcode", given(&f.Back, strconv.ParseBool))
}

// given returns the setter of a flag whose value stays nil unless it is given.
func given[T any](flag **T, parse func(string) (T, error)) func(string) error {
	return func(s string) error {
		value, err := parse(s)
		*flag = &value
		return err
	}
}

func parseMillimetres(s string) (float64, error) {
	mm, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(s, "mm")), 64)
	if err != nil {
		return 0, report.Errorf("give millimetres with a decimal point, such as 1.5")
	}
	return mm, nil
}

func parseOffset(s string) (face.Offset, error) {
	right, down, _ := strings.Cut(s, ",")
	x, errX := parseMillimetres(right)
	y, errY := parseMillimetres(down)
	if errX != nil || errY != nil {
		return face.Offset{}, report.Errorf("give two lengths in millimetres with decimal points, such as 0.5,-1")
	}
	return face.Offset{X: x, Y: y}, nil
}
