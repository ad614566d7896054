package report

// A Verdict is the result of a check. A worse one compares greater.
type Verdict uint8

// The verdicts. Only Fail makes what was checked unfit.
const (
	Pass Verdict = iota
	NotChecked
	Note
	Fail
)

// String returns the verdict's word, which programs may rely on.
func (v Verdict) String() string { return [...]string{"pass", "not checked", "note", "fail"}[v] }

// MarshalText returns the word.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }
