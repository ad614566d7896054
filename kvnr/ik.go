package kvnr

import "github.com/tkpers/tkpers/internal/report"

// IKLength is the length of an IK.
const IKLength = 9

// IK is the Institutionskennzeichen of an insurer. Get one from [ParseIK].
type IK string

// ParseIK checks the nine digits of an IK. The last one is a check digit over
// digits 3 to 8, weighted 2, 1, 2, 1, 2, 1.
func ParseIK(s string) (IK, error) {
	if len(s) != IKLength || !allDigits(s) {
		return "", report.Errorf("an IK has nine digits")
	}
	body := s[:IKLength-1]
	if want := weightedSum(body[2:], 2); s[IKLength-1] != want {
		return "", report.Errorf("%w: %s must be followed by %c", ErrCheckDigit, body, want)
	}
	return IK(s), nil
}
