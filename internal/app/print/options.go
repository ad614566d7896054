package print

import (
	"bytes"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// Flags win over what a batch remembers. One that is nil is not given.
type Flags struct {
	Release *string
	// Logo, Background, Font and BoldFont are paths. An empty one means none.
	Logo, Background, Font, BoldFont *string
	Overlay                          *bool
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
	return 0, report.Errorf("the sheet %q is not known: use a4, or none for one card a page", word)
}

// An artwork is one of the files that a user supplies, in each of its forms.
type artwork struct {
	// name is that of the flag, and of the batch's copy.
	name  string
	flag  func(*Flags) *string
	entry func(*batch.Print) *string
	data  func(*face.Options) *[]byte
}

var artworks = []artwork{
	{"logo", func(f *Flags) *string { return f.Logo }, func(p *batch.Print) *string { return &p.Logo }, func(o *face.Options) *[]byte { return &o.Logo }},
	{"background", func(f *Flags) *string { return f.Background }, func(p *batch.Print) *string { return &p.Background }, func(o *face.Options) *[]byte { return &o.Background }},
	{"font", func(f *Flags) *string { return f.Font }, func(p *batch.Print) *string { return &p.Font }, func(o *face.Options) *[]byte { return &o.Font }},
	{"bold-font", func(f *Flags) *string { return f.BoldFont }, func(p *batch.Print) *string { return &p.BoldFont }, func(o *face.Options) *[]byte { return &o.BoldFont }},
}

// Check reports flags that are wrong whatever the batch and the files hold.
func (f *Flags) Check() error {
	var o face.Options
	f.apply(&o)
	return o.Check()
}

// apply sets the options that are no files.
func (f *Flags) apply(o *face.Options) {
	override(&o.Release, f.Release)
	override(&o.Overlay, f.Overlay)
	override(&o.Offset, f.Offset)
	override(&o.Bleed, f.Bleed)
	override(&o.Medium, f.Medium)
}

func override[T any](value, flag *T) {
	if flag != nil {
		*value = *flag
	}
}

// Options returns what b remembers, with the flags laid over it, and with all
// files read and checked. The batch may be nil.
func (f *Flags) Options(b *batch.Batch) (face.Options, error) {
	if b == nil {
		b = &batch.Batch{}
	}
	p := &b.Print
	medium, err := ParseSheet(p.Sheet)
	if err != nil {
		return face.Options{}, report.Errorf("%s: %w", b.Path(batch.ManifestFile), err)
	}
	o := face.Options{
		Time: b.Settings.Time, Release: p.Release, Overlay: p.Overlay,
		Offset: face.Offset{X: p.OffsetX, Y: p.OffsetY}, Bleed: p.Bleed, Medium: medium,
	}
	f.apply(&o)
	if err := o.Check(); err != nil {
		return o, err
	}
	for _, a := range artworks {
		if *a.data(&o), err = a.load(f, b); err != nil {
			return o, err
		}
	}
	return o, nil
}

func (a artwork) load(f *Flags, b *batch.Batch) (data []byte, err error) {
	var file string
	if flag := a.flag(f); flag != nil {
		file = *flag
	} else if entry := *a.entry(&b.Print); entry != "" {
		if file, err = b.Locate(entry); err != nil {
			return nil, report.Errorf("%w; name the file with --%s", err, a.name)
		}
	}
	if file == "" {
		return nil, nil
	}
	if data, err = picture.ReadFile(file); err != nil {
		return nil, report.Errorf("--%s: %w", a.name, err)
	}
	if len(data) == 0 {
		return nil, report.Errorf("--%s: %s is empty: copy it again", a.name, file)
	}
	var alone face.Options
	*a.data(&alone) = data
	if err := alone.Check(); err != nil {
		return nil, report.Errorf("--%s %s: %w", a.name, file, err)
	}
	return data, nil
}

// Remember copies the options' files into a new batch, and returns what its manifest says of them.
func Remember(w *batch.Writer, o face.Options) (batch.Print, error) {
	p := batch.Print{
		Release: o.Release, Overlay: o.Overlay,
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

// Shortcomings says what keeps fronts with these options from being delivered:
// artwork that is missing, or too coarse.
func Shortcomings(o face.Options) (warnings []string) {
	if o.Overlay { // the blanks have the artwork
		return nil
	}
	var missing []string
	if o.Logo == nil {
		missing = append(missing, "the issuer's logo (--logo, Card-G2-A_3563)")
	} else if logo, err := picture.Fit(o.Logo, picture.Size{W: face.LogoWidth, H: face.LogoHeight}); err == nil && logo.DPI.Warning() != "" {
		warnings = append(warnings, "--logo: "+logo.DPI.Warning())
	}
	if o.Background == nil {
		missing = append(missing, "gematik's template (--background, Card-G2-A_3565)")
	} else if dpi, err := picture.Examine(o.Background, picture.Size{W: face.CardWidth, H: face.CardHeight}); err == nil && dpi.Warning() != "" {
		warnings = append(warnings, "--background: "+dpi.Warning())
	}
	if len(missing) > 0 {
		warnings = append(warnings, "for a delivery the fronts still need "+strings.Join(missing, " and "))
	}
	return warnings
}
