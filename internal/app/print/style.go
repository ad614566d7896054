package print

import (
	"bytes"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/face"
)

// A Style says how fronts are printed. It wins over what a batch remembers,
// except in the fields that are nil.
type Style struct {
	Release *string
	// Logo, Background, Font and BoldFont are paths. An empty one means none.
	Logo, Background, Font, BoldFont *string
	Overlay, Back                    *bool
	Offset                           *face.Offset
	Bleed                            *float64
	Medium                           *face.Medium
}

// sheetNames has the word for each medium. One card a page is the default, and needs none.
var sheetNames = map[face.Medium]string{face.SheetA4: "a4"}

// ParseSheet returns the medium that a word such as a4 stands for.
func ParseSheet(word string) (face.Medium, error) {
	switch strings.ToLower(word) {
	case "", "none":
		return face.Card, nil
	case sheetNames[face.SheetA4]:
		return face.SheetA4, nil
	}
	return 0, report.Msg("the sheet %q is not known", word).Advise("use a4, or none for one card a page")
}

// An artwork is one of the files that a user supplies, in each of its forms.
type artwork struct {
	// name is that of the batch's copy.
	name   string
	option report.Phrase
	path   func(*Style) *string
	entry  func(*batch.Print) *string
	data   func(*face.Options) *[]byte
}

var artworks = []artwork{
	{"logo", option.Logo, func(s *Style) *string { return s.Logo }, func(p *batch.Print) *string { return &p.Logo }, func(o *face.Options) *[]byte { return &o.Logo }},
	{"background", option.Background, func(s *Style) *string { return s.Background }, func(p *batch.Print) *string { return &p.Background }, func(o *face.Options) *[]byte { return &o.Background }},
	{"font", option.Font, func(s *Style) *string { return s.Font }, func(p *batch.Print) *string { return &p.Font }, func(o *face.Options) *[]byte { return &o.Font }},
	{"bold-font", option.BoldFont, func(s *Style) *string { return s.BoldFont }, func(p *batch.Print) *string { return &p.BoldFont }, func(o *face.Options) *[]byte { return &o.BoldFont }},
}

// Check refuses a style that is wrong whatever the batch and the files hold.
func (s *Style) Check() error {
	var o face.Options
	s.apply(&o)
	return o.Check()
}

// apply sets the options that are not files.
func (s *Style) apply(o *face.Options) {
	override(&o.Release, s.Release)
	override(&o.Overlay, s.Overlay)
	override(&o.Back, s.Back)
	override(&o.Offset, s.Offset)
	override(&o.Bleed, s.Bleed)
	override(&o.Medium, s.Medium)
}

func override[T any](value, given *T) {
	if given != nil {
		*value = *given
	}
}

// Design returns what b remembers, with the style laid over it, and with all
// files read and checked. The batch may be nil.
func (s *Style) Design(b *batch.Batch) (face.Options, error) {
	if b == nil {
		b = &batch.Batch{}
	}
	p := &b.Print
	medium, err := ParseSheet(p.Sheet)
	if err != nil {
		return face.Options{}, report.Errorf("%s: %w", b.Path(batch.ManifestFile), err)
	}
	o := face.Options{
		Time: b.Settings.Time, Release: p.Release, Overlay: p.Overlay, Back: p.Back,
		Offset: face.Offset{X: p.OffsetX, Y: p.OffsetY}, Bleed: p.Bleed, Medium: medium,
	}
	s.apply(&o)
	if err := o.Check(); err != nil {
		return o, err
	}
	for _, a := range artworks {
		if *a.data(&o), err = a.load(s, b); err != nil {
			return o, err
		}
	}
	return o, nil
}

func (a artwork) load(s *Style, b *batch.Batch) (data []byte, err error) {
	var file string
	switch given, entry := a.path(s), *a.entry(&b.Print); {
	case given != nil && *given != "":
		file = *given
		if data, err = picture.ReadFile(file); err != nil {
			return nil, report.Errorf("%v: %w", a.option, err)
		}
	case given == nil && entry != "":
		file = b.Path(entry)
		if data, err = b.ReadPicture(entry); err != nil {
			return nil, report.Of(err).Advise("name the file with %v", a.option)
		}
	default:
		return nil, nil
	}
	if len(data) == 0 {
		return nil, report.Msg("%v: %s is empty", a.option, file).Advise("copy it again")
	}
	var alone face.Options
	*a.data(&alone) = data
	if err := alone.Check(); err != nil {
		return nil, report.Errorf("%v %s: %w", a.option, file, err)
	}
	return data, nil
}

// Remember copies a design's files into a new batch, and returns what its manifest says of them.
func Remember(w *batch.Writer, o face.Options) (batch.Print, error) {
	p := batch.Print{
		Release: o.Release, Overlay: o.Overlay, Back: o.Back,
		OffsetX: o.Offset.X, OffsetY: o.Offset.Y, Bleed: o.Bleed, Sheet: sheetNames[o.Medium],
	}
	for _, a := range artworks {
		data := *a.data(&o)
		if data == nil {
			continue
		}
		entry := batch.ArtworkDir + "/" + a.name + extension(data)
		if err := w.WriteFile(entry, data); err != nil {
			return p, err
		}
		*a.entry(&p) = entry
	}
	return p, nil
}

// extension names the kind of a file that [face.Options.Check] has accepted.
func extension(data []byte) string {
	switch {
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		return ".png"
	case bytes.HasPrefix(data, []byte("\xFF\xD8")):
		return ".jpg"
	}
	return ".ttf"
}

// ArtworkWarnings says what keeps fronts of this design from being delivered:
// artwork that is missing, or too coarse.
func ArtworkWarnings(o face.Options) (warnings []report.Message) {
	if o.Overlay { // The blanks have the artwork.
		return nil
	}
	var missing []report.Message
	if o.Logo == nil {
		missing = append(missing, report.Msg("the issuer's logo (%v, Card-G2-A_3563)", option.Logo))
	} else if logo, err := picture.Fit(o.Logo, picture.Size{W: face.LogoWidth, H: face.LogoHeight}); err == nil && logo.DPI.Check() != nil {
		warnings = append(warnings, report.Msg("%v: %w", option.Logo, logo.DPI.Check()))
	}
	if o.Background == nil {
		missing = append(missing, report.Msg("gematik's template (%v, Card-G2-A_3565)", option.Background))
	} else if dpi, err := picture.Examine(o.Background, picture.Size{W: face.CardWidth, H: face.CardHeight}); err == nil && dpi.Check() != nil {
		warnings = append(warnings, report.Msg("%v: %w", option.Background, dpi.Check()))
	}
	switch len(missing) {
	case 1:
		warnings = append(warnings, report.Msg("for a delivery the fronts still need %v", missing[0]))
	case 2:
		warnings = append(warnings, report.Msg("for a delivery the fronts still need %v and %v", missing[0], missing[1]))
	}
	return warnings
}
