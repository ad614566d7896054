package xmldoc

import (
	"errors"
	"strings"
	"testing"
)

func TestParseRefuses(t *testing.T) {
	for doc, want := range map[string]string{
		"":                                       "no element",
		"<a>":                                    "ends inside a",
		"<a":                                     "breaks off",
		"<a/><b/>":                               "second root",
		"<a/>x":                                  "text outside",
		"</a>":                                   "no start tag",
		"<a>ä\n<b></a>":                          "offset 8 (line 2): b is closed by",
		"<p:a/>":                                 "prefix p",
		`<a p:b="1"/>`:                           "prefix p",
		`<a b="1" b="2"/>`:                       "twice",
		`<a b="1"c="2"/>`:                        "need a space",
		"<a>&nbsp;</a>":                          "&nbsp;",
		"<a><!--\x01--></a>":                     "U+0001",
		"<a>\xE4</a>":                            "byte E4 at offset 3",
		"\xFF\xFE<":                              "odd number",
		` <?xml version="1.0"?><a/>`:             "very start",
		`<!DOCTYPE a [<!ENTITY b "c">]><a/>`:     "DOCTYPE",
		"\uFEFF" + Declaration + "<a/>":          "in UTF-8 but declares ISO-8859-15",
		`<?xml version="1.0" encoding="x"?><a/>`: "encoding X is not supported",
		strings.Repeat("<a>", MaxDepth+1):        "nest",
	} {
		if _, err := Parse([]byte(doc)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", doc, err, want)
		}
	}
}

func TestParseResolvesNamesAndText(t *testing.T) {
	root, err := Parse([]byte(Declaration + `<a xmlns="u" xmlns:p="v" q='"x'><p:b>` + "\xA4" + `&#x141;<!---->&lt;<![CDATA[&]]></p:b></a>`))
	if err != nil {
		t.Fatal(err)
	}
	b := root.Find("b")
	if err := errors.Join(root.Expect("u", "a"), b.Expect("v", "b")); err != nil {
		t.Errorf("wrong names: %v", err)
	}
	if want := "€Ł<&"; b.Text != want {
		t.Errorf("got the text %q, want %q", b.Text, want)
	}
	if got, want := root.Attr("q"), `"x`; got != want {
		t.Errorf("got the attribute %q, want %q", got, want)
	}
}

func TestParseTakesDeclaredEncodings(t *testing.T) {
	for encoding, want := range map[string]string{"ISO8859-15": "€Š", "iso-8859-1": "¤¦", "ISO-8859-2": "¤Ś"} {
		root, err := Parse([]byte(`<?xml version="1.0" encoding="` + encoding + `"?>` + "<a>\xA4\xA6</a>"))
		if err != nil || root.Value() != want {
			t.Errorf("%s: got %q, %v", encoding, root.Value(), err)
		}
	}
}

func TestParseKeepsWhatPrecedesAFault(t *testing.T) {
	root, err := Parse([]byte("<a><b>M\xFCller</b><c>cut"))
	if err == nil || root.Find("b").Value() != "M\uFFFDller" || root.Find("c").Value() != "" {
		t.Errorf("got %+v, %v", root, err)
	}
}

func TestToLatin9ChangesOnlyDeclarationAndBytes(t *testing.T) {
	const want = Declaration + "\r\n<a  b='\xE4'>\xA4&#x141;</a>"
	for _, doc := range []string{
		want,
		"\r\n<a  b='ä'>€&#x141;</a>",
		"\uFEFF<?xml version='1.0' encoding='utf-8'?>\r\n<a  b='ä'>€&#x141;</a>",
		"<?xml version='1.0' encoding='windows-1252'?>\r\n<a  b='\xE4'>\x80&#x141;</a>",
	} {
		if got, err := ToLatin9([]byte(doc)); err != nil || string(got) != want {
			t.Errorf("%q became %q, %v", doc, got, err)
		}
	}
}
