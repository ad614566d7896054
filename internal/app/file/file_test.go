package file

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
)

func mustFind(t *testing.T, name layout.Name, g layout.Generation) cardFile {
	t.Helper()
	f, err := find(string(name), g)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func encode(t *testing.T, f cardFile, text []byte) []byte {
	t.Helper()
	data, err := f.encode(text)
	if err != nil {
		t.Fatalf("%v: %.200s: %v", f.Generation, text, err)
	}
	return data
}

func decode(t *testing.T, f cardFile, data []byte) []byte {
	t.Helper()
	text, err := f.decode(data)
	if err != nil {
		t.Fatalf("%v: %.60X: %v", f.Generation, data, err)
	}
	return text
}

func isPacked(f cardFile) bool {
	return slices.Contains([]layout.Name{layout.PD, layout.VD, layout.GVD, layout.NFD, layout.DPE, layout.ENotfalldaten}, f.Name)
}

// withoutCoding are the files that the four documents do not specify.
var withoutCoding = []layout.Name{
	layout.CardAccess, layout.Standalone, layout.CIAInfo, layout.EinwilligungGDD, layout.VerweiseGDD, layout.OSE, layout.StatusOSE,
	layout.EinwilligungAMTS, layout.AMTS, layout.VerweiseAMTS, layout.StatusAMTS,
}

func TestEveryFileOfLayoutHasACodingAndAnExample(t *testing.T) {
	for n := range 256 {
		g := layout.Generation(n)
		for _, ef := range layout.Files(g) {
			if slices.Contains(withoutCoding, ef.Name) {
				continue
			}
			for _, f := range []cardFile{mustFind(t, ef.Name, g), mustFind(t, ef.Name, 0)} {
				if f.coding == nil {
					t.Fatalf("%s of %v has no coding", f.Name, g)
				}
				data := encode(t, f, f.example())
				if again := encode(t, f, decode(t, f, data)); !bytes.Equal(again, data) {
					t.Errorf("%s of %v: %.60X became %.60X", f.Name, g, data, again)
				}
				if _, err := f.decode(append(data, make([]byte, f.room()+1-min(len(data), f.room()))...)); err == nil && f.room() > 0 {
					t.Errorf("%s of %v takes more than %d bytes", f.Name, g, f.room())
				}
			}
		}
	}
}

// Bytes that are random throughout hardly ever decode, so most are an example with a few changed.
func TestAnyBytesGiveAnErrorOrThemselves(t *testing.T) {
	for _, f := range append(filesOf(layout.G1), filesOf(layout.G21)...) {
		if isPacked(f) {
			continue
		}
		sample := encode(t, f, f.example())
		t.Run(fmt.Sprint(f.Generation, f.Name), rapid.MakeCheck(func(t *rapid.T) {
			data := bytes.Clone(sample)
			switch rapid.IntRange(0, 5).Draw(t, "kind") {
			case 0:
				data = rapid.SliceOfN(rapid.Byte(), 0, 30).Draw(t, "all")
			case 1:
				clear(data)
				fallthrough
			default:
				for range rapid.IntRange(0, 4).Draw(t, "changes") {
					data[rapid.IntRange(0, min(len(data), 200)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "byte")
				}
			}
			text, err := f.decode(data)
			if err != nil {
				if rest, ok := strings.CutPrefix(err.Error(), string(f.Name)); !ok || strings.HasPrefix(rest, ": "+string(f.Name)) {
					t.Fatalf("the error does not name the file once: %v", err)
				}
				return
			}
			if again, err := f.encode(text); err != nil || !bytes.Equal(again, data) {
				t.Fatalf("%.200X became %.200X, %v", data, again, err)
			}
		}))
	}
}

func TestGematiksImages(t *testing.T) {
	for name, facts := range map[string]map[layout.Name]string{
		"EGKG2_80276883110000017222_gema5.xml": {
			layout.GDO: "80276883110000017222", layout.Version2: `"4.3.2"`, layout.StatusVD: "2015-08-03T07:51:05Z", layout.DIR: "D27600000102",
		},
		"EGK_80276883110000168583_gema5.xml": {
			layout.ATR: `"command":2057`, layout.VD: "UC_GeschuetzteVersichertendatenXML", layout.CVCard: "80276883110000168583", layout.AUTE256: `"subject"`,
		},
		"ehc-tk-G21-ru.xml": {layout.Version: `"4.4.0"`, layout.NFD: "Versicherten_ID", layout.Pruefungsnachweis: `"data":"33DEA0CC`},
	} {
		file, err := os.ReadFile(testenv.Refdata(t, "images/"+name))
		if err != nil {
			t.Fatal(err)
		}
		img, err := image.Read(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		for name, content := range img.Card.Files {
			if slices.Contains(withoutCoding, name) {
				continue
			}
			f := mustFind(t, name, img.Card.Generation)
			data := slices.Concat(content.Data, bytes.Join(content.Records, nil))
			text := decode(t, f, data)
			if !bytes.Contains(text, []byte(facts[name])) {
				t.Errorf("%s lacks %s: %.300s", name, facts[name], text)
			}
			delete(facts, name)
			again := encode(t, f, text)
			if !bytes.Equal(decode(t, f, again), text) || !isPacked(f) && !bytes.Equal(again, data) {
				t.Errorf("%s: %.60X became %.60X", name, data, again)
			}
		}
		if len(facts) > 0 {
			t.Errorf("%s lacks %v", name, facts)
		}
	}
}

const (
	declaration = `<?xml version="1.0" encoding="ISO-8859-15"?>`
	asText      = declaration + "<a>ß€</a>"
	asStored    = declaration + "<a>\xDF\xA4</a>"
)

func zip(t *testing.T, doc string) []byte {
	t.Helper()
	var member bytes.Buffer
	w := gzip.NewWriter(&member)
	if _, err := w.Write([]byte(doc)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return member.Bytes()
}

func unzip(t *testing.T, member []byte) string {
	t.Helper()
	r, err := gzip.NewReader(bytes.NewReader(member))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(doc)
}

// Tables 4, 5 and 10 of gemeGK_Fach, in the sizes of its Annex A.
func TestLengthAndDocument(t *testing.T) {
	for name, size := range map[layout.Name]int{layout.PD: 850, layout.GVD: 450, layout.ENotfalldaten: 9000} {
		f, member, file := mustFind(t, name, layout.G1), zip(t, asStored), make([]byte, size)
		copy(file, append([]byte{0, byte(len(member))}, member...))
		text := decode(t, f, file)
		if want, _ := marshal(xmlFile{XML: asText}); !bytes.Equal(text, want) {
			t.Errorf("%s: %s", name, text)
		}
		data := encode(t, f, text)
		if len(data) != size || unzip(t, data[2:][:binary.BigEndian.Uint16(data)]) != asStored {
			t.Errorf("%s: %d bytes, %.90X", name, len(data), data)
		}
	}
}

// Table 3, which lets the GVD stand first.
func TestOffsetsOfVD(t *testing.T) {
	f, gvd, vd := mustFind(t, layout.VD, layout.G1), zip(t, declaration+"<g/>"), zip(t, asStored)
	vdAt := byte(8 + len(gvd))
	file := make([]byte, 1250)
	copy(file, slices.Concat([]byte{0, vdAt, 0, vdAt + byte(len(vd)) - 1, 0, 8, 0, vdAt - 1}, gvd, vd))
	text := decode(t, f, file)
	var got vdFile
	if err := json.Unmarshal(text, &got); err != nil || got != (vdFile{XML: asText, GVD: declaration + "<g/>"}) {
		t.Errorf("%s, %v", text, err)
	}
	data := encode(t, f, text)
	part := func(at int) string {
		return unzip(t, data[binary.BigEndian.Uint16(data[at:]):binary.BigEndian.Uint16(data[at+2:])+1])
	}
	if len(data) != 1250 || part(0) != asStored || part(4) != got.GVD {
		t.Errorf("%d bytes, %.200X", len(data), data)
	}
	data = encode(t, f, []byte(`{"xml":"<a/>"}`))
	if string(data[4:8]) != "\xFF\xFF\xFF\xFF" {
		t.Errorf("without a GVD the offsets are %X", data[:8])
	}
}

func TestDocumentsAreStoredInLatin9(t *testing.T) {
	f := mustFind(t, layout.PD, 0)
	for _, head := range []string{"", `<?xml version="1.0"?>`, `<?xml version="1.0" encoding="UTF-8"?>`, `<?xml version="1.0" encoding="ISO-8859-1"?>`} {
		text, _ := marshal(xmlFile{XML: head + "<a>ß€</a>"})
		want := `<?xml version="1.0" encoding="ISO-8859-15" standalone="yes"?>` + "<a>\xDF\xA4</a>"
		if got := unzip(t, encode(t, f, text)[2:]); got != want {
			t.Errorf("%s gives %q", text, got)
		}
	}
}

func TestOddBytesSurvive(t *testing.T) {
	for name, digits := range map[layout.Name]string{
		layout.Version:           "0030000000 0030000001 0030000003 FFFFFFFFFF",
		layout.ATR:               "E010 02020409 02028002 02020409 02020409 6600",
		layout.Version2:          "EF05 C103040502 0000",
		layout.Pruefungsnachweis: "0001 AA BB00",
		layout.StatusDPE:         "31" + strings.Repeat("00", 24),
		layout.TTN:               "464C002020FF8000" + strings.Repeat("00", 67),
		layout.NFD:               "",
	} {
		f := mustFind(t, name, 0)
		data, _ := parseHex([]byte(digits))
		if again := encode(t, f, decode(t, f, data)); !bytes.Equal(again, data) {
			t.Errorf("%s: %s became %X", name, digits, again)
		}
	}
}

func TestWrongJSON(t *testing.T) {
	for _, c := range []struct {
		name       layout.Name
		text, want string
	}{
		{layout.TTN, ``, "no JSON value"},
		{layout.TTN, `null`, "no JSON value"},
		{layout.TTN, `[`, "ends too early"},
		{layout.TTN, `[] []`, "more follows"},
		{layout.TTN, `{}`, "must be an array"},
		{layout.TTN, `[{"regio":"FL"}]`, `unknown field "regio"`},
		{layout.TTN, `[{"stage":256}]`, "stage must be a whole number from 0 to 255"},
		{layout.TTN, `[{},{},{},{},{},{}]`, "6 records, but there is room for 5"},
		{layout.TTN, `[{},{"region":"123456789"}]`, "record 2: region"},
		{layout.Version, `["3.0"]`, "version such as"},
		{layout.Version, `["FFFFFFFFFF"]`, "record 1"},
		{layout.Logging, `[{"time":"2008-03-18T09:30:01Z"}]`, "finer than the file stores"},
		{layout.StatusVD, `{"time":"9999-12-31T23:59:59-01:00"}`, "does not fit four digits"},
		{layout.StatusVD, `{"time":"20080318"}`, "not a time such as"},
		{layout.GDO, `{}`, "iccsn"},
		{layout.ATR, `{"buffers":{"command":-1}}`, "buffers"},
		{layout.ATR, `{"buffers":{"command":4294967297}}`, "buffers"},
		{layout.Version2, `{"objects":[{"tag":"C1","version":"256.0.0"}]}`, "does not fit"},
		{layout.Version2, `{"objects":[{"tag":"C1C2"}]}`, "not a tag"},
		{layout.DIR, `[{}]`, "aid is missing"},
		{layout.PD, `{"xml":"<a>"}`, "xml: "},
		{layout.PD, `{"xml":"<a>Ł</a>"}`, "not in ISO 8859-15"},
		{layout.PD, `{"xml":"<a/>","length":5}`, "content needs"},
		{layout.PD, `{"length":-1}`, "content needs"},
		{layout.PD, `{"length":851}`, "holds 850"},
		{layout.AUTE256, `{"der":"3000"}`, "der: "},
		{layout.AUTE256, `{"subject":"CN=x"}`, "differ from the certificate"},
		{layout.EVerordnungsContainer, `{"data":"` + strings.Repeat("01", 29937) + `"}`, "holds 30000"},
	} {
		if _, err := mustFind(t, c.name, 0).encode([]byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %.60s: got %v, want %s", c.name, c.text, err, c.want)
		}
	}
}
