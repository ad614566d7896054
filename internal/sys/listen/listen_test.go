package listen

import "testing"

func TestParse(t *testing.T) {
	for text, want := range map[string]Address{
		"8000": {"127.0.0.1", "8000"}, ":8000": {"127.0.0.1", "8000"}, "LocalHost:0": {"127.0.0.1", "0"},
		"[::1]:80": {"::1", "80"}, "0.0.0.0:80": {"0.0.0.0", "80"},
		"": {}, "localhost": {}, "127.0.0.1:65536": {}, "127.0.0.1:http": {}, "::1": {},
	} {
		got, err := Parse(text, "127.0.0.1:1")
		if got != want || (err != nil) != (want == Address{}) {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestAdmits(t *testing.T) {
	loopback, open := Address{Host: "127.0.0.1"}, Address{Host: "cards.example"}
	for host, want := range map[string][2]bool{
		"127.0.0.1:8000":              {true, true},
		"LOCALHOST":                   {true, true},
		"[::1]:9":                     {true, true},
		"192.0.2.7:8000":              {false, true},
		"terminal:8000":               {false, true},
		"host.docker.internal:8000":   {false, true},
		"cards.example:8000":          {false, true},
		"page.example:8000":           {false, false},
		"page.example.:8000":          {false, false},
		"localhost.page.example:8000": {false, false},
		"127.0.0.1.page.example":      {false, false},
	} {
		if got := [2]bool{loopback.Admits(host), open.Admits(host)}; got != want {
			t.Errorf("%s on loopback and beyond: got %v, want %v", host, got, want)
		}
	}
}
