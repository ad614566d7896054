// Package numbers makes and checks ICCSNs and KVNRs outside an order.
package numbers

import (
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kvnr"
)

// A Number is a number that has been checked.
type Number struct {
	Text    string         `json:"number"`
	Kind    string         `json:"kind"`
	Valid   bool           `json:"valid"`
	Problem report.Message `json:"problem,omitzero"`
}

func judge(number, kind string, err error) Number {
	// The copy lets go of the row that the number stands in.
	return Number{strings.Clone(report.Conceal(number)), kind, err == nil, report.Of(err)}
}

// placed returns the number with its place in a list before its problem.
func (v Number) placed(item table.Item) Number {
	v.Problem = item.Fault(v.Problem).Tell()
	return v
}

// OK reports whether the number is right.
func (v Number) OK() bool { return v.Valid }

// NumberHeader names the cells of a [Number].
func NumberHeader() []string { return []string{"number", "kind", "valid", "problem"} }

// Cells returns the number as a row of a report.
func (v Number) Cells() []string {
	return []string{v.Text, v.Kind, strconv.FormatBool(v.Valid), v.Problem.String()}
}

// In returns the number in a front end's wording.
func (v Number) In(w *report.Wording) Number {
	v.Text = w.Conceal(v.Text)
	v.Problem = v.Problem.In(w)
	return v
}

// checkKVNR judges a KVNR, or an IK if s is nine characters that start with a digit.
func checkKVNR(s string) Number {
	if len(s) == kvnr.IKLength && s[0] >= '0' && s[0] <= '9' {
		_, err := kvnr.ParseIK(s)
		return judge(s, "IK", err)
	}
	_, err := kvnr.Parse(s)
	return judge(s, "KVNR", err)
}

// A CardNumber also says whose number it is. A wrong number has no issuer.
type CardNumber struct {
	Number
	Issuer iccsn.Issuer `json:"issuer,omitempty"`
	Test   bool         `json:"test"`
}

func (v CardNumber) placed(item table.Item) CardNumber {
	v.Number = v.Number.placed(item)
	return v
}

// CardNumberHeader names the cells of a [CardNumber].
func CardNumberHeader() []string {
	return []string{"number", "kind", "valid", "issuer", "test", "problem"}
}

// Cells returns the number as a row of a report.
func (v CardNumber) Cells() []string {
	test := ""
	if v.Valid {
		test = strconv.FormatBool(v.Test)
	}
	return []string{v.Text, v.Kind, strconv.FormatBool(v.Valid), string(v.Issuer), test, v.Problem.String()}
}

// In returns the number in a front end's wording.
func (v CardNumber) In(w *report.Wording) CardNumber {
	v.Number = v.Number.In(w)
	return v
}

// checkICCSN judges an ICCSN, or an IIN if s is ten characters.
func checkICCSN(s string) CardNumber {
	if len(s) == iccsn.IINDigits {
		issuer, err := iccsn.ParseIIN(s)
		return CardNumber{judge(s, "IIN", err), issuer, issuer.IsTest()}
	}
	n, err := iccsn.Parse(s)
	if err != nil {
		return CardNumber{Number: judge(s, "ICCSN", err)}
	}
	return CardNumber{judge(s, "ICCSN", nil), n.Issuer(), n.IsTest()}
}
