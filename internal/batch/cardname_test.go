package batch

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
)

func TestACardIsNamedByItsUniqueLastDigits(t *testing.T) {
	x := &Index{batch: &Batch{Dir: "batch"}, spans: map[iccsn.ICCSN]span{}}
	for _, serial := range []uint64{101, 201, 202} {
		n, _ := iccsn.New("88123", serial)
		x.Cards, x.spans[n] = append(x.Cards, Entry{Identity: Identity{ICCSN: n}}), span{}
	}
	for _, c := range []struct {
		text, want string
		usage      bool
	}{
		{"2", "80276881230000000202 <nil>", false},
		{"0201", "80276881230000000201 <nil>", false},
		{"\uFEFF]C080276 88123 0000000101\r", "80276881230000000101 <nil>", false},
		{"01", "end in 01: 80276881230000000101, 80276881230000000201", true},
		{"302", "ends in 302 is not in the batch batch, which has 80276881230000000202", true},
		{"80276881240000000202", "card 80276881240000000202 is not in the batch", false},
	} {
		name, err := ParseCardName(c.text)
		if err != nil {
			t.Fatalf("%q: %v", c.text, err)
		}
		n, err := x.Resolve(name)
		if got := fmt.Sprint(n, " ", err); !strings.Contains(got, c.want) || errors.As(err, new(report.UsageError)) != c.usage {
			t.Errorf("%q: got %s (%T), want %s", c.text, got, err, c.want)
		}
	}
	for _, text := range []string{"", "]C0", "2O1", "-1", "180276881230000000202"} {
		if name, err := ParseCardName(text); err == nil {
			t.Errorf("%q is read as %s", text, name)
		}
	}
}

func TestAListOfCardNames(t *testing.T) {
	for text, want := range map[string]string{
		" ":                         "[] <nil>",
		"17 23,41;\r\n5":            "[17 23 41 5] <nil>",
		"80276 88123 0000000101, 7": "[80276881230000000101 7] <nil>",
	} {
		if got := fmt.Sprintln(ParseCardNames(text)); strings.TrimSpace(got) != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	if names, err := ParseCardNames("17, all"); err == nil {
		t.Errorf("a word is taken as %v", names)
	}
}
