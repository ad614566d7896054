package build

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kvnr"
)

// office is a folder with a register and batches.
type office struct {
	*testing.T
	dir   string
	flags order.Options
}

func newOffice(t *testing.T) *office {
	o := &office{t, t.TempDir(), flags}
	o.flags.KVNRPrefix, o.flags.Register = "A0106", o.path("r.db")
	return o
}

func (o *office) path(name string) string { return filepath.Join(o.dir, name) }

func (o *office) do(err error) {
	o.Helper()
	if err != nil {
		o.Fatal(err)
	}
}

// options returns those of an order whose rows are CATEGORY[;ICCSN[;KVNR]].
func (o *office) options(dir string, rows ...string) Options {
	lines := []string{header + ";Kategorie;ICCSN;KVNR"}
	for _, row := range rows {
		lines = append(lines, person+";"+row)
	}
	return Options{Order: orderFile(o, lines...), Dir: o.path(dir), Settings: o.flags, NoPDF: true}
}

// short gives a card as its serial number and characters 6 to 9 of its KVNR.
func short(iccsn, kvnr string) string { return strings.TrimLeft(iccsn[10:], "0") + ":" + kvnr[5:9] }

func (o *office) run(want string, options Options) Result {
	o.Helper()
	result, err := Run(o.Context(), options, report.UI{})
	if err != nil || len(result.Faults) > 0 {
		o.Fatal(err, result.Faults)
	}
	var cards []string
	for _, c := range must(must(batch.Open(options.Dir)).Index()).Cards {
		cards = append(cards, short(c.ICCSN.String(), string(c.KVNR)))
	}
	if got := strings.Join(cards, " "); got != want {
		o.Fatalf("built %s, want %s", got, want)
	}
	return result
}

func (o *office) build(want, dir string, rows ...string) Result {
	o.Helper()
	return o.run(want, o.options(dir, rows...))
}

func (o *office) wantRegistered(want string) {
	o.Helper()
	var cards []string
	for _, e := range must(register.List(o.Context(), o.flags.Register)) {
		cards = append(cards, short(e.ICCSN, e.KVNR))
	}
	if got := strings.Join(cards, " "); got != want {
		o.Fatalf("registered %s, want %s", got, want)
	}
}

// die builds up to the commit of the numbers, renames the batch or not, and
// then stops as a killed process does: with nothing tidied up.
func (o *office) die(renamed bool, dir string, rows ...string) {
	options := o.options(dir, rows...)
	j, stated, err := start(o.Context(), options, report.UI{}, orNew)
	o.do(err)
	numbers, r, err := j.reserve(o.Context(), stated)
	o.do(err)
	w := must(batch.Create(options.Dir))
	staged := must(j.write(o.Context(), w, numbers, ""))
	dead := make(chan struct{})
	go func() {
		defer close(dead)
		err = r.Commit(o.Context(), staged, numbers.Cards, func() error {
			if renamed {
				err = w.Commit()
			}
			runtime.Goexit()
			return nil
		})
	}()
	<-dead
	o.do(errors.Join(err, r.Close()))
	if !renamed {
		// The batch's lock ends with the process, and the hidden folder stays.
		o.do(os.Rename(staged.Dir, staged.Dir+"-kept"))
		w.Discard()
		o.do(os.Rename(staged.Dir+"-kept", staged.Dir))
	}
}

func TestEveryRangeNumbersATUSet(t *testing.T) {
	o := newOffice(t)
	set := must(catalog.Set("tu", false))
	for _, r := range kvnr.Ranges() {
		var found order.Findings
		opened := must(order.Open(o.options("", "").Order, order.Options{IssuerID: "00123", KVNRPrefix: r.Prefix}, &found))
		stated := order.NewStated(opened)
		for i, category := range set {
			stated.Note(&order.Row{Number: i + 2, Category: category.Code}, &found)
		}
		numbers, err := stated.Allocate(&register.Register{}, &found)
		o.do(errors.Join(err, opened.Close()))
		cards := slices.Collect(numbers.Cards)
		if len(cards) != 66 || len(found.Faults)+len(found.Warnings) > 0 {
			t.Fatalf("%s: %d cards, %v", r.Prefix, len(cards), found)
		}
		for i, c := range cards {
			if _, err := kvnr.Parse(c.KVNR); err != nil || c.KVNR[:8] != r.Prefix+set[i].Code {
				t.Errorf("%s: category %s has %q: %v", r.Prefix, set[i].Code, c.KVNR, err)
			}
		}
	}
}

func TestEveryCategoryWithoutANumberIsNamed(t *testing.T) {
	o := newOffice(t)
	o.flags.KVNRPrefix = "X1000"
	rows := slices.Concat([]string{"090", "090", "091"}, slices.Repeat([]string{"101"}, 12))
	faults := must(Run(t.Context(), o.options("a", rows...), report.UI{})).Faults
	if len(faults) != 3 || register.Exists(o.flags.Register) {
		t.Fatal(faults)
	}
	for i, want := range []string{"category 090, since X1000090 has four", "category 091", "category 101, since each running digit"} {
		if !strings.Contains(faults[i].Cause.String(), want) {
			t.Errorf("got %v, want %s", faults[i], want)
		}
	}
}

func TestCategoriesComeBeforeOtherRows(t *testing.T) {
	o := newOffice(t)
	o.flags.Register = ""
	b, _ := built(t, o.options("", append(make([]string, 1000), "090")...).Order, o.flags)
	seen := map[kvnr.KVNR]bool{}
	cards := must(b.Index()).Cards
	for _, c := range cards {
		seen[c.KVNR] = true
	}
	if last := cards[1000].KVNR; last[:9] != "A01060900" || len(seen) != len(cards) {
		t.Errorf("the category has %s, among %d different numbers", last, len(seen))
	}
}

func TestRebuildingKeepsTheNumbers(t *testing.T) {
	o := newOffice(t)
	o.build("1:0900", "first", "090")
	for range 12 {
		o.build("2:0901 3:0910 4:0001", "trial", "090", "091", "")
	}
	must(register.Release(t.Context(), o.flags.Register, o.path("first")))
	o.build("4:0001 1:0930 2:0901", "trial", "", "093", "090")
	o.wantRegistered("1:0930 2:0901 4:0001")

	o.flags.FirstSerial = "70"
	o.build("70:0900", "trial", "090")
	o.flags.FirstSerial = ""
	o.build("1:0900", "trial", "090")
	o.wantRegistered("1:0900")
}

func TestOneStatedNumberKeepsItsPartnerOrIsWarnedOf(t *testing.T) {
	o := newOffice(t)
	const second = ";80276881230000000002"
	o.build("1:0900 2:0901", "trial", "090", "090"+second)
	if w := o.build("2:0901", "trial", "090"+second).Warnings; len(w) != 0 {
		t.Error(w)
	}
	if w := o.build("2:0910", "trial", "091"+second).Warnings; len(w) != 1 {
		t.Error(w)
	}
}

func TestNumbersThatMayHaveLeftAreNotReused(t *testing.T) {
	fromList := func(o *office, from, to string) {
		o.run("1:0900", Options{Order: o.path(from + "/cards.xlsx"), Dir: o.path(to), Settings: order.Options{Register: o.flags.Register}, NoPDF: true})
	}
	move := func(o *office, from, to string) { o.do(os.Rename(o.path(from), o.path(to))) }
	for name, leave := range map[string]func(*office){
		"moved":     func(o *office) { move(o, "a", "sent") },
		"deleted":   func(o *office) { o.do(os.RemoveAll(o.path("a"))) },
		"built on":  func(o *office) { fromList(o, "a", "b") },
		"added":     func(o *office) { must(register.Add(o.Context(), o.flags.Register, table.Source{Path: o.path("a")})) },
		"came back": func(o *office) { move(o, "a", "sent"); fromList(o, "sent", "a") },
		"killed":    func(o *office) { o.die(false, "a", "090"); move(o, "a", "sent") },
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.build("1:0900", "a", "090")
			leave(o)
			for range 2 {
				o.build("2:0901", "a", "090")
				o.wantRegistered("1:0900 2:0901")
			}
		})
	}
}

func TestACopyNeitherReusesNorReleases(t *testing.T) {
	o := newOffice(t)
	o.build("1:0900", "a", "090")
	o.do(os.CopyFS(o.path("copy"), os.DirFS(o.path("a"))))
	if _, err := register.Release(t.Context(), o.flags.Register, o.path("copy")); !strings.Contains(fmt.Sprint(err), "is a copy") {
		t.Errorf("got %v", err)
	}
	o.build("2:0901", "copy", "090")
}

func TestAKilledBuildLosesNoNumber(t *testing.T) {
	for _, renamed := range []bool{false, true} {
		o := newOffice(t)
		o.die(renamed, "a", "090", "091")
		o.wantRegistered("1:0900 2:0910")
		o.build("1:0900 2:0910", "a", "090", "091")

		for range 2 {
			o.die(renamed, "a", "090", "093")
		}
		o.wantRegistered("1:0900 2:0910 2:0930")
		o.build("3:0911", "b", "091")
		o.build("1:0900 2:0930", "a", "090", "093")
		o.wantRegistered("1:0900 2:0930 3:0911")
		if left := must(os.ReadDir(o.dir)); len(left) != 3 {
			t.Errorf("want two batches and the register, got %v", left)
		}
	}
}

func TestAllocationSkipsManyRegisteredNumbers(t *testing.T) {
	o := newOffice(t)
	built(t, manyRows(t, 1100), o.flags)
	result := must(Run(t.Context(), o.options("a", ""), report.UI{}))
	if entries := must(register.List(t.Context(), o.flags.Register)); len(entries) != 1101 || entries[1100].ICCSN != "80276881230000001101" {
		t.Errorf("%d cards; %v", len(entries), result)
	}
}
