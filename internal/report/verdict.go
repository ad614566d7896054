package report

// A Verdict is the result of a check. A worse one compares greater.
type Verdict uint8

// The verdicts. Incomplete and Fail make what was checked unfit.
const (
	Pass Verdict = iota
	NotChecked
	Note
	// Incomplete says that nothing is wrong, but something that is needed is not there.
	Incomplete
	Fail
)

// String returns the verdict's word, which programs may rely on.
func (v Verdict) String() string { return string(verdictWords[v]) }

// Tell returns the verdict's word for a person, which a wording may replace.
func (v Verdict) Tell() Message { return Msg("%s", verdictWords[v]) }

var verdictWords = [...]Phrase{"pass", "not checked", "note", "incomplete", "fail"}

// Unfit reports whether what was checked must not be accepted.
func (v Verdict) Unfit() bool { return v >= Incomplete }

// MarshalText returns the word.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }
