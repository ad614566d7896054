// Package status says where each card of a batch stands, by the batch's journal.
package status

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/kvnr"
)

// Card is one card as it is printed, and its state.
type Card struct {
	ICCSN    iccsn.ICCSN   `json:"iccsn"`
	KVNR     kvnr.KVNR     `json:"kvnr"`
	Name     string        `json:"name"`
	Category string        `json:"category"`
	State    journal.State `json:"status"`
	// Time and Reader are those of the card's last entry.
	Time   time.Time      `json:"time,omitzero"`
	Reader string         `json:"reader,omitempty"`
	Reason report.Message `json:"reason,omitzero"`

	why  report.Message // the reason without stored text; only a shift report fills it in
	twin bool           // a second chip may have the ICCSN
}

// Header names the cells of a [Card].
var Header = []string{"iccsn", "kvnr", "name", "category", "status", "time", "reader", "reason"}

// Cells returns the card as a row.
func (c Card) Cells() []string {
	var when string
	if !c.Time.IsZero() {
		when = c.Time.Format(time.RFC3339)
	}
	return []string{c.ICCSN.String(), string(c.KVNR), c.Name, c.Category, string(c.State), when, c.Reader, c.Reason.String()}
}

// In returns the card in a front end's wording.
func (c Card) In(w *report.Wording) Card {
	c.Reason = c.Reason.In(w)
	return c
}

// Cards are those of a batch, in the sequence of its order.
type Cards []Card

// Options say which batch is shown, and what else is done.
type Options struct {
	// Batch is the folder of the batch.
	Batch string
	// Release are records in doubt, which are first freed for other blank cards.
	Release []batch.CardName
	// Workbook is the path of a new workbook that gets the list, if any.
	Workbook string
	// Report is the path of a new PDF that gets the shift report, if any, in the wording Language.
	Report   string
	Language *report.Wording
	// States limits the workbook's list to the cards in one of them. Empty means all.
	States []journal.State
}

// Run returns the cards of a batch. Unless it releases records, it takes no lock
// and changes nothing in the batch, so it works beside a write.
func Run(_ context.Context, o Options, ui report.UI) (Cards, error) {
	if path := cmp.Or(o.Workbook, o.Report); path != "" { // before any record is released
		if _, err := os.Lstat(path); err == nil {
			return nil, report.Msg("%s already exists, and is never replaced", path).Advise("choose another name")
		}
	}
	b, err := batch.Open(o.Batch)
	if err == nil && len(o.Release) > 0 {
		err = release(b, o.Release, ui)
	}
	if err != nil {
		return nil, err
	}
	var work *shift
	if o.Report != "" {
		work = &shift{last: map[iccsn.ICCSN]try{}}
	}
	cards, err := read(b, work)
	warnOfMissingBackups(b, cards, ui)
	if err == nil && o.Workbook != "" {
		err = durable.Create(o.Workbook, func(w io.Writer) error { return Cards(report.AllIn(ui.Wording, cards)).writeWorkbook(w, o.States) })
	}
	if err != nil || work == nil {
		return cards, err
	}
	document, err := work.document(b, cards, time.Now())
	if err != nil {
		return nil, err
	}
	return cards, durable.Create(o.Report, func(w io.Writer) error { return document.Write(w, o.Language) })
}

// release frees all of the records, or none. It takes the batch's lock, since
// the record of a script that is running is in doubt too.
func release(b *batch.Batch, names []batch.CardName, ui report.UI) error {
	lock, err := b.Lock()
	if err != nil {
		return err
	}
	defer lock.Close()
	index, err := b.Index()
	if err != nil {
		return err
	}
	records, err := index.ResolveAll(names)
	if err != nil {
		return err
	}
	log, err := journal.Of(b)
	if err != nil {
		return err
	}
	if err := log.Release(records...); err != nil {
		return err
	}
	for _, n := range records {
		ui.Notice(report.Msg("Released %v: another blank card may now get this ICCSN.", n))
	}
	return nil
}

// read returns the cards, and passes the journal to work unless that is nil.
func read(b *batch.Batch, work *shift) (Cards, error) {
	log, err := journal.Visit(b, func(e journal.Entry) {
		if work != nil {
			work.add(e)
		}
	})
	if err != nil {
		return nil, err
	}
	replaced, err := b.Replacements()
	if err != nil {
		return nil, err
	}
	holders, err := b.Holders()
	if err != nil {
		return nil, err
	}
	cards := make(Cards, 0, len(holders))
	for _, record := range holders {
		known := log.Card(record.ICCSN)
		card := CardOf(record, known, replaced)
		if work != nil {
			card.why = whyUnfinished(known)
		}
		cards = append(cards, card)
	}
	return cards, nil
}

// CardOf returns where a card stands, by what the journal knows of it and by the batch's replacements.
func CardOf(h batch.Holder, known journal.Card, replaced map[iccsn.ICCSN]batch.Replacement) Card {
	card := Card{
		ICCSN: h.ICCSN, KVNR: h.KVNR, Name: h.Name, Category: h.Category,
		State: journal.StateVirtual, Time: known.Last.Time, Reader: known.Last.Reader, twin: known.OtherData,
	}
	if r, ok := replaced[h.ICCSN]; ok {
		card.State, card.Reason = journal.StateReplaced, r.Tell()
	} else if !h.Virtual {
		card.State, card.Reason = known.State()
	}
	return card
}

// warnOfMissingBackups is for a batch without an identity. Only the backup that each
// write makes can tell its journal from that of another batch with the same ICCSNs.
func warnOfMissingBackups(b *batch.Batch, cards Cards, ui report.UI) {
	if b.ID != "" {
		return
	}
	missing := 0
	for _, card := range cards {
		changed := card.State == journal.StateWritten || card.State == journal.StateUpdated || card.State == journal.StateIncomplete
		if changed && !b.HasBackup(card.ICCSN) {
			missing++
		}
	}
	if missing > 0 {
		ui.Warn(report.Msg("%s has no backup of %v that its journal calls written, so the journal may be another batch's", b.Dir, report.Counted(missing, "card")).
			Advise("unless you have removed the backups, write the cards again"))
	}
}

// WithState returns the cards that are in one of the states, or all if none is given.
func (c Cards) WithState(wanted ...journal.State) Cards {
	if len(wanted) == 0 {
		return c
	}
	return slices.DeleteFunc(slices.Clone(c), func(card Card) bool { return !slices.Contains(wanted, card.State) })
}

// ParseState reads the word for a state. A hyphen may stand for its space.
func ParseState(text string) (journal.State, error) {
	state := journal.State(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "-", " "))
	if !slices.Contains(states, state) {
		return "", report.Msg("%q is not a state", text).Advise("use one of %v", report.List(", ", states))
	}
	return state, nil
}

// count returns how many cards are in a state.
func (c Cards) count(state journal.State) (n int) {
	for i := range c {
		if c[i].State == state {
			n++
		}
	}
	return n
}

// states is the sequence in which totals are shown. A summary names the rare ones only if they occur.
var (
	states = []journal.State{
		journal.StateWritten, journal.StateUpdated, journal.StateIncomplete, journal.StateFailed,
		journal.StateUnfinished, journal.StateInDoubt, journal.StateOpen, journal.StateReplaced, journal.StateVirtual,
	}
	rareStates = []journal.State{journal.StateUnfinished, journal.StateInDoubt, journal.StateReplaced, journal.StateVirtual}
)

// ResolveDoubts is what the summary adds if cards of a batch are in doubt.
const ResolveDoubts = "Present each card in doubt to a write of %s. If no card has its ICCSN, release the record."

// Summary counts the cards of the batch in dir by their state.
func (c Cards) Summary(dir string) report.Message {
	var totals []report.Message
	for _, state := range states {
		if n := c.count(state); n > 0 || !slices.Contains(rareStates, state) {
			totals = append(totals, report.Msg("%d %v", n, report.Phrase(state)))
		}
	}
	lines := []report.Message{report.Msg("%v: %v.", report.Counted(len(c), "card"), report.List(", ", totals))}
	if c.count(journal.StateInDoubt) > 0 {
		lines = append(lines, report.Msg(ResolveDoubts, dir))
	}
	return report.List("\n", lines)
}
