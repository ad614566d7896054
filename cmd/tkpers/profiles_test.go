package main

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// ownProfile is an order of one card, by sheet.
var ownProfile = map[string][][]string{
	"Karten": {
		{"Vorname", "Nachname", "Geburtsdatum", "Geschlecht", "Beginn", "Versichertenart", "WOP", "NFD", "DPE"},
		{"Nora", "Notfall-Probe", "01.02.1980", "W", "01.01.2020", "1", "72", "Herz", "Herz"},
	},
	"NFD-Diagnosen":  {{"Profil", "Diagnose", "Code"}, {"Herz", "Vorhofflimmern", "I48.1"}, {"Herz", "Ödeme <beidseits> & Übelkeit"}},
	"NFD-Allergien":  {{"Profil", "Substanz", "Reaktion"}, {"Herz", "Nüsse", "Atemnot"}},
	"NFD-Medikation": {{"Profil", "Arzneimittel", "PZN"}, {"Herz", "Testoprolol", "01234562"}},
	"DPE":            {{"Profil", "Erklaerung", "Beschreibung"}, {"Herz", "Organspende", "Ausweis in der Geldbörse"}},
}

func TestAProfileComesBackFromACard(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "xmlsec1")
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		b := profileBench{t, t.TempDir()}
		b.save("order.xlsx", ownProfile)
		built, record := b.build("order.xlsx")
		card, err := sim.Card(keyringOf(t, built), record, sim.Options{Unwritten: true})
		b.check(err)
		d.Readers[0].Insert(card)
		tkpers(t, exitOK, "write", b.path("order.xlsx-batch"), "--pki", b.path("pki"))

		signed, err := nfdm.Parse(nfdm.NFD, card.Content())
		b.check(err)
		b.check(os.WriteFile(b.path("nfd.xml"), signed, 0o600))
		testenv.Run(t, nil, "xmlsec1", "--verify", "--lax-key-search", "--id-attr:ID", "Notfalldaten", "--id-attr:Id", "SignedProperties",
			"--trusted-pem", b.path("pki/ca.pem"), b.path("nfd.xml"))

		tkpers(t, exitOK, "read", "--to", b.path("back.xlsx"), "--pki", b.path("pki"))
		b.expectEntries("back.xlsx", ownProfile)
		b.expectSameDocuments("back.xlsx", card.Content())
	})
}

func TestGematiksDocumentsComeBackFromAWorkbook(t *testing.T) {
	t.Parallel()
	b, image := profileBench{t, t.TempDir()}, testenv.Refdata(t, "images/ehc-tk-G21-ru.xml")
	b.save("back.xlsx", map[string][][]string{"Stapel": {{"ICCSN", "Nachname"}}})
	said := b.readTwice(image, "back.xlsx")
	wantText(t, said, "the person in the card's NFD is not that of its VSD")
	wantText(t, said, `which its cell gives back as "Hauptstr."`)
	built, record := b.build("back.xlsx")
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		got := b.values(kind, record.Card(built.Settings.Generation))
		for _, want := range b.values(kind, b.image(image)) {
			i := slices.IndexFunc(got, func(v nfdm.Value) bool { return v.Path == want.Path })
			switch {
			case strings.Contains(want.Path, "/Versicherter/"):
			case i < 0:
				t.Errorf("%s is lost", want.Path)
			case got[i] != want && !strings.Contains(said, want.Path):
				t.Errorf("got %v without a warning, want %v", got[i], want)
			}
		}
	}
}

func TestReadyProfilesComeBackFromAWorkbook(t *testing.T) {
	t.Parallel()
	for _, ready := range []string{"auto", "auto:minimal", "auto:maximal", "auto:varied"} {
		t.Run(ready, func(t *testing.T) {
			b, cards := profileBench{t, t.TempDir()}, ownProfile["Karten"]
			b.save("order.xlsx", map[string][][]string{"Karten": {cards[0], append(cards[1][:7:7], ready, ready)}})
			b.build("order.xlsx")
			tkpers(t, exitOK, "export", b.path("order.xlsx-batch"), "--as", "cardimage", "-o", b.path("images"))
			images, err := filepath.Glob(b.path("images/*.xml"))
			b.check(err)
			if said := b.readTwice(images[0], "back.xlsx"); strings.Contains(said, "warning") {
				t.Errorf("got %s, want no warning", said)
			}
			b.expectSameDocuments("back.xlsx", b.image(images[0]))
		})
	}
}

// A profileBench is a folder with workbooks, their batches and a PKI.
type profileBench struct {
	t   *testing.T
	dir string
}

func (b profileBench) path(name string) string { return filepath.Join(b.dir, name) }

func (b profileBench) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b profileBench) save(name string, sheets map[string][][]string) {
	b.t.Helper()
	book := excelize.NewFile()
	for sheet, rows := range sheets {
		_, err := book.NewSheet(sheet)
		b.check(err)
		for i, row := range rows {
			b.check(book.SetSheetRow(sheet, "A"+strconv.Itoa(i+1), &row))
		}
	}
	b.check(book.DeleteSheet("Sheet1"))
	b.check(book.SaveAs(b.path(name)))
}

// build returns the batch of an order, and its one card.
func (b profileBench) build(order string) (built *batch.Batch, only batch.Record) {
	b.t.Helper()
	tkpers(b.t, exitOK, "build", b.path(order), "-o", b.path(order+"-batch"), "--no-pdf", "--pki", b.path("pki"),
		"--issuer-id", "00123", "--ik", "109500969", "--issuer-name", "Testkasse", "--kvnr-prefix", "X11")
	built, err := batch.Open(b.path(order + "-batch"))
	b.check(err)
	for record, err := range built.Records() {
		b.check(err)
		only = record
	}
	return built, only
}

func (b profileBench) image(path string) layout.Card {
	b.t.Helper()
	image, err := reader.ReadImage(path)
	b.check(err)
	return image.Card
}

// readTwice adds an image to a workbook, which the second reading must leave as it is.
func (b profileBench) readTwice(image, workbook string) (said string) {
	b.t.Helper()
	var saved [2][]byte
	for i := range saved {
		_, said = tkpers(b.t, exitOK, "read", "--image", image, "--to", b.path(workbook))
		if strings.Contains(said, "stay") {
			b.t.Errorf("reading %d says:\n%s", i+1, said)
		}
		var err error
		saved[i], err = os.ReadFile(b.path(workbook))
		b.check(err)
	}
	if !slices.Equal(saved[0], saved[1]) {
		b.t.Error("the second reading changed the workbook")
	}
	return said
}

// expectEntries looks for the cells of the profile sheets, but for the profile's name.
func (b profileBench) expectEntries(workbook string, sheets map[string][][]string) {
	b.t.Helper()
	book, err := excelize.OpenFile(b.path(workbook))
	b.check(err)
	defer book.Close()
	for sheet, want := range sheets {
		got, err := book.GetRows(sheet)
		b.check(err)
		if len(got) != len(want) {
			b.t.Fatalf("%s: got %q, want the rows %q", sheet, got, want)
		}
		for i := 1; i < len(want) && sheet != "Karten"; i++ {
			for column := 1; column < len(want[i]); column++ {
				if at := slices.Index(got[0], want[0][column]); at < 0 || at >= len(got[i]) || got[i][at] != want[i][column] {
					b.t.Errorf("%s: got %q, want %s %q", sheet, got[i], want[0][column], want[i][column])
				}
			}
		}
	}
}

// expectSameDocuments builds a workbook, and compares every element and attribute with a card's.
func (b profileBench) expectSameDocuments(workbook string, card layout.Card) {
	b.t.Helper()
	built, record := b.build(workbook)
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		got, want := b.values(kind, record.Card(built.Settings.Generation)), b.values(kind, card)
		if !slices.Equal(got, want) {
			b.t.Errorf("%v:\n got %v\nwant %v", kind, got, want)
		}
	}
}

// values leaves out when the document was made, which is the time of each build.
func (b profileBench) values(kind nfdm.Kind, card layout.Card) []nfdm.Value {
	b.t.Helper()
	xml, err := nfdm.Parse(kind, card)
	b.check(err)
	values, err := nfdm.Values(kind, xml)
	b.check(err)
	return slices.DeleteFunc(values, func(v nfdm.Value) bool { return strings.Contains(v.Path, "_letzte_Aktualisierung_") })
}
