package keys_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// manyCards returns enough cards for several chunks of output.
func manyCards(t *testing.T) []iccsn.ICCSN {
	t.Helper()
	cards := make([]iccsn.ICCSN, 2500)
	for i := range cards {
		var err error
		if cards[i], err = iccsn.New("88123", uint64(i)); err != nil {
			t.Fatal(err)
		}
	}
	return cards
}

func TestEveryFormatHoldsEveryKey(t *testing.T) {
	cards, deriver := manyCards(t), kdf.New(kdf.Atos)
	write := func(format report.Format) *bytes.Buffer {
		var out bytes.Buffer
		if err := keys.Write(t.Context(), &out, keys.Style{Format: format}, deriver, cards); err != nil {
			t.Fatal(err)
		}
		return &out
	}
	var objects []map[string]string
	errJSON := json.Unmarshal(write(report.JSON).Bytes(), &objects)
	rows, errCSV := csv.NewReader(write(report.CSV)).ReadAll()
	if err := errors.Join(errJSON, errCSV); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(write(report.Table).String()), "\n")
	if len(objects) != len(cards) || len(rows) != 1+len(cards) || len(lines) != 1+8*len(cards) {
		t.Fatalf("%d objects, %d rows, %d lines", len(objects), len(rows), len(lines))
	}
	for i, card := range cards {
		keys := deriver.Derive(card)
		for k, name := range kdf.Names() {
			want := fmt.Sprintf("%v  %v  %X", card, name, keys.Get(name))
			for format, got := range map[report.Format]string{
				report.Table: lines[1+8*i+k],
				report.CSV:   fmt.Sprintf("%s  %s  %s", rows[1+i][0], rows[0][1+k], rows[1+i][1+k]),
				report.JSON:  fmt.Sprintf("%s  %v  %s", objects[i]["iccsn"], name, objects[i][name.String()]),
			} {
				if got != want {
					t.Fatalf("%s: got %s, want %s", format, got, want)
				}
			}
		}
	}
}

func TestWriteStopsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := keys.Write(ctx, io.Discard, keys.Style{Format: report.CSV}, kdf.New(kdf.Gematik), manyCards(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
