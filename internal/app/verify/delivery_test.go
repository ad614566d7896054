package verify

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

func of(code string, serial uint64) layout.Card { return member(code, serial, made.Year(), made) }

func cards(list ...layout.Card) func(*delivery) {
	return func(d *delivery) {
		for i, card := range list {
			d.add(report.Msg("file %d", i), evidence{Card: card, Opened: true})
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
	fill func(*delivery)
	want expectation
}{
	{func(d *delivery) { d.unread = []report.Message{report.Msg("x.xml is not an image")} }, expectation{"readable", report.Fail, "x.xml"}},
	{cards(of("012", 1)), expectation{"complete", report.Fail, "missing categories: 010, 013,"}},
	{cards(of("012", 1), of("013", 1)), expectation{"duplicate-iccsn", report.Fail, "file 0 and file 1"}},
	{cards(of("012", 1), of("012", 7)), expectation{"duplicate-kvnr", report.Fail, "file 0 and file 1"}},
	{cards(of("012", 1), of("012", 2)), expectation{"duplicate-category", report.Note, "012"}},
	{cards(sound()), expectation{"category", report.Fail, "not a test category"}},
	{cards(of("093", 1)), expectation{"category", report.Note, "not part of the set ru"}},
	{cards(changed(vsd.KVNR, "X000012346")), expectation{"kvnr-digits", report.Fail, "four equal"}},
	{cards(changed(vsd.KVNR, must(vsd.Parse(of("030", 1))).KVNR)), expectation{"category-data", report.Fail, "DMP is absent, not 3"}},
	{cards(locked(of("090", 1))), expectation{"category-lock", report.Fail, "delivered unlocked"}},

	{cards(member("067", 1, 2024, old)), expectation{"category-data", report.Pass, ""}},
	{cards(member("067", 1, 2024, old)), expectation{"year", report.Note, "made for 2024 by the timestamps"}},
	{cards(member("067", 1, 2024, made)), expectation{"category-data", report.Fail, "20231231, not 20251231"}},
	{cards(member("067", 1, 2024, made), member("068", 2, 2024, made)), expectation{"year", report.Note, "judged for 2024"}},
	{cards(of("025", 1), of("067", 2), member("068", 3, 2025, made)), expectation{"category-data", report.Fail, "20251231, not 20261231"}},
	{cards(of("067", 1), member("068", 2, 2024, old)), expectation{"year", report.NotChecked, "do not tell"}},
	{cards(member("067", 1, 2024, never)), expectation{"category-data", report.NotChecked, string(option.Time)}},
	{func(d *delivery) { d.givenYear = 2025; cards(of("068", 1))(d) }, expectation{"category-data", report.Fail, "not 20251231"}},

	{cards(of("082", 1)), expectation{"certificate", report.Incomplete, "no AUT certificate"}},
	{cards(of("082", 1), certified(of("012", 2), "2026-01-01", "2030-12-31")), expectation{"certificate", report.Fail, "unlike others"}},
	{cards(certified(of("082", 1), "2027-01-01", "2027-12-31")), expectation{"certificate", report.Pass, ""}},
	{cards(certified(of("082", 1), "2026-01-01", "2027-12-31")), expectation{"certificate", report.Fail, "from 2027-01-01"}},
	{cards(with(certified(of("082", 1), "2027-01-01", "2027-12-31"), layout.AUTE256, complete().Files[layout.AUTE256].Data)), expectation{"certificate", report.Fail, "AUT.E256: valid from 2020"}},
	{cards(certified(of("083", 1), "2026-02-02", "2026-02-02")), expectation{"certificate", report.Pass, ""}},
	{cards(certified(of("084", 1), "2026-02-02", "2026-02-02")), expectation{"certificate", report.Fail, "until 2025-09-30"}},
	{cards(certified(of("085", 1), "2026-01-01", "2030-12-31")), expectation{"certificate", report.NotChecked, "revoked"}},
	{cards(certified(of("012", 1), "2020-01-01", "2025-12-31")), expectation{"certificate", report.Fail, "never in 2026"}},
}

func TestSetRules(t *testing.T) {
	for _, c := range setCases {
		d := must(newDelivery("ru"))
		d.now = made
		c.fill(d)
		c.want.in(t, allFindings(d.judge()))
	}
}

// A pile is a stack that is interrupted when it runs out.
type pile struct {
	chips     []*chip
	interrupt func()
}

func (*pile) Name() string { return "pile" }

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
		{"provider", 0, 1, []*chip{in(of("069", 1)), in(of("090", 2)), in(of("012", 3))}, expectation{"complete", report.Pass, ""}},
		{"provider", 1, 1, []*chip{in(of("069", 1)), in(of("090", 2))}, expectation{"complete", report.Fail, "090"}},
		{"provider", 0, 0, []*chip{in(of("069", 1)), in(of("069", 1))}, expectation{"duplicate-iccsn", report.Note, "again as card 2"}},
		{"provider", 0, 0, []*chip{pulled(), in(of("069", 1)), in(of("090", 2))}, expectation{"readable", report.Note, "card 1"}},
		{"provider", 0, 0, []*chip{pulled()}, expectation{"readable", report.Fail, "card 1"}},
		{"ru", 0, 0, []*chip{in(of("091", 1))}, expectation{"complete", report.Fail, "090, 092"}},
		{"ru", 0, 0, []*chip{in(of("091", 1))}, expectation{"category", report.NotChecked, string(option.Unlock)}},
		{"ru", 0, 0, []*chip{in(certified(of("091", 1), "2026-01-01", "2030-12-31"))}, expectation{"category", report.Pass, "091"}},
	} {
		r, left := verifyPile(t, SetOptions{Set: c.set, Count: c.count}, c.chips...)
		if left != c.left {
			t.Errorf("%v: %d cards are left, want %d", c.want, left, c.left)
		}
		c.want.in(t, allFindings(r))
	}
}

func verifyPile(t *testing.T, o SetOptions, chips ...*chip) (r *Report, left int) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stack := &pile{chips, cancel}
	o.Stack = stack
	return must(Set(ctx, o, report.UI{})), len(stack.chips)
}

// A reset ends the connection at each command in turn. The card must be judged
// all the same, be locked in the end, and have been given its wrong PIN once at most.
func TestAStackSurvivesAReset(t *testing.T) {
	variant := kdf.Atos
	o := SetOptions{Set: "ru", Count: 1, Options: Options{Keys: keys.Options{Variant: &variant}, PIN: true, Unlock: true}}
	undisturbed := chipOf(of("091", 1), "654321")
	verifyPile(t, o, undisturbed)
	for n := 1; n <= len(undisturbed.sent); n++ {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			card := chipOf(of("091", 1), "654321")
			card.lose, card.needsRestart = n, true
			r, _ := verifyPile(t, o, card)
			expectation{"readable", report.Pass, "cards read: 1"}.in(t, r.Findings)
			expectation{"category-lock", report.Pass, "locked"}.in(t, allFindings(r))
			expectation{"gvd-copy", report.Pass, "equals"}.in(t, allFindings(r))
			if !card.Content().Locked {
				t.Error("the card was left unlocked")
			}
			if card.pins > 1 {
				t.Errorf("the PIN was sent %d times, want once at most", card.pins)
			}
		})
	}
}

func TestAStackNamesACardThatIsLeftUnlocked(t *testing.T) {
	variant := kdf.Atos
	o := SetOptions{Set: "ru", Count: 1, Options: Options{Keys: keys.Options{Variant: &variant}, Unlock: true}}
	undisturbed := chipOf(of("091", 1), "")
	verifyPile(t, o, undisturbed)
	card := chipOf(of("091", 1), "")
	card.lose, card.needsRestart = bytes.IndexByte(undisturbed.sent, insActivate)+1, true
	card.pull = card.lose + 1 // soon after the restart
	r, _ := verifyPile(t, o, card)
	expectation{"readable", report.Fail, "LEFT UNLOCKED"}.in(t, r.Findings)
}

func TestAGivenTransport(t *testing.T) {
	o := Options{Source: reader.Source{Transport: chipOf(of("069", 1), layout.TestPIN)}, PIN: true}
	expectation{"pin", report.Pass, "123456"}.in(t, must(Card(t.Context(), o, report.UI{})))
	r := must(Set(t.Context(), SetOptions{Options: o, Set: "provider"}, report.UI{}))
	expectation{"complete", report.Fail, "missing categories: 090"}.in(t, r.Findings)
}

func TestAStackLacksNoVirtualCard(t *testing.T) {
	d := must(newDelivery("tu"))
	d.physical = true
	if d.lacking() != 54 {
		t.Errorf("%d cards to go", d.lacking())
	}
}

func TestReadFolderNeedsAFolder(t *testing.T) {
	_, err := Set(t.Context(), SetOptions{Set: "ru", Options: Options{Source: reader.Source{Image: filepath.Join(t.TempDir(), "none")}}}, report.UI{})
	if !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}
