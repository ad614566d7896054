package build

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"strings"

	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout/face"
)

// A printSetting is a print option that a workbook can give too.
type printSetting struct {
	option report.Phrase
	style  func(*print.Style) **string
	text   func(*order.Options) *string
	outfit func(*order.Outfit) *string
}

var printSettings = []printSetting{
	{option.Release, func(s *print.Style) **string { return &s.Release }, func(o *order.Options) *string { return &o.Release }, func(o *order.Outfit) *string { return o.Release }},
	{option.Logo, func(s *print.Style) **string { return &s.Logo }, func(o *order.Options) *string { return &o.Logo }, func(o *order.Outfit) *string { return o.Logo }},
	{option.Background, func(s *print.Style) **string { return &s.Background }, func(o *order.Options) *string { return &o.Background }, func(o *order.Outfit) *string { return o.Background }},
	{option.Font, func(s *print.Style) **string { return &s.Font }, func(o *order.Options) *string { return &o.Font }, func(o *order.Outfit) *string { return o.Font }},
	{option.BoldFont, func(s *print.Style) **string { return &s.BoldFont }, func(o *order.Options) *string { return &o.BoldFont }, func(o *order.Outfit) *string { return o.BoldFont }},
}

// settings returns the options that win over the workbook's settings.
func (o Options) settings() order.Options {
	s := o.Settings
	s.PKI, s.OCSPURL = cmp.Or(o.PKI, s.PKI), cmp.Or(o.OCSPURL, s.OCSPURL)
	if o.QES {
		s.QES = "true"
	}
	for _, p := range printSettings {
		if given := *p.style(&o.Print); given != nil {
			*p.text(&s) = cmp.Or(*given, order.None)
		}
	}
	return s
}

// chooseCertificates completes the options with the order's PKI and its terms. A delivery
// list has the one that its order stated. It reports false if the PKI's cell has a fault.
func (j *job) chooseCertificates() (ok bool, err error) {
	o, outfit := &j.options, j.order.Outfit()
	o.PKI, o.OCSPURL, o.QES = valueOr(outfit.PKI, ""), valueOr(outfit.OCSPURL, ""), outfit.QES
	if outfit.PKI == nil {
		o.PKI = j.pkiOfList()
	}
	j.PKI = o.PKI
	_, inCell := j.order.FaultAt(option.PKI, nil)
	var beyond error
	if o.PKI != "" {
		beyond = j.order.Folders.Tree(o.PKI)
	}
	switch {
	case inCell && outfit.PKI == nil:
		return false, nil
	case beyond != nil:
		return false, j.atCell(option.PKI, beyond)
	case inCell && o.PKI != "":
		if _, err = pki.Open(o.PKI); err == nil || errors.Is(err, pki.ErrNone) {
			err = o.checkApart()
		}
		return err == nil, j.atCell(option.PKI, err)
	case o.PKI != "":
		return true, nil
	}
	return true, j.termsWithoutPKI(outfit.PKI != nil)
}

// termsWithoutPKI refuses options for certificates that will not be issued. Of such
// cells it warns, unless the PKI was removed on purpose.
func (j *job) termsWithoutPKI(removed bool) error {
	o := &j.options
	needsPKI := report.Msg("certificates need a PKI").Advise("name its folder with %s", option.PKI)
	for _, term := range []struct {
		option report.Phrase
		given  bool
	}{{option.OCSPURL, o.OCSPURL != ""}, {option.QES, o.QES}} {
		switch warning, inCell := j.order.FaultAt(term.option, needsPKI); {
		case !term.given:
		case !inCell:
			return report.UsageError{Message: needsPKI}
		case !removed:
			j.Warn(warning)
		}
	}
	return nil
}

// pkiOfList returns the PKI that was stated for the batch whose delivery list the order is,
// or "". A batch travels, so the folder that it names counts only if that very PKI is there.
func (j *job) pkiOfList() string {
	b, _ := batchOf(j.options.Order)
	if b == nil || !b.PKIStated || j.order.Folders.Tree(b.PKIFolder()) != nil {
		return ""
	}
	p, pkiErr := pki.Open(b.PKIFolder())
	bundle, bundleErr := os.ReadFile(b.Path(batch.CAFile))
	if pkiErr != nil || bundleErr != nil || !bytes.Equal(bundle, p.Bundle()) {
		return ""
	}
	return b.PKIFolder()
}

// atCell makes an error the fault of an option's cell. If no cell gave the option, it returns the error.
func (j *job) atCell(name report.Phrase, err error) error {
	if err == nil {
		return nil
	}
	fault, inCell := j.order.FaultAt(name, err)
	if !inCell {
		return err
	}
	j.Add(fault)
	return nil
}

// remembered returns the batch whose print options and addresses a build keeps: that
// of the delivery list, or else the one that is replaced. It is nil if there is neither.
func (o Options) remembered(ofList *batch.Batch) *batch.Batch {
	if ofList != nil {
		return ofList
	}
	if replaced, err := batch.Peek(o.Dir); err == nil {
		return replaced
	}
	return nil
}

// design lays the options and the workbook over what an earlier batch remembers,
// which may be nil. What is wrong with a cell's file becomes a fault.
func (j *job) design(earlier *batch.Batch) (face.Options, error) {
	style, outfit := j.options.Print, j.order.Outfit()
	for _, p := range printSettings {
		*p.style(&style) = p.outfit(&outfit)
	}
	if (earlier == nil || earlier.Print == batch.Print{}) && style == (print.Style{}) {
		return face.Options{}, nil
	}
	design, err := style.Design(earlier)
	if err == nil {
		j.doubtLogo(style, earlier)
		return design, nil
	}
	for _, p := range printSettings {
		var alone print.Style
		*p.style(&alone) = p.outfit(&outfit)
		_, aloneErr := alone.Design(nil)
		if err := j.atCell(p.option, aloneErr); err != nil {
			return design, err
		}
	}
	if len(j.Faults) > 0 {
		return design, nil
	}
	return design, err
}

// doubtLogo warns if the logo is kept from a batch of another insurer.
func (j *job) doubtLogo(style print.Style, earlier *batch.Batch) {
	if style.Logo == nil && earlier != nil && earlier.Print.Logo != "" && earlier.Settings.IK != j.order.Settings().IK {
		j.Warn(report.Fault{Kind: order.Implausible,
			Cause: report.Msg("the logo is kept from %s, which has another IK", earlier.Dir).Advise("give %s if it is another insurer's", option.Logo)})
	}
}

// noteOutfit puts the addresses and the PKI's folder into a new manifest.
func (j *job) noteOutfit(m *batch.Manifest) {
	if j.remembered != nil {
		m.Sender, m.Recipient = j.remembered.Sender, j.remembered.Recipient
	}
	outfit := j.order.Outfit()
	m.Sender, m.Recipient = linesOr(outfit.Sender, m.Sender), linesOr(outfit.Recipient, m.Recipient)
	if j.options.PKI != "" {
		m.PKI = batch.PathFrom(j.options.Dir, j.options.PKI)
		_, inCell := j.order.FaultAt(option.PKI, nil)
		ofList := j.pkiOfList()
		m.PKIStated = inCell || ofList != "" && batch.PathFrom(j.options.Dir, ofList) == m.PKI
	}
}

func valueOr(given *string, otherwise string) string {
	if given == nil {
		return otherwise
	}
	return *given
}

func linesOr(given *string, otherwise []string) []string {
	if given == nil {
		return otherwise
	}
	return strings.FieldsFunc(*given, func(r rune) bool { return r == '\n' })
}
