package actions

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/layout/face"
)

const pdfExtension = ".pdf"

func proposePDF(f *form) {
	f.proposeOutput(report.Msg("fronts"), pdfExtension)
	f.proposeStyle()
	p := f.Batch.Print
	f.propose("sheet", p.Sheet)
	f.propose("offset-x", lengthText(p.OffsetX))
	f.propose("offset-y", lengthText(p.OffsetY))
}

// proposeStyle fills the fields of the component "style" with what the batch remembers.
func (f *form) proposeStyle() {
	p := f.Batch.Print
	f.propose("release", p.Release)
	f.propose("bleed", lengthText(p.Bleed))
	for field, on := range map[string]bool{"back": p.Back, "overlay": p.Overlay} {
		if on {
			f.propose(field, "on")
		}
	}
}

func lengthText(millimetres float64) string { return strconv.FormatFloat(millimetres, 'f', -1, 64) }

// length reads a field in millimetres, with either decimal sign.
func (f *form) length(field string, name report.Phrase) (float64, error) {
	millimetres, err := strconv.ParseFloat(strings.Replace(cmp.Or(f.Value(field), "0"), ",", ".", 1), 64)
	if err != nil {
		return 0, report.Errorf("%v takes a number of millimetres", name)
	}
	return millimetres, nil
}

// style reads the component "style".
func (f *form) style() (print.Style, error) {
	bleed, err := f.length("bleed", option.Bleed)
	s := print.Style{Release: new(f.Value("release")), Back: new(f.Checked("back")), Overlay: new(f.Checked("overlay")), Bleed: &bleed}
	for field, file := range map[string]**string{"logo": &s.Logo, "background": &s.Background, "font": &s.Font, "bold-font": &s.BoldFont} {
		var fileErr error
		*file, fileErr = f.artwork(field)
		err = cmp.Or(err, fileErr)
	}
	return s, err
}

// artwork returns a file as [print.Style] takes it: nil keeps the batch's, and an empty path means none.
func (f *form) artwork(field string) (*string, error) {
	if err := f.keepUpload(field); err != nil {
		return nil, err
	}
	switch f.Value(field) {
	case "":
		return nil, nil
	case noFile:
		return new(""), nil
	}
	file, err := f.folder.Path(f.Value(field))
	return &file, err
}

func (f *form) printOptions() (print.Options, error) {
	style, styleErr := f.style()
	x, xErr := f.length("offset-x", option.Offset)
	y, yErr := f.length("offset-y", option.Offset)
	medium, mediumErr := print.ParseSheet(f.Value("sheet"))
	style.Offset, style.Medium = &face.Offset{X: x, Y: y}, &medium
	o := print.Options{Batch: f.Batch.Dir, Style: style, Calibrate: f.Checked("calibrate")}
	err := cmp.Or(styleErr, xErr, yErr, mediumErr)
	switch {
	case err != nil:
	case o.Calibrate:
		o.Output, err = f.folder.Path(f.freeName(f.Text(report.Msg("calibration")), pdfExtension))
	default:
		o.CAN = f.Value("can")
		if o.Cards, err = f.cards("iccsn"); err == nil {
			_, o.Output, err = f.outputFile(pdfExtension)
		}
	}
	return o, cmp.Or(err, o.Check())
}

func submitPDF(f *form) error {
	o, err := f.printOptions()
	if err != nil {
		return err
	}
	if earlier := print.InTheWay(o.Output); len(earlier) > 0 && !o.Calibrate && !f.Confirmed() {
		return f.ask(report.Msg("Replace the PDF?"),
			report.Msg("The new PDF takes the place of:\n%v", report.List("\n", earlier)), report.Msg("Replace the PDF"))
	}
	f.PostForm.Del("calibrate")
	folder, toForm := f.folder, site.Button{Label: report.Msg("Enter the offset"), Address: f.again() + "#offset-x"}
	return f.start(report.Msg("PDF of %s", f.Name), func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		printed, err := print.Run(ctx, o, ui)
		if err != nil {
			return site.Outcome{}, err
		}
		outcome := site.Outcome{Summary: report.Msg("The PDF shows %v. Print it at 100 %%.", report.Counted(printed.Cards, "card"))}
		if o.Calibrate {
			outcome.Summary = report.Msg("The calibration page is ready. Print it at 100 %%, measure it, and go back to enter the offset.")
			outcome.Next = []site.Button{toForm}
		}
		for _, file := range printed.Files {
			name, err := folder.Name(file)
			if err != nil {
				return site.Outcome{}, err
			}
			outcome.Files = append(outcome.Files, name)
		}
		return outcome, nil
	})
}
