package write

import (
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// process brings one card to the action's state, and notes in e what it learns.
func (s *Station) process(t apdu.Transport, e *Event) error {
	log, err := trace.Open(s.Trace)
	if err != nil {
		return err
	}
	defer func() {
		if err := log.Close(); err != nil {
			e.warn("%v", err)
		}
	}()
	return s.converse(log.EGK(e.Reader, t), e)
}

func (s *Station) sessionOptions() writer.Options {
	return writer.Options{MaxAPDU: s.MaxAPDU, Plain: s.Plain, KeySize: int(s.keySize.Load())}
}

// converse is all that is said to a card.
func (s *Station) converse(t apdu.Transport, e *Event) error {
	if s.Blanks != nil && !e.scripted {
		if err := s.personalise(t, e); err != nil || s.DryRun {
			return err
		}
		e.scripted = true
	}
	session, err := s.sessionOptions().Open(t)
	if err != nil {
		return err
	}
	defer func() { s.keySize.Store(int32(session.KeySize())) }() //nolint:gosec // 0, 16 or 32
	e.ICCSN = session.ICCSN()
	record, err := s.identify(e)
	var target layout.Card
	if err == nil {
		target, err = s.target(&record, e)
	}
	var keys kdf.Keys
	if err == nil && !s.Plain {
		keys, err = s.keys.Keys(e.ICCSN)
	}
	if err != nil {
		return report.Errorf("%w; it was left untouched", err)
	}
	e.ours = true
	if is, want := session.Generation(), s.batch.Settings.Generation; is != want {
		e.warn("the card's generation is %v, and the batch is for %v", is, want)
	}
	if s.Action != journal.Restore {
		if err := s.checkCertificate(session, &record, e); err != nil {
			return err
		}
	}
	job := writer.Job{Target: target, Keys: &keys, Role: s.role.Role}
	if s.DryRun {
		err = s.rehearse(session, job, e)
	} else {
		err = s.write(session, job, e)
	}
	for i, skip := range e.Skipped {
		if skip.Reason == writer.ErrNoRole.Error() {
			e.Skipped[i].Reason += ": give --pki DIR or --hba READER"
		}
	}
	return err
}

func (s *Station) write(session *writer.Session, job writer.Job, e *Event) error {
	if !s.Virtual {
		job.Before = s.safeguard(e)
		job.BeforeFolder = func(f layout.Folder, held layout.Card) error { return s.batch.KeepFolderBackup(e.ICCSN, f, held) }
	}
	result, err := session.Write(job)
	e.Written, e.Skipped = appendNew(e.Written, result.Written...), result.Skipped
	for _, name := range result.Unverified {
		e.warn("%s was written and could not be read back: %s", name, shortReader)
	}
	return err
}

// identify returns the record of the card in e, and names the card in e.
func (s *Station) identify(e *Event) (batch.Record, error) {
	if !e.ICCSN.IsTest() {
		return batch.Record{}, report.Errorf("card %v is no test card, whose ICCSN starts with 8027688", e.ICCSN)
	}
	record, err := s.index.Record(e.ICCSN)
	if err != nil {
		return record, err
	}
	person, err := vsd.Parse(record.Card(s.batch.Settings.Generation))
	if err == nil && person.KVNR != string(record.KVNR) {
		err = report.Errorf("its %s has the KVNR %s, not %s", layout.PD, person.KVNR, record.KVNR)
	}
	if err != nil {
		return record, report.Errorf("the batch is damaged at card %v: %w", e.ICCSN, err)
	}
	e.KVNR, e.Name, e.Category = record.KVNR, person.FullName(), record.Category
	if record.Virtual {
		return record, report.Errorf("card %v is of the virtual category %s, which has no physical card", e.ICCSN, e.Category)
	}
	return record, nil
}

// target returns the state that the run's action asks for.
func (s *Station) target(record *batch.Record, e *Event) (layout.Card, error) {
	state := record.State
	var err error
	switch s.Action {
	case journal.Restore:
		state, err = s.restorable(record.ICCSN)
	case journal.Update:
		state = record.After()
	}
	target := state.Card(s.batch.Settings.Generation)
	// A card keeps its certificates, since it keeps their private keys.
	maps.DeleteFunc(target.Files, func(name layout.Name, _ layout.File) bool { return isCertificate(name) })
	if !s.changesState() {
		return target, err
	}
	if record.Update == nil {
		e.warn("it has no update, so it gets its only state")
	}
	var others []layout.Name
	for _, name := range slices.Sorted(maps.Keys(target.Files)) {
		if row, _ := layout.Lookup(target.Generation, name); row.Folder != layout.DFHCA && name != layout.GDO {
			others = append(others, name)
			delete(target.Files, name)
		}
	}
	if len(others) > 0 {
		e.warn("an update changes only the VSD and the lock, and leaves %v alone", others)
	}
	return target, nil
}

// advise adds to a failure what the operator can do about it.
func (s *Station) advise(err error) error {
	switch {
	case errors.Is(err, writer.ErrKeys):
		return report.Errorf("%w. %s", err, s.keyAdvice())
	case s.Plain && (errors.Is(err, writer.ErrAccessRules) || errors.Is(err, apdu.SecurityStatusNotSatisfied)):
		return report.Errorf("%w. Leave out --plain", err)
	case s.MaxAPDU == 0 && errors.Is(err, apdu.WrongLength):
		return report.Errorf("%w. If the reader has no extended length, give --max-apdu 261", err)
	case errors.As(err, new(pcsc.Error)): // it brings its own advice
	case errors.Is(err, apdu.ErrRemoved), errors.Is(err, apdu.ErrReset):
		return report.Errorf("%w. Present it again to finish it", err)
	}
	return err
}
