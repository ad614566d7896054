// Package numbers judges and lists numbers for the commands that work without an order.
package numbers

import (
	"strconv"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kvnr"
)

// A Verdict says whether a number is right.
type Verdict struct {
	Number  string `json:"number"`
	Kind    string `json:"kind"`
	Valid   bool   `json:"valid"`
	Problem string `json:"problem,omitempty"`
}

func judge(number, kind string, err error) Verdict {
	if err != nil {
		return Verdict{Number: number, Kind: kind, Problem: err.Error()}
	}
	return Verdict{Number: number, Kind: kind, Valid: true}
}

// OK reports whether the number is right.
func (v Verdict) OK() bool { return v.Valid }

// VerdictHeader names the cells of a [Verdict].
func VerdictHeader() []string { return []string{"number", "kind", "valid", "problem"} }

// Cells returns the verdict as a row of a report.
func (v Verdict) Cells() []string {
	return []string{v.Number, v.Kind, strconv.FormatBool(v.Valid), v.Problem}
}

// CheckKVNR judges a KVNR, or an IK if s is nine characters that start with a digit.
func CheckKVNR(s string) Verdict {
	if len(s) == kvnr.IKLength && s[0] >= '0' && s[0] <= '9' {
		_, err := kvnr.ParseIK(s)
		return judge(s, "IK", err)
	}
	_, err := kvnr.Parse(s)
	return judge(s, "KVNR", err)
}

// A CardVerdict also says whose number it is. A wrong number has no issuer.
type CardVerdict struct {
	Verdict
	Issuer iccsn.Issuer `json:"issuer,omitempty"`
	Test   bool         `json:"test"`
}

// CardVerdictHeader names the cells of a [CardVerdict].
func CardVerdictHeader() []string {
	return []string{"number", "kind", "valid", "issuer", "test", "problem"}
}

// Cells returns the verdict as a row of a report.
func (v CardVerdict) Cells() []string {
	test := ""
	if v.Valid {
		test = strconv.FormatBool(v.Test)
	}
	return []string{v.Number, v.Kind, strconv.FormatBool(v.Valid), string(v.Issuer), test, v.Problem}
}

// CheckICCSN judges an ICCSN, or an IIN if s is ten characters.
func CheckICCSN(s string) CardVerdict {
	if len(s) == iccsn.IINDigits {
		issuer, err := iccsn.ParseIIN(s)
		return CardVerdict{judge(s, "IIN", err), issuer, issuer.IsTest()}
	}
	n, err := iccsn.Parse(s)
	if err != nil {
		return CardVerdict{Verdict: judge(s, "ICCSN", err)}
	}
	return CardVerdict{judge(s, "ICCSN", nil), n.Issuer(), n.IsTest()}
}
