package latin9

import (
	"bytes"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
)

func TestEveryByteAgreesWithIconv(t *testing.T) {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	text := string(testenv.Run(t, all, "iconv", "-f", Name, "-t", "UTF-8"))
	if got := Decode(all); got != text {
		t.Errorf("Decode = %q, want %q", got, text)
	}
	if got, err := Encode(text); err != nil || !bytes.Equal(got, all) {
		t.Errorf("Encode = %X, %v", got, err)
	}
}

func TestCheckNamesTheCharacter(t *testing.T) {
	for s, want := range map[string]string{"Şahin": "'Ş' (U+015E)", "¤": "U+00A4", "a\x7F": "U+007F", "\xFF": "U+FFFD"} {
		if err := Check(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", s, err, want)
		}
	}
}

func TestSpell(t *testing.T) {
	for s, want := range map[string]string{
		"Łukasz": "Lukasz", "Şahin Yıldız": "Sahin Yildiz", "Dvořák": "Dvorák", "Nguyễn": "Nguyen", "Đorđe Šimić": "Dorde Šimic",
		"O’Brien": "O'Brien", "12½": "12 1/2", "12 ½": "12 1/2", "Müller": "Müller", "Иван": "", "한": "", "\u0301": "",
	} {
		if got, ok := Spell(s); got != want || ok != (want != "") {
			t.Errorf("Spell(%q) = %q, %v; want %q", s, got, ok, want)
		}
	}
}
