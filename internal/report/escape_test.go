package report

import (
	"encoding/json"
	"strings"
	"testing"
)

type text string

func (t text) Cells() []string { return []string{string(t)} }
func (t text) String() string  { return string(t) }

const controls = "\x1b\a\r\b\x7f\u009b\u202e"

func TestNoFormatSteersTheTerminal(t *testing.T) {
	const value = text("a" + controls + "\x9bz")
	for _, format := range []Format{Table, JSON, CSV} {
		var out strings.Builder
		NewStream(&out, format, []string{"name"}).Add(value)
		err := Write(&out, format, []string{"name"}, []text{value})
		got := strings.ToValidUTF8(out.String(), "\x1b")
		if err != nil || strings.ContainsAny(got, controls) || strings.Count(got, `\u009B`) != 2 {
			t.Errorf("%s: %q, %v", format, got, err)
		}
	}
}

func TestJSONKeepsTheValue(t *testing.T) {
	const want = `\` + controls + "\nü"
	var out strings.Builder
	var got string
	if err := WriteJSON(&out, want); err != nil || json.Unmarshal([]byte(out.String()), &got) != nil || got != want {
		t.Errorf("got %q from %s, %v", got, &out, err)
	}
}
