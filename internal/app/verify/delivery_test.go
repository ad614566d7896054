package verify

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func of(code string, serial uint64) layout.Card { return member(code, serial, made.Year(), made) }

func cards(list ...layout.Card) func(*Delivery) {
	return func(d *Delivery) {
		for i, card := range list {
			d.Add(fmt.Sprint("file ", i), Evidence{Card: card, Opened: true})
		}
	}
}

func allFindings(r *Report) Findings {
	found := r.Findings
	for _, c := range r.Cards {
		found = append(found, c.Findings...)
	}
	return found
}

var (
	old   = made.AddDate(-2, 0, 0)
	never = time.Time{}
)

var setCases = []struct {
	fill func(*Delivery)
	want expectation
}{
	{func(d *Delivery) { d.unread = []string{"x.xml: no image"} }, expectation{"readable", Fail, "x.xml"}},
	{cards(of("012", 1)), expectation{"complete", Fail, "missing categories: 010, 013,"}},
	{cards(of("012", 1), of("013", 1)), expectation{"duplicate-iccsn", Fail, "file 0 and file 1"}},
	{cards(of("012", 1), of("012", 7)), expectation{"duplicate-kvnr", Fail, "file 0 and file 1"}},
	{cards(of("012", 1), of("012", 2)), expectation{"duplicate-category", Note, "012"}},
	{cards(sound()), expectation{"category", Fail, "no test category"}},
	{cards(of("093", 1)), expectation{"category", Note, "not part of the set ru"}},
	{cards(changed(vsd.KVNR, "X000012346")), expectation{"kvnr-digits", Fail, "four equal"}},
	{cards(changed(vsd.KVNR, must(vsd.Parse(of("030", 1))).KVNR)), expectation{"category-data", Fail, "DMP is absent, not 3"}},
	{cards(locked(of("090", 1))), expectation{"category-lock", Fail, "delivered unlocked"}},

	{cards(member("067", 1, 2024, old)), expectation{"category-data", Pass, ""}},
	{cards(member("067", 1, 2024, old)), expectation{"year", Note, "made for 2024 by the timestamps"}},
	{cards(member("067", 1, 2024, made)), expectation{"category-data", Fail, "20231231, not 20251231"}},
	{cards(member("067", 1, 2024, made), member("068", 2, 2024, made)), expectation{"year", Note, "judged for 2024"}},
	{cards(of("025", 1), of("067", 2), member("068", 3, 2025, made)), expectation{"category-data", Fail, "20251231, not 20261231"}},
	{cards(of("067", 1), member("068", 2, 2024, old)), expectation{"year", NotChecked, "do not tell"}},
	{cards(member("067", 1, 2024, never)), expectation{"category-data", NotChecked, "--time"}},
	{func(d *Delivery) { d.Year = 2025; cards(of("068", 1))(d) }, expectation{"category-data", Fail, "not 20251231"}},

	{cards(of("082", 1)), expectation{"certificate", NotChecked, "no AUT certificate"}},
	{cards(of("082", 1), certified(of("012", 2), "2026-01-01", "2030-12-31")), expectation{"certificate", Fail, "unlike others"}},
	{cards(certified(of("082", 1), "2027-01-01", "2027-12-31")), expectation{"certificate", Pass, ""}},
	{cards(certified(of("082", 1), "2026-01-01", "2027-12-31")), expectation{"certificate", Fail, "from 2027-01-01"}},
	{cards(with(certified(of("082", 1), "2027-01-01", "2027-12-31"), layout.AUTE256, complete().Files[layout.AUTE256].Data)), expectation{"certificate", Fail, "AUT.E256: valid from 2020"}},
	{cards(certified(of("083", 1), "2026-02-02", "2026-02-02")), expectation{"certificate", Pass, ""}},
	{cards(certified(of("084", 1), "2026-02-02", "2026-02-02")), expectation{"certificate", Fail, "until 2025-09-30"}},
	{cards(certified(of("085", 1), "2026-01-01", "2030-12-31")), expectation{"certificate", NotChecked, "revoked"}},
	{cards(certified(of("012", 1), "2020-01-01", "2025-12-31")), expectation{"certificate", Fail, "never in 2026"}},
}

func TestSetRules(t *testing.T) {
	for _, c := range setCases {
		d := must(NewDelivery("ru"))
		c.fill(d)
		c.want.in(t, allFindings(d.Report(made)))
	}
}

// A pile is a Stack that is interrupted when it runs out.
type pile struct {
	chips     []*chip
	interrupt func()
}

func (p *pile) Next(ctx context.Context) (reader.Card, error) {
	if len(p.chips) == 0 {
		p.interrupt()
		return nil, ctx.Err()
	}
	next := p.chips[0]
	p.chips = p.chips[1:]
	return next, nil
}

func TestStack(t *testing.T) {
	in := func(card layout.Card) *chip { return chipOf(card, "") }
	pulled := func() *chip { c := in(of("069", 1)); c.pull = 3; return c }
	for _, c := range []struct {
		set         string
		count, left int
		chips       []*chip
		want        expectation
	}{
		{"provider", 0, 1, []*chip{in(of("069", 1)), in(of("090", 2)), in(of("012", 3))}, expectation{"complete", Pass, ""}},
		{"provider", 1, 1, []*chip{in(of("069", 1)), in(of("090", 2))}, expectation{"complete", Fail, "090"}},
		{"provider", 0, 0, []*chip{in(of("069", 1)), in(of("069", 1))}, expectation{"duplicate-iccsn", Note, "again as card 2"}},
		{"provider", 0, 0, []*chip{pulled(), in(of("069", 1)), in(of("090", 2))}, expectation{"readable", Note, "card 1"}},
		{"provider", 0, 0, []*chip{pulled()}, expectation{"readable", Fail, "card 1"}},
		{"ru", 0, 0, []*chip{in(of("091", 1))}, expectation{"complete", Fail, "090, 092"}},
		{"ru", 0, 0, []*chip{in(of("091", 1))}, expectation{"category", NotChecked, "--unlock"}},
		{"ru", 0, 0, []*chip{in(certified(of("091", 1), "2026-01-01", "2030-12-31"))}, expectation{"category", Pass, "091"}},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		d, stack := must(NewDelivery(c.set)), &pile{c.chips, cancel}
		if err := d.ReadStack(ctx, stack, Probe{}, c.count, func(string) {}); err != nil || len(stack.chips) != c.left {
			t.Errorf("%v: %d cards left, %v", c.want, len(stack.chips), err)
		}
		cancel()
		c.want.in(t, allFindings(d.Report(made)))
	}
}

func TestAStackLacksNoVirtualCard(t *testing.T) {
	d := must(NewDelivery("tu"))
	if d.Physical = true; d.Lacking() != 54 {
		t.Errorf("%d cards to go", d.Lacking())
	}
}

func TestReadFolderNeedsAFolder(t *testing.T) {
	err := must(NewDelivery("ru")).ReadFolder(t.Context(), filepath.Join(t.TempDir(), "none"), Probe{})
	if !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}
