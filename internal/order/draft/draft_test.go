package draft

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/testenv"
)

// sheets writes an order and returns its two sheets as excelize sees them.
func sheets(t *testing.T, o Options) (cards, settings [][]string) {
	t.Helper()
	if r, err := Write(t.Context(), o); err != nil || r.Faults != nil {
		t.Fatal(r.Faults, err)
	}
	book, err := excelize.OpenFile(o.Path)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	cards, cardsErr := book.GetRows("Karten")
	settings, settingsErr := book.GetRows("Einstellungen")
	if err := errors.Join(cardsErr, settingsErr); err != nil {
		t.Fatal(err)
	}
	return cards, settings
}

func TestAWorkbookHoldsOnlyTheSettingsThatWereGiven(t *testing.T) {
	t.Chdir(t.TempDir())
	cards, settings := sheets(t, Options{Path: "order.xlsx", Settings: order.Options{IssuerID: "00123"}})
	if len(cards) != 1 || len(settings) != 1+len(order.Settings()) {
		t.Fatalf("%d rows of cards, %d of settings", len(cards), len(settings))
	}
	filled := slices.DeleteFunc(settings[1:], func(row []string) bool { return row[1] == "" })
	if len(filled) != 1 || !slices.Equal(filled[0][:2], []string{"issuer-id", "00123"}) {
		t.Errorf("filled in: %q", filled)
	}
}

func TestASetLeavesNumbersAndFilesEmpty(t *testing.T) {
	cards, _ := sheets(t, Options{Path: filepath.Join(t.TempDir(), "order.xlsx"), Set: catalog.All()})
	if len(cards) != 1+66 {
		t.Fatalf("%d rows", len(cards))
	}
	for _, row := range cards[1:] {
		for i, cell := range row {
			if cell != "" && slices.Contains([]string{"ICCSN", "KVNR", "NFD", "DPE", "Foto"}, cards[0][i]) {
				t.Errorf("%s is %q", cards[0][i], cell)
			}
		}
	}
}

func TestTheRegisterIsNamedFromTheOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	absolute := filepath.Join(t.TempDir(), "all.db")
	for i, c := range []struct{ flag, want string }{
		{"", "tkpers-register.db"},
		{"all.db", "../all.db"},
		{"sets/own.db", "own.db"},
		{absolute, absolute},
	} {
		_, settings := sheets(t, Options{Path: "sets/" + strconv.Itoa(i) + ".xlsx", Set: catalog.All(), Settings: order.Options{Register: c.flag}})
		if !slices.ContainsFunc(settings, func(row []string) bool { return slices.Equal(row[:2], []string{"register", c.want}) }) {
			t.Errorf("--register %q: want %q in %q", c.flag, c.want, settings)
		}
	}
}

func TestTheRegisterIsFoundFromALinkedFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("deep/down", 0o700); err != nil {
		t.Fatal(err)
	}
	testenv.Symlink(t, "deep/down", "link")
	for path, want := range map[string]string{"all.db": "../../all.db", "link/own.db": "own.db"} {
		if got := (Options{}).seenFrom("link", path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestAnInterruptedOrderLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Write(ctx, Options{Path: filepath.Join(dir, "order.csv"), Count: 10})
	if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

func BenchmarkMillion(b *testing.B) {
	for _, name := range []string{"order.xlsx", "order.csv"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Write(b.Context(), Options{Path: filepath.Join(b.TempDir(), name), Count: MaxCount}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
