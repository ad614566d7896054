package kvnr

import (
	"errors"
	"fmt"
)

const ikLength = 9

// IK is the Institutionskennzeichen of an insurer. Get one from [ParseIK].
type IK string

// ParseIK checks the nine digits of an IK. The last one is a check digit over
// digits 3 to 8, weighted 2, 1, 2, 1, 2, 1.
func ParseIK(s string) (IK, error) {
	if len(s) != ikLength || !allDigits(s) {
		return "", errors.New("an IK has nine digits")
	}
	body := s[:ikLength-1]
	if want := weightedSum(body[2:], 2); s[ikLength-1] != want {
		return "", fmt.Errorf("%w: %s must be followed by %c", ErrCheckDigit, body, want)
	}
	return IK(s), nil
}
