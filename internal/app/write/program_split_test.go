package write

import (
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	for line, want := range map[string][]string{
		" feed\t--next  ":                  {"feed", "--next"},
		`label "Jördis Müßig" '' a"b c"d`:  {"label", "Jördis Müßig", "", "ab cd"},
		`sh -c 'echo "$A" \'`:              {"sh", "-c", `echo "$A" \`},
		`say "a \"b\" it's" c\ d \'`:       {"say", `a "b" it's`, "c d", "'"},
		`"C:\My Tools\next.exe" \\host\tx`: {`C:\My Tools\next.exe`, `\\host\tx`},
		`a $B *; c|d >e #f`:                {"a", "$B", "*;", "c|d", ">e", "#f"},
	} {
		if got, err := split(line); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v; want %q", line, got, err, want)
		}
	}
}
