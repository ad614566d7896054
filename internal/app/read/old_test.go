package read

import (
	"bytes"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func unhex(s string) []byte { return must(hex.DecodeString(strings.ReplaceAll(s, " ", ""))) }

// The legible answers in gemLF_Impl_eGK's Annex B. Those with gzip data are not.
const (
	annexATR    = "E010 02020248 02020248 02020248 02020248 660E460C0544 45472B441AB400010300"
	annexGDO    = "5A0A 80276881030000010033"
	annexStatus = "30 3230303930373130313434343431 0050010000 0000000000"
)

func annexCard(offsets string) layout.Card {
	files := map[layout.Name]layout.File{
		layout.ATR: {Data: unhex(annexATR)}, layout.GDO: {Data: unhex(annexGDO)}, layout.StatusVD: {Data: unhex(annexStatus)},
		layout.Version: {Records: [][]byte{unhex("0020020001"), unhex("0020020001"), unhex("0010070000"), unhex("0000000000")}},
		layout.PD:      {Data: unhex("016F")}, layout.VD: {Data: unhex(offsets)},
	}
	return layout.Card{Generation: layout.DetectGeneration(files), Files: files}
}

func TestTheVirtualCardAnswersAsInTheGuidesAnnex(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("00", n) }
	const b1, b2 = "0008 01A3 01A4 027D", "0008 01B5 01B6 0284"
	start := [][2]string{
		{"00A4040C07D2760001448000", ""}, {"00B09D0000", annexATR}, {"00B0820000", annexGDO},
		{"00B2018400", "0020020001"}, {"00B2020400", "0020020001"}, {"00B2030400", "0010070000"},
		{"00A4040C06D27600000102", ""}, {"00B08C0019", annexStatus}, {"00B0810002", "016F"}, {"00B0000200016F", zeros(367)},
	}
	for offsets, rest := range map[string][][2]string{
		b1: {{"00B0820008", b1}, {"00B00008000246", zeros(582)}, {"00B0024E30", zeros(48)}},
		b2: {{"00B0820008", b2}, {"00B000080001AE", zeros(430)}, {"00B001B6CF", zeros(207)}},
	} {
		card := chip(annexCard(offsets))
		for _, step := range slices.Concat(start, rest) {
			if got := must(card.Transmit(unhex(step[0]))); !bytes.Equal(got, unhex(step[1]+"9000")) {
				t.Errorf("%s gives %X", step[0], got)
			}
		}
	}
}

func TestTheAnnexCardIsG1(t *testing.T) {
	for offsets, commands := range map[string]int{"0008 01A3 01A4 027D": 10, "0008 01A3 FFFF FFFF": 9, "0008 01A3 0400 04E1": 11} {
		w := chip(annexCard(offsets))
		got := readCard(w, Options{})
		want := layout.Status{Time: time.Date(2009, 7, 10, 14, 44, 41, 0, time.UTC), Schema: layout.VersionNumber{Major: 5, Minor: 1}}
		if got.Generation != "g1" || got.ICCSN.String() != "80276881030000010033" || *got.Status != want || w.sent != commands {
			t.Errorf("offsets %s, in %d commands: %+v", offsets, w.sent, got)
		}
	}
}

func TestTheAnnexCardWithFullFiles(t *testing.T) {
	card := annexCard("0008 0320 0321 04E1")
	card.Files[layout.PD] = layout.File{Data: unhex("0350")}
	w := chip(card)
	readCard(w, Options{})
	if w.sent != 12 {
		t.Errorf("%d commands", w.sent)
	}
}

func TestTable9(t *testing.T) {
	for record2, want := range map[string]string{
		"0020020001": "g1", "0030000000": "g1", "0030000001": "g1plus", "0040000000": "g2", "0050000000": "unknown", "0000000000": "unknown",
	} {
		card := annexCard("")
		card.Files[layout.Version].Records[1] = unhex(record2)
		card.Generation = layout.DetectGeneration(card.Files)
		if got := decode(card).Generation; got != want {
			t.Errorf("record 2 of %s: %s, want %s", record2, got, want)
		}
	}
	card := annexCard("")
	delete(card.Files, layout.Version)
	card.Files[layout.StatusVD] = layout.File{Data: layout.Status{Time: time.Now(), Schema: layout.VersionNumber{Major: 5}}.Bytes()}
	card.Generation = layout.DetectGeneration(card.Files)
	if got := decode(card); got.Generation != "g0" || !strings.Contains(got.Findings[0].String(), "outdated") {
		t.Errorf("without EF.Version: %+v", got)
	}
}

func TestAnAgedCardKeepsItsPerson(t *testing.T) {
	for g, schema := range map[layout.Generation]string{layout.G1: "5.1.0", layout.G1Plus: "5.2.0"} {
		model := sim.Model{Content: load(t, images[0]).Card}
		want := decode(model.Content).VSD
		if err := model.Age(g); err != nil {
			t.Fatal(err)
		}
		w := chip(model.Content)
		got := readCard(w, Options{})
		if got.Findings != nil || w.sent > 12 {
			t.Errorf("%v: got the findings %q in %d commands, want none in at most 12", g, got.Findings, w.sent)
		}
		if got.Generation != g.String() || got.Status.Schema.String() != schema {
			t.Errorf("got %s with schema %v, want %v with %s", got.Generation, got.Status.Schema, g, schema)
		}
		if got.VSD.KVNR != want.KVNR || got.VSD.WOP != want.WOP || g == layout.G1Plus && got.VSD != want {
			t.Errorf("%v: got %+v, want %+v", g, got.VSD, want)
		}
		all := readCard(w, Options{All: true}, layout.TestPIN)
		ttn := slices.IndexFunc(all.Files, func(f File) bool { return f.Name == layout.TTN })
		if all.Findings != nil || ttn < 0 || len(all.Files[ttn].Records) != 5 {
			t.Errorf("%v with all files: %+v", g, all)
		}
		if _, err := writer.Open(w); !errors.Is(err, writer.ErrOld) {
			t.Errorf("opening %v to write: %v", g, err)
		}
	}
}

// only is a card that takes one command, and finds nothing for any other.
type only []byte

func (o only) Transmit(command []byte) ([]byte, error) {
	if bytes.Equal(command, o) {
		return apdu.Response{Status: apdu.OK}.Bytes(), nil
	}
	return apdu.Response{Status: apdu.FileNotFound}.Bytes(), nil
}

func TestForerunnersAreNamed(t *testing.T) {
	for name, selection := range map[string]string{"kvk": "00A4040006D27600000101", "g0": "00A4040C06D27600000102"} {
		card := only(unhex(selection))
		got := readCard(card, Options{})
		var csv strings.Builder
		if err := report.Write(&csv, report.CSV, FieldHeader, got.Fields()); err != nil || !strings.Contains(csv.String(), "Generation,"+name) || len(got.Findings) != 1 {
			t.Errorf("%s: %v\n%s", name, err, &csv)
		}
		if _, err := writer.Open(card); !errors.Is(err, writer.ErrNotEGK) || err.Error() != got.Findings[0].String() {
			t.Errorf("opening %s to write: %v", name, err)
		}
	}
	if _, err := Run(t.Context(), Options{From: reader.Source{Transport: only(nil)}}, report.UI{}); !errors.Is(err, writer.ErrNotEGK) {
		t.Errorf("another card: %v", err)
	}
}

// memoryCard is a KVK in a reader that maps the commands of Table 13 to its template.
type memoryCard []byte

func (m memoryCard) Transmit(command []byte) ([]byte, error) {
	if bytes.Equal(command, unhex("00B0000000")) {
		return apdu.Response{Data: m, Status: apdu.EndOfFileWarning}.Bytes(), nil
	}
	return only(unhex("00A4040006D27600000101")).Transmit(command)
}

func TestKVKInAReaderShowsItsFields(t *testing.T) {
	for checksum, findings := range map[string]int{"87": 1, "86": 2} {
		got := readCard(memoryCard(unhex("600C85034A7C7287025D7E8E01"+checksum)), Options{})
		var csv strings.Builder
		if err := report.Write(&csv, report.CSV, FieldHeader, got.Fields()); err != nil || !strings.Contains(csv.String(), "Generation,kvk\nVorname,Jör\nFamilienname,Üß\n") || len(got.Findings) != findings {
			t.Errorf("checksum %s: %v\n%s", checksum, err, &csv)
		}
	}
}
