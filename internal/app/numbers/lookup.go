package numbers

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// An Issuer is an issuer's identifier, with the numbers of its test cards.
type Issuer struct {
	Issuer     iccsn.Issuer `json:"issuer"`
	TestIssuer iccsn.Issuer `json:"test_issuer"`
	TestIIN    string       `json:"test_iin"`
}

// Cells returns the issuer as a row of a report.
func (i Issuer) Cells() []string { return []string{string(i.Issuer), string(i.TestIssuer), i.TestIIN} }

// IssuerOf returns the issuer with an identifier.
func IssuerOf(id string) (Issuer, error) {
	issuer, err := iccsn.ParseIssuer(id)
	if err != nil {
		return Issuer{}, report.Errorf("%q: %w", id, err)
	}
	return Issuer{issuer, issuer.Test(), issuer.Test().IIN()}, nil
}

// A Range is an insurer's range of KVNRs.
type Range kvnr.Range

// Cells returns the range as a row of a report.
func (r Range) Cells() []string { return []string{r.Prefix, r.Group, r.Insurer} }

// Ranges returns the ranges that match a query. It is an error if none does.
func Ranges(query string) (found []Range, err error) {
	for _, r := range kvnr.SearchRanges(query) {
		found = append(found, Range(r))
	}
	if found == nil {
		err = report.Msg("no range matches %q", query).Advise("try a part of the name, or no word for all ranges")
	}
	return found, err
}
