package tkpers

import (
	"context"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// An Order says which cards to build. It has a Path or Rows. A setting that is
// not zero wins over that of a workbook.
type Order struct {
	// Path names an xlsx or CSV file with one row a card.
	Path string
	// Rows are the cards as values.
	Rows []Row

	// IssuerID has the five digits from which new ICCSNs are made, counting from FirstSerial.
	IssuerID    string
	FirstSerial uint64
	// KVNRPrefix is how new KVNRs start.
	KVNRPrefix string
	// IK and IssuerName are those of the insurer, for the rows that name none.
	IK, IssuerName string
	// Generation is G2 or, by default, G2.1.
	Generation layout.Generation
	// Variant is the derivation of the cards' keys. The default is gematik's.
	Variant *kdf.Variant
	// Time is when the cards are made. The default is now.
	Time time.Time
	// MasterKeys is the path of a file with the issuer's own master keys.
	MasterKeys string
	// Register is the path of the register that keeps numbers unique over all batches.
	Register string
	// PKI is the folder of the test PKI that certifies the cards. It is created at first use.
	PKI string
	// OCSPURL is that of the responder which the certificates name.
	OCSPURL string
	// Transliterate respells characters that a card cannot hold, with a warning for each change.
	Transliterate bool
	// AllowFiles are further folders whose files a row may name, besides that of Path or else the working folder.
	AllowFiles []string
	// Profiles is the path of a workbook with profiles for the rows' NFD and DPE. They win over those of Path.
	Profiles string
	// Encoding names that of a CSV file, such as "windows-1252". By default it is detected.
	Encoding string
	// Fronts adds the printed fronts to the batch, as PDF.
	Fronts bool
}

// A Row is one card of an order. Its values are checked and completed like the
// cells of a spreadsheet, so an empty ICCSN or KVNR takes the next free number.
type Row struct {
	ICCSN string
	// Category is a test category of gemSpec_TK_FD, such as "012", or empty.
	Category string
	VSD      vsd.Data
	// NFD and DPE are each the name of a profile, the path of an XML file, or empty. Invented
	// content is "auto", "auto:minimal", "auto:maximal" or "auto:varied".
	NFD, DPE string
	// Photo is the path of a picture, "auto" for a placeholder, or empty.
	Photo string
	// CAN has six digits, or is "auto" or empty.
	CAN string
}

// A Fault is something wrong with an order, and where it stands. The first of
// [Order.Rows] is row 2, as if it stood below a header.
type Fault struct {
	Sheet  string
	Row    int
	Column string
	Value  string
	// Kind is a code for programs, such as "missing-value".
	Kind string
	// Cause is a sentence for people.
	Cause string
}

// An OrderError lists every fault of an order from which nothing was built.
type OrderError struct {
	Faults []Fault
	text   string
}

func (e *OrderError) Error() string { return e.text }

// Build makes the batch of an order in the folder dir, whole or not at all. It
// also returns the order's warnings. For an order with faults, the error is an [*OrderError].
func Build(ctx context.Context, o Order, dir string) (b *Batch, warnings []Fault, err error) {
	keys, err := Keys{MasterKeys: o.MasterKeys}.load(ctx)
	if err != nil {
		return nil, nil, worded(err)
	}
	options := build.Options{
		Order: o.Path, Dir: dir, Settings: o.settings(), Masters: keys.Masters,
		PKI: o.PKI, OCSPURL: o.OCSPURL, NoPDF: !o.Fronts,
	}
	if o.Encoding != "" {
		if err := options.Settings.Encoding.UnmarshalText([]byte(o.Encoding)); err != nil {
			return nil, nil, report.Usagef("Encoding: %w", err)
		}
	}
	if (o.Path == "") == (len(o.Rows) == 0) {
		return nil, nil, report.Usagef("an order has either a Path or Rows")
	}
	if o.Path == "" {
		options.Values = order.ValuesOf(o.rows())
	}
	result, err := build.Run(ctx, options, report.UI{Wording: wording})
	warnings = faults(result.Warnings)
	if err != nil {
		return nil, warnings, worded(err)
	}
	if len(result.Faults) > 0 {
		return nil, warnings, &OrderError{faults(result.Faults), wording.Text(report.List("\n", result.Faults))}
	}
	b, err = Open(dir)
	return b, warnings, err
}

func (o Order) settings() order.Options {
	s := order.Options{IssuerID: o.IssuerID, IK: o.IK, IssuerName: o.IssuerName, KVNRPrefix: o.KVNRPrefix, Register: o.Register}
	s.Transliterate, s.AllowFiles, s.Profiles = o.Transliterate, o.AllowFiles, o.Profiles
	if o.FirstSerial != 0 {
		s.FirstSerial = strconv.FormatUint(o.FirstSerial, 10)
	}
	if o.Generation != 0 {
		s.Generation = o.Generation.String()
	}
	if o.Variant != nil {
		s.Variant = o.Variant.String()
	}
	if !o.Time.IsZero() {
		s.Time = o.Time.Format(time.RFC3339)
	}
	return s
}

func (o Order) rows() (rows []order.Row) {
	for _, r := range o.Rows {
		rows = append(rows, order.Row{ICCSN: r.ICCSN, Category: r.Category, VSD: r.VSD, NFD: r.NFD, DPE: r.DPE, Photo: r.Photo, CAN: r.CAN})
	}
	return rows
}

func faults(found []report.Fault) (all []Fault) {
	for _, f := range report.AllIn(wording, found) {
		all = append(all, Fault{f.Sheet, f.Row, string(f.Column), f.Value, string(f.Kind), f.Cause.String()})
	}
	return all
}
