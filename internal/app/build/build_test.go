package build

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

var flags = order.Options{IssuerID: "00123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11", Time: "2026-01-31T12:00:00+01:00"}

const (
	header = "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP"
	person = "Anna;Probe;01.02.1980;W;01.01.2020;1;72"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t testing.TB, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func orderFile(t testing.TB, lines ...string) string {
	return write(t, filepath.Join(t.TempDir(), "order.csv"), strings.Join(lines, "\n")+"\n")
}

func manyRows(t testing.TB, n int) string {
	lines := []string{header + ";Strasse;Hausnummer;PLZ;Ort"}
	for i := range n {
		lines = append(lines, fmt.Sprintf("%s;Große Straße;%d;01067;Dresden", person, i))
	}
	return orderFile(t, lines...)
}

func built(t testing.TB, path string, flags order.Options) (*batch.Batch, Result) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "batch")
	result, err := Run(t.Context(), Options{Order: path, Dir: dir, Settings: flags, NoPDF: true}, report.UI{})
	if err != nil || len(result.Faults) > 0 {
		t.Fatal(err, result.Faults)
	}
	return must(batch.Open(dir)), result
}

func cardsOf(b *batch.Batch) (cards []layout.Card) {
	for record, err := range b.Records() {
		cards = append(cards, must(record, err).Card(b.Settings.Generation))
	}
	return cards
}

func wantSameCards(t *testing.T, a, b *batch.Batch) {
	t.Helper()
	for _, name := range []string{batch.CardsFile, batch.KeysFile, batch.OrderFile} {
		if !bytes.Equal(must(os.ReadFile(a.Path(name))), must(os.ReadFile(b.Path(name)))) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestExampleIsReadAsWritten(t *testing.T) {
	b, _ := built(t, "../../../examples/order.csv", flags)
	var got []string
	for _, card := range cardsOf(b) {
		d := must(vsd.Parse(card))
		got = append(got, fmt.Sprintln(must(card.ICCSN()), d.Vorname, d.Nachname, d.Geburtsdatum, d.PLZ, d.Land, d.Beginn, d.WOP, d.IK))
	}
	want := []string{
		"80276881230000000001 Jördis Müßig-Probe 19250403 01067 D 20200101 98 109500969\n",
		"80276881230000000002 Šimon Œuvre-Žák 19800000 10117 D 20210701 72 109500969\n",
		"80276881230000000003 Y O'Test & <Söhne> 20000229  IRL 20220101 01 109500969\n",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEveryDocumentPassesTheSchema(t *testing.T) {
	validate := func(schema string, xml []byte) {
		testenv.Run(t, xml, "xmllint", "--noout", "--nonet", "--schema", testenv.Refdata(t, "schemas/fa/"+schema), "-")
	}
	count := 0
	for _, path := range []string{testenv.Refdata(t, "order.csv"), "testdata/full.csv"} {
		b, _ := built(t, path, flags)
		for _, card := range cardsOf(b) {
			for _, xml := range must(vsd.Documents(card)) {
				validate("vsds/Schema_VSD.xsd", xml)
				count++
			}
			if _, ok := card.Files[layout.NFD]; ok {
				validate("nfds/NFD_Document_v1_4.xsd", must(nfdm.Parse(nfdm.NFD, card)))
				validate("nfds/DPE_Document.xsd", must(nfdm.Parse(nfdm.DPE, card)))
				count += 2
			}
		}
	}
	if count != 3*3+5 {
		t.Errorf("validated %d documents", count)
	}
}

func TestEveryElementReachesTheCardAndTheList(t *testing.T) {
	all := flags
	all.Variant, all.Generation, all.NoGVDCopy, all.FirstSerial = "atos", "g2", "true", "70"
	b, _ := built(t, "testdata/full.csv", all)
	d := must(vsd.Parse(cardsOf(b)[0]))
	for _, e := range vsd.Elements() {
		if d.Get(e) == "" {
			t.Errorf("the card has no %v", e)
		}
	}
	if d.IK != "999567890" || d.KostentraegerName != "Eigene Kasse" {
		t.Errorf("the settings won over the row: %s, %s", d.IK, d.KostentraegerName)
	}
	again, _ := built(t, b.Path(batch.OrderFile), order.Options{})
	wantSameCards(t, b, again)
}

func TestRowsKeepTheirOrder(t *testing.T) {
	const rows = 9*chunkRows + 1
	path := manyRows(t, rows)
	b, _ := built(t, path, flags)
	cards := cardsOf(b)
	if len(cards) != rows {
		t.Fatalf("%d cards, want %d", len(cards), rows)
	}
	for i, card := range cards {
		if number, d := must(card.ICCSN()), must(vsd.Parse(card)); number.Serial() != uint64(i+1) || d.Hausnummer != fmt.Sprint(i) {
			t.Fatalf("card %d is %v in house %s", i, number, d.Hausnummer)
		}
	}
	again, _ := built(t, path, flags)
	wantSameCards(t, b, again)
}

func TestSuppliedFilesAreCopied(t *testing.T) {
	first, _ := built(t, "testdata/full.csv", flags)
	document := string(must(nfdm.Parse(nfdm.NFD, cardsOf(first)[0])))
	path := orderFile(t, header+";KVNR;NFD;Foto", person+";;a/nfd.xml;face.png", person+";X110411675;b/NFD.xml;face.png")
	dir := filepath.Dir(path)
	write(t, filepath.Join(dir, "a", "nfd.xml"), document)
	write(t, filepath.Join(dir, "b", "NFD.xml"), document+"\n")
	write(t, filepath.Join(dir, "face.png"), portrait(300, 400))

	b, result := built(t, path, flags)
	if w := result.Warnings; len(w) != 2 || w[0] != order.NoRegister || w[1].Row != 3 || w[1].Column != "NFD" {
		t.Errorf("want warnings of no register and of another KVNR in row 3; got %v", w)
	}
	if got := string(must(nfdm.Parse(nfdm.NFD, cardsOf(b)[1]))); got != document+"\n" {
		t.Errorf("the card holds %q", got)
	}
	if copies := must(os.ReadDir(b.Path(batch.InputsDir))); len(copies) != 3 {
		t.Errorf("inputs holds %v", copies)
	}
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	again, _ := built(t, b.Path(batch.OrderFile), order.Options{})
	wantSameCards(t, b, again)
}

func TestChangeBetweenReadings(t *testing.T) {
	for name, lines := range map[string][]string{
		"cell":    {header, person, strings.Replace(person, "Anna", "Anne", 1)},
		"added":   {header, person, person, person},
		"removed": {header, person},
		"header":  {strings.Replace(header, "Vorname;Nachname", "Nachname;Vorname", 1), person, person},
	} {
		path := orderFile(t, header, person, person)
		j, stated, err := start(t.Context(), Options{Order: path, Settings: flags}, report.UI{}, orNew)
		if err != nil {
			t.Fatal(err)
		}
		write(t, path, strings.Join(lines, "\n")+"\n")
		maker := j.order.Maker(must(j.allocate(t.Context(), stated)), nil)
		err = errors.Join(j.makeCards(t.Context(), maker, nil, func(*cards) error { return nil }), j.order.Close())
		if !errors.Is(err, order.ErrChanged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestInterruptLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	parent := t.TempDir()
	_, err := Run(ctx, Options{Order: manyRows(t, 3), Dir: filepath.Join(parent, "batch"), Settings: flags}, report.UI{})
	if left := must(os.ReadDir(parent)); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}

func BenchmarkRun(b *testing.B) {
	path := manyRows(b, 50_000)
	b.ReportAllocs()
	for b.Loop() {
		built(b, path, flags)
	}
}
