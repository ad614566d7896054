// Package kvnr makes, parses and checks the numbers of insured persons (KVNR)
// and of their insurers (IK).
package kvnr

import "github.com/tkpers/tkpers/internal/report"

// Length is the length of a KVNR: a letter, eight digits and a check digit.
const Length = 10

// The ways in which a number of the right shape can still be wrong.
var (
	ErrCheckDigit = report.Errorf("wrong check digit")
	ErrRepetition = report.Errorf("four equal digits in a row are not allowed (Card-G2-A_3571)")
)

// KVNR is the fixed part of a Krankenversichertennummer. Get one from [Parse],
// [Complete] or a [Sequence].
type KVNR string

// Parse checks the shape, the check digit and the rule against repetition.
// gematik's Prüfkarten break that rule on purpose: a reader that must accept
// them tests for [ErrRepetition], which is reported last.
func Parse(s string) (KVNR, error) {
	if len(s) != Length || !isPrefix(s) {
		return "", report.Errorf("a KVNR is a capital letter and nine digits")
	}
	if want := checkDigit(s); s[Length-1] != want {
		return "", report.Errorf("%w: %s must be followed by %c", ErrCheckDigit, s[:Length-1], want)
	}
	if repeats(s) {
		return "", ErrRepetition
	}
	return KVNR(s), nil
}

// Complete appends the check digit to a letter and eight digits.
func Complete(body string) (KVNR, error) {
	if len(body) != Length-1 || !isPrefix(body) {
		return "", report.Errorf("a KVNR without its check digit is a capital letter and eight digits")
	}
	return Parse(body + string(checkDigit(body)))
}

// checkDigit writes the letter as 01 to 26 and weights the ten digits 1, 2, 1, 2, ...
func checkDigit(s string) byte {
	letter := s[0] - 'A' + 1
	return weightedSum(string([]byte{'0' + letter/10, '0' + letter%10})+s[1:Length-1], 1)
}

// weightedSum weights the digits 1 and 2 in turn and returns the last digit of
// the products' digit sums.
func weightedSum(digits string, weight byte) byte {
	var sum byte
	for i := range len(digits) {
		product := (digits[i] - '0') * weight
		sum += product/10 + product%10
		weight = 3 - weight
	}
	return '0' + sum%10
}

// repeats reports whether s has a run of four equal characters.
func repeats(s string) bool { return runEnd(s) >= 0 }

// runEnd returns the index of the first character that is the fourth of a run, or -1.
func runEnd(s string) int {
	run := 1
	for i := 1; i < len(s); i++ {
		if s[i] != s[i-1] {
			run = 0
		}
		run++
		if run == 4 {
			return i
		}
	}
	return -1
}

// isPrefix reports whether s is a capital letter and any number of digits.
func isPrefix(s string) bool {
	return s != "" && s[0] >= 'A' && s[0] <= 'Z' && allDigits(s[1:])
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}
