package report

import (
	"regexp"
	"slices"
	"strings"
)

// concealed stands in the place of what looks like a key.
const concealed Phrase = "(key not shown)"

const (
	// keyDigits is how many hex digits look like a key. The shortest key has 32,
	// but some may be lost or mistyped. An ICCSN has 20.
	keyDigits = 24
	// longGroup is half a key, and longer than any date, code or serial number.
	longGroup = 16
	// iccsnStart begins every ICCSN, also one that was typed too long.
	iccsnStart = "80276"
	// betweenGroups are the characters that set off the groups of a key's digits.
	betweenGroups = " \t\u00A0:;,-'\"´‘’"
)

var (
	word       = regexp.MustCompile(`[0-9A-Za-z]+`)
	hexDigits  = regexp.MustCompile(`[0-9A-Fa-f]{24,}`)
	cardNumber = regexp.MustCompile(`^(?:[A-F]\d{9}|80276\d{15})$`)
	uuid       = regexp.MustCompile(`^\w{8}(?:-\w{4}){3}-\w{12}$`)
	// fileExtension follows the name of a file.
	fileExtension = regexp.MustCompile(`^\.[A-Za-z]`)
)

// Conceal returns text without what looks like a key: many hex digits in a row, or
// in groups. Every text that a [Message] takes as an
// argument passes through it, and so does the value of a [Fault]. Bytes that are
// meant to be shown go into a message as bytes, or in a type of their own.
func Conceal(text string) string {
	if len(text) < keyDigits {
		return text
	}
	plain := strings.ReplaceAll(text, "\x00", "") // UTF-16 that was read as bytes
	var shown strings.Builder
	done := 0
	for words := word.FindAllStringIndex(plain, -1); len(words) > 0; {
		n, isKey := leadingRun(plain, words)
		start, end := words[0][0], words[n-1][1]
		if isKey && !uuid.MatchString(plain[start:end]) && !inPath(plain[:start], plain[end:]) {
			shown.WriteString(plain[done:start] + string(concealed))
			done = end
		}
		words = words[n:]
	}
	if done == 0 {
		return text
	}
	return shown.String() + plain[done:]
}

// Conceal is the function [Conceal] in the wording's words. The text may have passed that function before.
func (w *Wording) Conceal(text string) string {
	return strings.ReplaceAll(Conceal(text), string(concealed), w.Say(concealed))
}

// leadingRun returns how many of the words belong together, and whether they look like a key.
func leadingRun(text string, words [][]int) (n int, isKey bool) {
	var digits strings.Builder
	longest := 0
	for ; n < len(words); n++ {
		group := strings.TrimPrefix(strings.ToUpper(text[words[n][0]:words[n][1]]), "0X")
		if !isGroup(group) || n > 0 && strings.Trim(text[words[n-1][1]:words[n][0]], betweenGroups) != "" {
			break
		}
		digits.WriteString(group)
		longest = max(longest, len(group))
	}
	if n == 0 {
		run := hexDigits.FindString(text[words[0][0]:words[0][1]])
		return 1, run != "" && !isICCSN(run)
	}
	// A few decimal numbers side by side are dates, codes or serial numbers.
	run := digits.String()
	return n, len(run) >= keyDigits && !isICCSN(run) && (!isDecimal(run) || longest >= longGroup || n >= 8 && len(run)%32 == 0)
}

// isGroup leaves out what may be a KVNR or an ICCSN.
func isGroup(s string) bool {
	return strings.Trim(s, "0123456789ABCDEF") == "" && !cardNumber.MatchString(s)
}

func isDecimal(s string) bool { return strings.Trim(s, "0123456789") == "" }

func isICCSN(s string) bool { return strings.HasPrefix(s, iccsnStart) && isDecimal(s) }

// inPath reports whether what stands between two texts is part of a file's name.
func inPath(before, after string) bool {
	return strings.HasSuffix(before, "/") || strings.HasSuffix(before, `\`) || strings.HasPrefix(after, "/") || fileExtension.MatchString(after)
}

// SpreadKey reports whether values look like the pieces of a key, which
// [Conceal] would let through one by one.
func SpreadKey(values []string) bool {
	if len(values) < 2 || slices.ContainsFunc(values, cardNumber.MatchString) {
		return false
	}
	apart := make([]string, len(values))
	for i, value := range values {
		apart[i] = Conceal(value)
	}
	joined := strings.Join(apart, " ")
	return strings.ContainsAny(joined, "ABCDEFabcdef") && Conceal(joined) != joined
}

// ErrSpreadKey refuses values for which [SpreadKey] holds.
var ErrSpreadKey error = Msg("the values look like the pieces of a key, so they are not shown").Advise("check that this is the right input")

// concealArgument conceals the arguments that may be a user's input: texts, and
// the errors of other packages, which quote it.
func (w *Wording) concealArgument(arg any) any {
	switch arg := arg.(type) {
	case string:
		return w.Conceal(arg)
	case []string:
		texts := make([]string, len(arg))
		for i, text := range arg {
			texts[i] = w.Conceal(text)
		}
		return texts
	case []byte:
		if text := w.Conceal(string(arg)); text != string(arg) {
			return text
		}
	case error:
		if text := w.Conceal(arg.Error()); text != arg.Error() {
			return finished(text)
		}
	}
	return arg
}
