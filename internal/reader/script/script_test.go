package script_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader/script"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// secret is a key of the card, and one that scripts spell out.
const secret = "C0FFEEC0FFEEC0FFEEC0FFEEC0FFEE00"

// last is a line that gives the ICCSN, as every script must.
const last = "\n80 00 00 00 len({iccsn})"

func card() *script.Card {
	c := &script.Card{KVNR: "X110000011", Secrets: layout.Secrets{PIN: "123456"}, Files: map[layout.Name]layout.File{
		layout.PD: {Data: []byte{1, 2, 3, 4, 5}}, layout.VD: {Data: make([]byte, 300)},
	}}
	c.ICCSN, _ = iccsn.Parse("80276881230000000001")
	_ = c.Keys.Set(kdf.VSD128.ENC(), []byte(strings.Repeat("\xC0\xFF\xEE", 5)+"\x00"))
	return c
}

func fill(text string, c *script.Card, limit int) (*script.Program, error) {
	s, err := script.Parse("s", text)
	if err != nil {
		return nil, err
	}
	return s.Fill(c, limit)
}

// commands returns those of a text in hex.
func commands(t *testing.T, text string, c *script.Card) string {
	t.Helper()
	p, err := fill(text+last, c, 0)
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for _, command := range p.Commands[:len(p.Commands)-1] {
		list = append(list, fmt.Sprintf("%X", command.Bytes))
	}
	return strings.Join(list, " ")
}

func TestFill(t *testing.T) {
	for text, want := range map[string]string{
		"\uFEFFformat 1\r\n# note\r\n00a4 040C # {x}\r":    "00A4040C",
		`80010000 len(5A ber({ICCSN}) "a#") 00`:            "800100000E5A0A80276881230000000001612300",
		"80010000 len({pin}{pin.ascii}{kvnr.size})":        "800100001026123456FFFFFFFF313233343536000A",
		"80010000 len({sk.vsd.aes128.enc})":                "8001000010" + secret,
		"00D6 {offset} len({EF.PD by 2})":                  "00D60000020102 00D60002020304 00D600040105",
		"{chain80} 01 {EF.PD.size} len({EF.PD by 4})":      "900100050401020304 800100050105",
		"00D60000 00 len2(ber({EF.VD}))":                   "00D6000000012F82012C" + strings.Repeat("00", 300),
		"if {pin}\nif {can}\n00010000\nend\n00020000\nend": "00020000",
	} {
		if got := commands(t, text, card()); got != want {
			t.Errorf("%q:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestFaultsNameLineAndCauseAndNoSecret(t *testing.T) {
	for text, want := range map[string]string{
		"80010000 10 " + secret + "0":                "column 13: expected two hex digits",
		"80010000 10 " + secret + " zz":              "column 46: expected hex bytes",
		"80010000 len({" + secret + "})":             "hex bytes take no braces",
		"80010000 11 " + secret:                      "the 21 bytes are not a command",
		"80010000 0F {SK.VSD.AES128.ENC} 00 00":      "the 23 bytes are not a command",
		"80010000 len({EF.PDD})":                     "{EF.PDD} is not a placeholder",
		"80010000 len({can})":                        "for card 80276881230000000001, {can} has no value",
		"80010000 len({EF.VD})":                      "300 bytes are too many for len()",
		"80010000 00 len2({EF.VD})":                  "has 307 bytes, and the limit is 261",
		"80010000 len(01":                            "the ) that closes len(",
		"80010000 => 90":                             "expected a status word",
		"80010000 => 9000 6282":                      "expected | and another",
		"=> 9000":                                    "column 1",
		"8001 {offset}":                              "needs a value in pieces",
		"80010000 len({EF.PD by 0})":                 "at least 1 byte",
		"80010000 len({EF.PD by 1} {EF.VD by 1})":    "only one value",
		"if {pin}":                                   "no end",
		"end":                                        "no if",
		"format 2":                                   "use a newer tkpers",
		"80010000 " + strings.Repeat("len(", 100000): "more than 16 lengths",
	} {
		_, err := fill("# first\n"+text+last, card(), 261)
		if err == nil || !strings.HasPrefix(err.Error(), "s, line 2: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), secret[:6]) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
	if _, err := script.Parse("s", "80010000 0A 80276881230000000001"); err == nil || !strings.Contains(err.Error(), "no ICCSN of its own") {
		t.Errorf("a script that gives all cards one number: %v", err)
	}
}

// answering is a card that gives status words in turn, and notes the instructions.
type answering struct {
	answers []apdu.Status
	got     []byte
}

func (a *answering) Transmit(command []byte) ([]byte, error) {
	a.got = append(a.got, command[1])
	return apdu.Response{Status: a.answers[len(a.got)-1]}.Bytes(), nil
}

func TestRun(t *testing.T) {
	p, err := fill("80010000 => 6a82 | 63CX | 6101"+last, card(), 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		answers    []apdu.Status
		sent, want string
	}{
		{[]apdu.Status{0x6A82, 0x9000}, "0100", "<nil>"},
		{[]apdu.Status{0x6101, 0x6102, 0x9000}, "0100C0", "<nil>"},
		{[]apdu.Status{0x63C7, 0x6A82}, "0100", "line 2: the card answered 6A82"},
		{[]apdu.Status{0x9000}, "01", "line 1: the card answered 9000 (success), and the script expects 6A82 or 63Cx or 6101"},
	} {
		chip := &answering{answers: c.answers}
		err := p.Run(func(int) apdu.Transport { return chip })
		if fmt.Sprintf("%X", chip.got) != c.sent || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%X: %v after %X", c.answers, err, chip.got)
		}
	}
}

func TestKeyComponentsAreThoseThatOpenSSLShows(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	der, _ := x509.MarshalPKCS8PrivateKey(key)
	c := card()
	c.PrivateKeys = map[layout.Name][]byte{layout.AUTR2048: der}
	shown := string(testenv.Run(t, der, "openssl", "pkey", "-inform", "DER", "-text", "-noout"))
	shown = strings.ToUpper(regexp.MustCompile(`[\s:]`).ReplaceAllString(shown, ""))
	for name, label := range map[string]string{
		"n": "MODULUS", "d": "PRIVATEEXPONENT", "p": "PRIME1", "q": "PRIME2", "dp": "EXPONENT1", "dq": "EXPONENT2", "qinv": "COEFFICIENT",
	} {
		number := commands(t, "80010000 00 len2({PrK.CH.AUT.R2048."+name+"})", c)[14:]
		if len(number)%256 != 0 || !regexp.MustCompile(label+"0*"+strings.TrimLeft(number, "0")).MatchString(shown) {
			t.Errorf("%s is %s, which is not openssl's %s", name, number, label)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("if {pin}\n{chain} D6 {offset} len(ber({EF.PD by 2}) \"a\") => 9000 | 63Cx\nend" + last)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := fill(text, card(), 0)
		if err != nil {
			return
		}
		for _, c := range p.Commands {
			if _, err := apdu.ParseCommand(c.Bytes); err != nil {
				t.Errorf("line %d gives %X", c.Line, c.Bytes)
			}
		}
	})
}
