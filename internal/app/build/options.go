package build

import (
	"cmp"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/app/print"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/annotate"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// Options say what to build.
type Options struct {
	// Order is the path of an xlsx or CSV file.
	Order string
	// Values take the place of Order.
	Values *order.Values
	// Dir becomes the batch. For [Check] it may be empty; it only tells which
	// numbers of the register the build could reuse.
	Dir string
	// Settings win over those of the workbook.
	Settings order.Options
	// Masters is nil for the published master keys.
	Masters *keys.Masters
	// Print wins over the workbook, and that over what an earlier batch remembers.
	Print print.Style
	NoPDF bool
	// PKI is the folder of the PKI that issues the cards' certificates, or empty
	// for the workbook's. QES and OCSPURL are those of its terms; an empty URL is the default.
	PKI     string
	QES     bool
	OCSPURL string
	// Annotate is the path of a copy of the order in which [Check] marks the faults.
	Annotate string
	// LeaveRemains keeps [Check] from tidying up after a killed build.
	LeaveRemains bool
	// FollowUp is nil unless the batch replaces cards of another.
	FollowUp *FollowUp
}

// Advice that a front end may put into its own words.
const (
	NameFolder  = "name the batch's folder"
	GiveMasters = "give them, or build a copy of the order under another name to use the published ones"
)

// Check refuses options that do not go together.
func (o Options) Check() error {
	if (o.Order == "") == (o.Values == nil) {
		return report.Usagef("give the order either as a file or as values")
	}
	if err := pki.CheckOCSPURL(cmp.Or(o.settings().OCSPURL, pki.DefaultOCSPURL)); err != nil && !order.IsNone(o.settings().OCSPURL) {
		return report.Usagef("%s: %w", option.OCSPURL, err)
	}
	if o.Print != (print.Style{}) { // the check prints a trial page
		if err := o.Print.Check(); err != nil {
			return report.Usagef("%w", err)
		}
	}
	for _, path := range []string{o.Order, o.Dir, o.Annotate} {
		if err := o.Settings.Confine(path); path != "" && err != nil {
			return report.Errorf("%s: %w", path, err)
		}
	}
	if o.Annotate != "" {
		return o.annotation(nil).Check()
	}
	return nil
}

// checkForRun holds the rules that a mere check does not have. The batch earlier
// is the one whose delivery list the order is, or nil.
func (o Options) checkForRun(earlier *batch.Batch) error {
	switch {
	case o.Dir == "":
		return report.Usagef(NameFolder)
	case o.Annotate != "":
		return report.Usagef("%s is for a check, not for a build", option.Annotate)
	case o.Masters == nil && earlier != nil && earlier.MasterKeys != nil:
		// The list does not hold them, so the cards would get other keys.
		return report.Msg("%s was built with own master keys", o.Order).Advise(GiveMasters)
	}
	return nil
}

// recoverBatches brings back what a killed build has hidden, before the order is
// read and the register looks at the folder. What stays amiss is reported where it is needed.
func (o Options) recoverBatches() {
	if o.Dir != "" {
		_ = batch.Recover(o.Dir)
	}
	// The remains of a folder lie beside it.
	if own := filepath.Dir(o.Order); o.Order != "" && o.Settings.Confine(filepath.Dir(own)) == nil {
		_ = batch.Recover(own)
	}
}

func (o Options) annotation(wording *report.Wording) annotate.Options {
	return annotate.Options{Order: o.Order, Copy: o.Annotate, Reading: o.Settings.Reading(), Wording: wording}
}

func (o Options) open(found *order.Findings) (*order.Order, error) {
	if o.Values != nil {
		return order.OpenValues(o.Values, o.settings(), found)
	}
	return order.Open(o.Order, o.settings(), found)
}
