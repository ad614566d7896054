package report

import (
	"encoding/json"
	"testing"
)

func TestOfJSONUsesPhrasesOfItsOwn(t *testing.T) {
	for text, want := range map[string]string{
		`{x`:             "it is not valid JSON at byte 2",
		`{"Format":"1"}`: "its JSON has a value of the wrong kind at byte 13",
	} {
		var head struct{ Format int }
		if got := OfJSON(json.Unmarshal([]byte(text), &head)); got == nil || got.Error() != want {
			t.Errorf("%s: got %v, want %q", text, got, want)
		}
	}
}
