package write_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
)

func TestAListServesCardsWithOtherKeys(t *testing.T) {
	b, others := example(t, order.Options{}), example(t, order.Options{Variant: "atos"})
	// The list has the first card's keys, wrong ones for the second, and none for the third.
	right, wrong := kdf.New(kdf.Atos).Derive(b.records[0].ICCSN), kdf.New(kdf.GD).Derive(b.records[1].ICCSN)
	text := keys.AppendCSV(keys.AppendCSV([]byte(keys.CSVHeader()), b.records[0].ICCSN, &right), b.records[1].ICCSN, &wrong)
	list := must(keys.Load(t.Context(), table.Source{Path: "-", Options: sheet.Options{Stdin: strings.NewReader(string(text))}}))

	list.Path = "list.csv"
	options := write.Options{Action: journal.Write, Keys: keys.Options{List: list}}
	events, sum := b.run(t, options, present(others.cards...))
	if sum.Done != 1 || sum.Failed != 2 {
		t.Fatalf("got %+v: %v", sum, events)
	}
	for i, want := range []string{1: "They are the keys in list.csv", 2: "is missing from the keys in list.csv; it was left untouched"} {
		if !strings.Contains(events[i].Reason.String(), want) {
			t.Errorf("card %d: got %q, want %q", i, events[i].Reason.String(), want)
		}
	}
}

func TestVirtualCardsOfOwnMasterKeysComeFromKeysCSV(t *testing.T) {
	b, others := example(t, order.Options{}), example(t, order.Options{Variant: "gd"})
	b.MasterKeys = keys.CheckValuesOf(kdf.New(kdf.GD))
	b.Format, b.ID = 1, "" // without checksums, which would refuse the other keys.csv
	if err := b.SaveManifest(); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(others.Path(batch.KeysFile), b.Path(batch.KeysFile)); err != nil {
		t.Fatal(err)
	}
	n := b.records[0].ICCSN
	if secrets := must(must(must(batch.Open(b.Dir)).Keyring(keys.Options{})).Secrets(n)); secrets.Keys != kdf.New(kdf.GD).Derive(n) {
		t.Error("the keys are not those of keys.csv")
	}
	if err := os.Remove(b.Path(batch.KeysFile)); err != nil {
		t.Fatal(err)
	}
	if _, err := must(must(batch.Open(b.Dir)).Keyring(keys.Options{})).Secrets(n); err == nil {
		t.Error("without keys.csv, some other keys are given")
	}
}
