package read

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

var images = []string{"EGK_80276883110000168583_gema5.xml", "EGKG2_80276883110000017222_gema5.xml", "ehc-tk-G21-ru.xml"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, name string) image.Image {
	t.Helper()
	return must(reader.ReadImage(testenv.Refdata(t, "images/"+name)))
}

// wire counts the commands to a chip, and can hide files from them.
type wire struct {
	apdu.Transport
	sent    int
	missing func(command []byte) bool
}

func (w *wire) Transmit(command []byte) ([]byte, error) {
	w.sent++
	if w.missing != nil && w.missing(command) {
		return apdu.Response{Status: apdu.FileNotFound}.Bytes(), nil
	}
	return w.Transport.Transmit(command)
}

func chip(card layout.Card) *wire {
	return &wire{Transport: must(virtual.New(card, layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK}))}
}

// readCard reads a chip. It gives the PIN, unless that is missing or empty.
func readCard(card apdu.Transport, o Options, pin ...string) Card {
	o.From.Transport, o.AskPIN = card, strings.Join(pin, "") != ""
	ui := report.UI{OnQuestion: func(context.Context, report.Question) (string, error) { return pin[0], nil }}
	return must(Run(context.Background(), o, ui))
}

func decode(card layout.Card) Card { return Options{}.decode(card) }

// pythonValues finds the three documents by their gzip headers alone, and lists their values.
const pythonValues = `
import base64, json, re, sys, zlib
from xml.etree import ElementTree
values: dict[str, list[str]] = {}
for run in re.findall("[0-9A-Za-z+/=]{200,}", open(sys.argv[1], errors="replace").read()):
    data = bytes.fromhex(run) if re.fullmatch("[0-9A-Fa-f]+", run) else base64.b64decode(run)
    for header in re.finditer(b"\x1f\x8b\x08", data):
        root = ElementTree.fromstring(zlib.decompressobj(31).decompress(data[header.start():]))
        if "}UC_" in root.tag:
            values[root.tag] = [e.text.strip() for e in root.iter() if len(e) == 0 and e.text]
print(json.dumps(sorted(sum(values.values(), []))))
`

func TestImagesAndTheirChipsGiveWhatPythonReads(t *testing.T) {
	for _, name := range images {
		var want, got []string
		if err := json.Unmarshal(testenv.Run(t, nil, "python3", "-c", pythonValues, testenv.Refdata(t, "images/"+name)), &want); err != nil {
			t.Fatal(err)
		}
		img := load(t, name)
		shown := must(Run(t.Context(), Options{From: reader.Source{Image: testenv.Refdata(t, "images/"+name)}}, report.UI{}))
		for _, e := range vsd.Elements() {
			if value := shown.VSD.Get(e); value != "" {
				got = append(got, value)
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, want) || shown.Findings != nil {
			t.Errorf("%s:\ngot  %q\nwant %q\n%q", name, got, want, shown.Findings)
		}
		w := chip(img.Card)
		fromChip := readCard(w, Options{})
		fromChip.stored = shown.stored // an image has more files than were read
		if !reflect.DeepEqual(fromChip, shown) || w.sent > 12 {
			t.Errorf("%s, in %d commands:\ngot  %+v\nwant %+v", name, w.sent, fromChip, shown)
		}
		t.Logf("%s: %d commands", name, w.sent)
	}
}

func patch(name layout.Name, at int, data string) func(*layout.Card) {
	return func(c *layout.Card) { copy(c.Files[name].Data[at:], data) }
}

func replacePD(old, with string) func(*layout.Card) {
	return func(c *layout.Card) {
		xml := bytes.Replace(must(vsd.Documents(*c))[layout.PD], []byte(old), []byte(with), 1)
		c.Files[layout.PD] = layout.File{Data: gzipdoc.Pack(xml, 850)}
	}
}

var noCopy = patch(layout.VD, 4, "\xFF\xFF\xFF\xFF")

func TestConditions(t *testing.T) {
	all := layout.VSDFiles()
	small := layout.Buffers{Command: 261, Response: 66, SecuredCommand: 261, SecuredResponse: 66}
	for _, test := range []struct {
		name    string
		change  func(*layout.Card)
		options Options
		pin     string
		finding string
		unread  []layout.Name
	}{
		{name: "locked", change: func(c *layout.Card) { c.Locked = true }, finding: "is locked", unread: all},
		{name: "open", change: patch(layout.StatusVD, 0, "1"), finding: "open transaction", unread: all},
		{name: "open, forced", change: patch(layout.StatusVD, 0, "1"), options: Options{Force: true}, finding: "open transaction"},
		{name: "schema", change: patch(layout.StatusVD, 15, "\x00\x70\x03\x00\x01"), finding: "schema version 7.3.1 in EF.StatusVD", unread: all},
		{name: "document's schema", change: replacePD(`"5.2.0"`, `"6.0.0"`), finding: "schema version 6.0.0 in EF.PD", unread: all},
		{name: "EF.Version", change: func(c *layout.Card) { c.Files[layout.Version].Records[1][1] = 0x90 }, finding: "card version 9.0.0", unread: all},
		{name: "EF.Version2", change: patch(layout.Version2, 9, "\x09"), finding: "card version 9.5.2", unread: all},
		{name: "damaged status", change: patch(layout.StatusVD, 1, "x"), finding: "EF.StatusVD: offset 1"},
		{name: "small buffers", change: func(c *layout.Card) {
			c.Files[layout.ATR] = layout.File{Data: append(small.Bytes(), make([]byte, 90)...)}
		}},
		{name: "no copy", change: noCopy, unread: all[2:]},
		{name: "no copy, all", change: noCopy, options: Options{All: true}, unread: all[2:]},
		{name: "no copy, PIN", change: noCopy, pin: layout.TestPIN},
		{name: "wrong PIN", change: noCopy, pin: "654321", finding: "tries left: 2", unread: all[2:]},
		{name: "broken PD", change: patch(layout.PD, 2, "xx"), finding: "EF.PD: offset 2", unread: all[:1]},
		{name: "broken VD", change: patch(layout.VD, 8, "xx"), finding: "EF.VD: offset 8", unread: all[1:2]},
		{name: "broken copy", change: patch(layout.VD, 0x14F, "xx"), finding: "copy of the GVD: offset 335", unread: all[2:]},
	} {
		t.Run(test.name, func(t *testing.T) {
			card := load(t, images[0]).Card
			test.change(&card)
			got := readCard(chip(card), test.options, test.pin)
			if findings := fmt.Sprint(got.Findings); !strings.Contains(findings, test.finding) || len(got.Findings) != min(len(test.finding), 1) {
				t.Errorf("findings %q, want %q", got.Findings, test.finding)
			}
			if !slices.Equal(got.Unread, test.unread) {
				t.Errorf("unread %v, want %v", got.Unread, test.unread)
			}
			for _, e := range []vsd.Element{vsd.Nachname, vsd.IK, vsd.Zuzahlungsstatus} {
				if value := got.VSD.Get(e); (value == "") != slices.Contains(test.unread, e.File()) {
					t.Errorf("%v is %q", e, value)
				}
			}
		})
	}
}

func TestNoHealthApplication(t *testing.T) {
	w := chip(load(t, images[0]).Card)
	w.missing = func(command []byte) bool { return bytes.HasSuffix(command, layout.DFHCA.AID()) }
	if got := readCard(w, Options{All: true}); len(got.Findings) != 1 || !strings.Contains(got.Findings[0].String(), "no health application") {
		t.Errorf("findings %q", got.Findings)
	}
}

func TestFirstGeneration(t *testing.T) {
	card := load(t, images[0]).Card
	card.Files[layout.Version].Records[1] = layout.VersionNumber{Major: 3, Patch: 1}.Bytes()
	w := chip(card)
	w.missing = func(command []byte) bool { return command[1] == apdu.InsReadBinary && command[2] == 0x91 } // EF.Version2
	got := readCard(w, Options{})
	if got.Generation != "g1plus" || got.Findings != nil || got.VSD.Nachname != "Bruser" || w.sent > 12 {
		t.Errorf("in %d commands: %+v", w.sent, got)
	}
	if want := time.Date(2025, 4, 7, 10, 1, 58, 0, time.UTC); !got.Status.Time.Equal(want) {
		t.Errorf("written %v, want %v", got.Status.Time, want)
	}
}

func TestAllShowsWhatTheSessionMayRead(t *testing.T) {
	card := load(t, images[2]).Card
	for pin, want := range map[string]bool{"": false, layout.TestPIN: true} {
		got := readCard(chip(card), Options{All: true}, pin)
		dpe := got.Files[slices.IndexFunc(got.Files, func(f File) bool { return f.Name == layout.DPE })]
		if strings.Contains(dpe.XML, "DPE_Document") != want || dpe.Unreadable.IsZero() != want || got.Findings != nil {
			t.Errorf("PIN %q: %+v, %q", pin, dpe, got.Findings)
		}
	}
}
