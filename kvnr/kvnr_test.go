package kvnr_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/kvnr"
)

var run = regexp.MustCompile(`0000|1111|2222|3333|4444|5555|6666|7777|8888|9999`)

// luhn states the sum another way: every second digit from the right is doubled.
func luhn(digits string) int {
	sum := 0
	for i, digit := range slices.Backward([]byte(digits)) {
		value := int(digit - '0')
		if (len(digits)-i)%2 == 1 {
			value = [...]int{0, 2, 4, 6, 8, 1, 3, 5, 7, 9}[value]
		}
		sum += value
	}
	return sum % 10
}

func withCheckDigit(body string) string {
	return fmt.Sprint(body, luhn(fmt.Sprintf("%02d%s", body[0]-'A'+1, body[1:])))
}

func TestNumbersOfGematiksCards(t *testing.T) {
	for _, s := range []string{"X110639491", "X110540756", "X110372962", "T026540286"} {
		if got, err := kvnr.Parse(s); string(got) != s || err != nil {
			t.Errorf("Parse(%s) = %s, %v", s, got, err)
		}
	}
	for _, s := range []string{"109500969", "999567890", "995134569"} {
		if got, err := kvnr.ParseIK(s); string(got) != s || err != nil {
			t.Errorf("ParseIK(%s) = %s, %v", s, got, err)
		}
	}
}

func TestWrongNumbers(t *testing.T) {
	for s, want := range map[string]error{
		"A123456789":                kvnr.ErrCheckDigit,
		"X000012340":                kvnr.ErrCheckDigit, // reported before the run
		withCheckDigit("X00001234"): kvnr.ErrRepetition,
	} {
		if _, err := kvnr.Parse(s); !errors.Is(err, want) {
			t.Errorf("Parse(%s): %v, want %v", s, err, want)
		}
	}
	for _, s := range []string{"", "x110639491", "X11063949", "X1106394910", "1110639491", "Ä11063949", "X11O639491", " X11063949"} {
		if _, err := kvnr.Parse(s); err == nil || errors.Is(err, kvnr.ErrCheckDigit) {
			t.Errorf("Parse(%q): %v, want a fault of shape", s, err)
		}
	}
	for _, s := range []string{"", "10950096", "1095009690", "1O9500969"} {
		if _, err := kvnr.ParseIK(s); err == nil || errors.Is(err, kvnr.ErrCheckDigit) {
			t.Errorf("ParseIK(%q): %v, want a fault of shape", s, err)
		}
	}
	for _, s := range []string{"", "X1106394", "X110639491", "x11063949"} {
		if _, err := kvnr.Complete(s); err == nil {
			t.Errorf("Complete(%q) was accepted", s)
		}
	}
}

func TestCompleteFollowsBothRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		body := rapid.StringMatching(`[A-Z][0-9]{5}([0-9]{3}|000|777)`).Draw(t, "body")
		want := withCheckDigit(body)
		got, err := kvnr.Complete(body)
		if run.MatchString(want) {
			if !errors.Is(err, kvnr.ErrRepetition) {
				t.Fatalf("%s: %v, want ErrRepetition", want, err)
			}
		} else if string(got) != want || err != nil {
			t.Fatalf("got %s, %v, want %s", got, err, want)
		}
	})
}

func TestOneWrongDigitIsFound(t *testing.T) {
	mistype := func(t *rapid.T, s string, from int) string {
		b := []byte(s)
		at := rapid.IntRange(from, len(b)-1).Draw(t, "place")
		b[at] = '0' + (b[at]-'0'+rapid.ByteRange(1, 9).Draw(t, "error"))%10
		return string(b)
	}
	rapid.Check(t, func(t *rapid.T) {
		number := mistype(t, withCheckDigit(rapid.StringMatching(`[A-Z][0-9]{8}`).Draw(t, "KVNR")), 1)
		if _, err := kvnr.Parse(number); !errors.Is(err, kvnr.ErrCheckDigit) {
			t.Fatalf("%s: %v", number, err)
		}

		// An IK's digits are weighted from the left, and its first two do not count.
		ik := rapid.StringMatching(`[0-9]{8}`).Draw(t, "IK")
		ik += fmt.Sprint(luhn(ik[2:] + "0"))
		if _, err := kvnr.ParseIK(ik); err != nil {
			t.Fatalf("%s: %v", ik, err)
		}
		if _, err := kvnr.ParseIK(mistype(t, ik, 2)); !errors.Is(err, kvnr.ErrCheckDigit) {
			t.Fatalf("%s mistyped: %v", ik, err)
		}
	})
}

func TestSequenceGivesExactlyTheAllowedNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		prefix := rapid.StringMatching(`[A-Z][0-9]{2}[019]{3,5}`).Draw(t, "prefix")
		sequence, err := kvnr.NewSequence(prefix)
		if run.MatchString(prefix) {
			if !errors.Is(err, kvnr.ErrRepetition) {
				t.Fatalf("%v, want ErrRepetition", err)
			}
			return
		}
		free := kvnr.Length - 1 - len(prefix)
		for i := 0; len(fmt.Sprint(i)) <= free; i++ {
			want := withCheckDigit(fmt.Sprintf("%s%0*d", prefix, free, i))
			if run.MatchString(want) {
				continue
			}
			if got, err := sequence.Next(); string(got) != want || err != nil {
				t.Fatalf("got %s, %v, want %s", got, err, want)
			}
		}
		for range 2 {
			if got, err := sequence.Next(); !errors.Is(err, kvnr.ErrExhausted) {
				t.Fatalf("past the end: %s, %v", got, err)
			}
		}
	})
}

func TestSequenceStartsPastLongRuns(t *testing.T) {
	for prefix, want := range map[string]string{"A": "A00010001", "X000": "X00010001", "X999": "X99900010"} {
		sequence, err := kvnr.NewSequence(prefix)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := sequence.Next(); !strings.HasPrefix(string(got), want) || err != nil {
			t.Errorf("%s: got %s, %v, want %s and a check digit", prefix, got, err, want)
		}
	}
}

func TestWrongPrefixes(t *testing.T) {
	for _, prefix := range []string{"", "x11", "11", "XX", "X12345678", "X1111"} {
		if _, err := kvnr.NewSequence(prefix); err == nil {
			t.Errorf("%q was accepted", prefix)
		}
	}
}
