package write

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// A job is the work on one card.
type job struct {
	*station
	turn  *reader.Turn
	event Event
	can   reader.CardCAN

	accepted   bool             // the card is in the batch and this run takes it, so the journal gets its result
	recordUsed bool             // no blank card can get the card's record any more
	reserved   bool             // the card was blank, and has got a record
	printed    iccsn.ICCSN      // the card of the batch that was scanned, if any
	scriptDone bool             // the script has reached its end on this card
	shortfalls []report.Message // what makes the card incomplete

	// The rest outlasts a reset, since only the first try meets the card as it came.
	known    journal.Card                   // what the journal said of the card before this job
	compared map[layout.Folder]bool         // the folders that were held against the journal
	changed  bool                           // the card came with something else than the target
	unsaved  map[layout.Name]report.Message // the files that the backup lacks in whole or in part, and why
}

var errNotChosen = report.Errorf("%v does not name it", option.ICCSN)

func (j *job) warn(format string, args ...any) {
	j.event.Warnings = append(j.event.Warnings, report.Msg(format, args...))
}

func (j *job) note(format string, args ...any) {
	j.event.Notes = append(j.event.Notes, report.Msg(format, args...))
}

// try is all that is said to a card. After a reset it is called again.
func (j *job) try(ctx context.Context, card apdu.Transport) error {
	j.event.Warnings, j.event.Notes, j.event.Skipped, j.shortfalls = nil, nil, nil, nil
	log, err := trace.Open(j.Trace)
	if err != nil {
		return err
	}
	defer func() {
		if err := log.Close(); err != nil {
			j.warn("%w", err)
		}
	}()
	card = log.EGK(j.turn.Reader, card)
	if j.blanks != nil && !j.scriptDone {
		if err := j.personalise(ctx, card); err != nil || j.DryRun {
			return err
		}
		j.scriptDone = true
	}
	session, err := j.openSession(card)
	if err != nil {
		return err
	}
	err = j.bringToState(session)
	j.keySize.Store(int32(session.KeySize())) //nolint:gosec // 0, 16 or 32
	for _, name := range slices.Sorted(maps.Keys(j.unsaved)) {
		j.warn("%w", j.unsaved[name])
	}
	if j.event.OtherData {
		j.warn("%w", secondChip)
	}
	for _, name := range j.event.NotReadBack {
		j.warn("%s was written and could not be read back: %v", name, shortReader)
	}
	return err
}

func (j *job) openSession(card apdu.Transport) (*writer.Session, error) {
	session, err := writer.Options{MaxAPDU: j.MaxAPDU, Plain: j.Plain, KeySize: int(j.keySize.Load()), CAN: &j.can}.Open(card)
	return session, j.explainCAN(err)
}

// bringToState brings a card to the state that the action asks for.
func (j *job) bringToState(session *writer.Session) error {
	record, work, err := j.admit(session.ICCSN())
	if err != nil {
		return report.Errorf("%w; it was left untouched", err)
	}
	if !j.accepted && !j.Virtual {
		j.known = j.journal.Card(record.ICCSN)
	}
	j.accepted = true
	j.showWork()
	if is, want := session.Generation(), j.batch.Settings.Generation; is != want {
		j.warn("the card's generation is %v, and the batch is for %v", is, want)
	}
	if j.Action != journal.Restore {
		if err := j.checkCertificate(session, &record); err != nil {
			return err
		}
	}
	if j.DryRun {
		return j.rehearse(session, work, &record)
	}
	if !j.Virtual {
		j.safeguard(&work, &record)
	}
	result, err := session.Write(work)
	j.event.Written = appendNew(j.event.Written, result.Written)
	j.event.NotReadBack = appendNew(j.event.NotReadBack, result.Unverified)
	j.noteSkips(result.Skipped)
	j.event.Unchanged = err == nil && !j.changed && !j.scriptDone && !j.Virtual && len(j.event.Written)+len(result.Skipped) == 0
	return err
}

// admit returns the record of a card and the work for it, or why the run does not take the card.
func (j *job) admit(n iccsn.ICCSN) (record batch.Record, work writer.Job, err error) {
	record, err = j.identify(n, &j.event)
	if err := j.checkPrint(n); err != nil {
		return record, work, err
	}
	if !j.wants(n) {
		return record, work, errNotChosen
	}
	if err := cmp.Or(j.claim(n, j), err); err != nil {
		return record, work, err
	}
	var cardKeys kdf.Keys
	target, err := j.target(&record)
	if err == nil && !j.Plain {
		cardKeys, err = j.keyring.Keys(n)
	}
	return record, writer.Job{Target: target, Keys: &cardKeys, Role: j.role.Role}, err
}

// identify returns the record of a card, and puts what is printed on the card into e.
func (s *station) identify(n iccsn.ICCSN, e *Event) (batch.Record, error) {
	e.ICCSN = n
	if !n.IsTest() {
		return batch.Record{}, report.Errorf("card %v is not a test card, whose ICCSN starts with 8027688", n)
	}
	record, err := s.index.Record(n)
	if err != nil {
		return record, err
	}
	if s.Action != journal.Restore { // which writes nothing of the record
		if err := s.batch.CheckRecord(&record); err != nil {
			return record, err
		}
	}
	person, _ := vsd.Parse(record.Card(s.batch.Settings.Generation))
	e.KVNR, e.Name, e.Category = record.KVNR, person.FullName(), record.Category
	if record.Virtual {
		return record, refusal{report.Msg("card %v is of the virtual category %s, which has no physical card", n, record.Category), journal.VirtualCard}
	}
	return record, s.checkNotReplaced(n)
}

// target returns the state that the run's action asks for.
func (j *job) target(record *batch.Record) (layout.Card, error) {
	state := record.State
	var err error
	switch j.Action {
	case journal.Restore:
		state, err = j.restorable(record.ICCSN)
	case journal.Update:
		state = record.After()
	}
	target := state.Card(j.batch.Settings.Generation)
	// A card keeps its certificates, since it keeps their private keys.
	maps.DeleteFunc(target.Files, func(name layout.Name, _ layout.File) bool { return isCertificate(name) })
	if !j.Updates() {
		return target, err
	}
	if record.Update == nil {
		j.warn("it has no update, so it gets its only state")
	}
	var others []layout.Name
	for _, name := range slices.Sorted(maps.Keys(target.Files)) {
		if row, _ := layout.Lookup(target.Generation, name); row.Folder != layout.DFHCA && name != layout.GDO {
			others = append(others, name)
			delete(target.Files, name)
		}
	}
	if len(others) > 0 {
		j.warn("an update changes only the VSD and the lock, and leaves %v alone", others)
	}
	return target, nil
}

// record appends the card to the journal.
func (j *job) record(result journal.Result) error {
	if !j.keepsJournal() {
		return nil
	}
	e := &j.event
	return j.journal.Append(journal.Entry{
		ICCSN: e.ICCSN, Action: e.Action, Result: result, Reader: e.Reader, Reason: j.ui.Wording.Text(e.Reason), Skipped: len(e.Skipped) > 0,
		Code: j.code(), NotReadBack: e.NotReadBack, OtherData: e.OtherData,
	})
}

// appendNew appends the names that list lacks.
func appendNew(list, names []layout.Name) []layout.Name {
	for _, name := range names {
		if !slices.Contains(list, name) {
			list = append(list, name)
		}
	}
	return list
}
