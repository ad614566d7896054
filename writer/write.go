package writer

import (
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Job is the state that a card shall have, and the means to get there.
type Job struct {
	// Target has the lock and the files. It has all four VSD files or none,
	// and NFD and DPE each with its status file.
	Target layout.Card
	Keys   Keys
	// Role opens NFD and DPE. Without one they are skipped.
	Role Role
	// Before, if set, is given what the card holds before anything of it is
	// changed, and can stop the write with an error. A locked card's files
	// cannot be read until it is unlocked: for such a card Before is first
	// called with the lock and no files.
	Before func(held layout.Card) error
	// BeforeFolder is the same for DF.NFD and DF.DPE, which come after the VSD.
	BeforeFolder func(folder layout.Folder, held layout.Card) error
}

// ErrNoRole is the reason for which a job without a role skips NFD and DPE.
var ErrNoRole = report.Errorf("the card takes it only after role authentication")

// ErrAccessRules means that a plain session has met a card that wants the channel.
var ErrAccessRules = report.Errorf("the card has access rules, and takes data only through the trusted channel")

// Result says what a write did, also when it failed.
type Result struct {
	// Written lists the files that differed, and were written and read back.
	Written []layout.Name
	// Unverified lists those of them that [Options.MaxAPDU] kept from being read back.
	Unverified []layout.Name
	// Skipped lists the target's files that this write cannot put on the card.
	Skipped []Skip
}

// Skip is a file that was not written, with the reason.
type Skip struct {
	File   layout.Name `json:"file"`
	Reason string      `json:"reason"`
	// Err is the reason as an error, such as [ErrNoRole]. Reason is its text.
	Err error `json:"-"`
}

func skips(reason error, names ...layout.Name) (skipped []Skip) {
	for _, name := range names {
		skipped = append(skipped, Skip{name, reason.Error(), reason})
	}
	return skipped
}

// transaction is a status file and the files that its first byte guards.
type transaction struct {
	status layout.Name
	files  []layout.Name
}

var (
	vsdTransaction = transaction{layout.StatusVD, layout.VSDFiles()}
	transactions   = append([]transaction{vsdTransaction}, roleTransactions...)
)

// all returns the files in the order of reading, with the status first.
func (t transaction) all() []layout.Name { return append([]layout.Name{t.status}, t.files...) }

// inWriteOrder returns the files with the status last.
func (t transaction) inWriteOrder() []layout.Name { return append(slices.Clone(t.files), t.status) }

// wantedBy reports whether a target has content for t.
func (t transaction) wantedBy(target layout.Card) bool {
	_, err := target.Data(t.status)
	return err == nil
}

// checkComplete refuses a target with only some of t's files, since the card would end
// with a mixture under a closed status.
func (t transaction) checkComplete(target layout.Card) error {
	unknown := slices.DeleteFunc(t.all(), func(name layout.Name) bool {
		_, err := target.Data(name)
		return err == nil
	})
	if len(unknown) > 0 && len(unknown) < len(t.all()) {
		return report.Errorf("the state to write lacks %v, and %v go together", unknown, t.all())
	}
	return nil
}

// Write brings the card to the job's target, whatever it held, in the order of
// gemSpec_SST_FD_VSDM 5.2: unlock, open the status, write the files that differ,
// read all back, close the status, do the same for NFD and DPE, lock. A card
// pulled on the way shows an open status or whole data in each of the three, and
// the same job repairs it. It never writes a certificate.
//
// Write refuses a card that is not a test card, or not the one in the target's EF.GDO.
func (s *Session) Write(job Job) (Result, error) {
	var result Result
	locked, err := s.begin(job)
	if err != nil {
		return result, err
	}
	result.Skipped = s.unwritable(job.Target)
	if job.Before == nil {
		job.Before = func(layout.Card) error { return nil }
	}
	if locked {
		if err := s.unlockToWrite(job); err != nil {
			return result, err
		}
	}
	if err := s.loadVSD(); err != nil {
		return result, err
	}
	if err := job.Before(s.held(locked, vsdTransaction.all())); err != nil {
		return result, err
	}
	result.Written, err = s.transact(vsdTransaction, job.Target)
	for _, name := range result.Written {
		if Protected(s.card.Files[name]) {
			result.Unverified = append(result.Unverified, name)
		}
	}
	if err != nil {
		return result, err
	}
	if err := s.writeWithRole(job, &result); err != nil || !job.Target.Locked {
		return result, err
	}
	return result, s.SetLock(true, job.Keys)
}

// begin selects DF.HCA, reports whether it is locked, and opens the VSD channel.
// Every key that the job needs is tried before the first change, so that a wrong
// one cannot leave the card half done. The unlocking tries its own.
func (s *Session) begin(job Job) (locked bool, err error) {
	if err := s.accepts(job.Target); err != nil {
		return false, err
	}
	if locked, err = s.selectFolder(layout.DFHCA); err == nil && job.Target.Locked && !locked {
		err = s.authorise(kdf.CMS, job.Keys)
	}
	if err != nil {
		return false, err
	}
	if err := s.authorise(kdf.VSD, job.Keys); err != nil || !locked {
		return locked, err
	}
	return true, s.tryExtended()
}

// loadVSD reads the four VSD files. A plain session stops at a card that guards
// one of them, before a backup without that file is made.
func (s *Session) loadVSD() error {
	err := s.load(vsdTransaction.all()...)
	if err == nil && s.options.Plain && Protected(s.card.Files[layout.GVD]) {
		return ErrAccessRules
	}
	return err
}

func (s *Session) unlockToWrite(job Job) error {
	if err := job.Before(s.held(true, nil)); err != nil {
		return err
	}
	if err := s.SetLock(false, job.Keys); err != nil {
		return err
	}
	return s.authorise(kdf.VSD, job.Keys)
}

// accepts checks a target against the card before anything is sent.
func (s *Session) accepts(target layout.Card) error {
	if err := s.refuseOld(); err != nil {
		return err
	}
	if !s.number.IsTest() {
		return report.Errorf("card %v is not a test card, and only test cards are written (gemSpec_TK_FD 4.2)", s.number)
	}
	if _, ok := target.Files[layout.GDO]; ok && !s.holds(layout.GDO, target.Files[layout.GDO].Data) {
		return report.Errorf("card %v is not the card in the target's %s", s.number, layout.GDO)
	}
	for _, t := range transactions {
		if err := t.checkComplete(target); err != nil {
			return err
		}
		for _, name := range t.all() {
			if size, room := len(target.Files[name].Data), s.row(name).Size; size > room {
				return report.Errorf("%s has %d bytes, and the card has room for %d", name, size, room)
			}
		}
	}
	return nil
}

// unwritable lists the target's files that no Write can put on a card.
func (s *Session) unwritable(target layout.Card) (skipped []Skip) {
	for _, name := range slices.Sorted(maps.Keys(target.Files)) {
		guarded := slices.ContainsFunc(transactions, func(t transaction) bool { return slices.Contains(t.all(), name) })
		switch {
		case target.Files[name].Unreadable != "":
			skipped = append(skipped, skips(report.Msg("its content is not known"), name)...)
		case name == layout.GDO || guarded:
		default:
			skipped = append(skipped, skips(report.Msg("only the card's manufacturer writes it"), name)...)
		}
	}
	return skipped
}

// held returns the named files as they were last read.
func (s *Session) held(locked bool, names []layout.Name) layout.Card {
	card := layout.Card{Generation: s.card.Generation, Locked: locked, Files: map[layout.Name]layout.File{}}
	for _, name := range names {
		if file, ok := s.card.Files[name]; ok {
			card.Files[name] = file
		}
	}
	return card
}

// unopened is the failure of a transaction's first command.
type unopened struct{ report.Message }

// transact writes those of t's files that differ from the target's while the
// status byte is open, and then the target's status. They must have been loaded.
func (s *Session) transact(t transaction, target layout.Card) (written []layout.Name, err error) {
	differs := func(name layout.Name) bool {
		data, err := target.Data(name)
		return err == nil && !s.holds(name, data)
	}
	changed := slices.DeleteFunc(slices.Clone(t.files), func(name layout.Name) bool { return !differs(name) })
	if len(changed) == 0 && !differs(t.status) {
		return nil, nil
	}
	// A role's first command also shows whether it may write at all.
	if len(changed) > 0 || s.service == 0 {
		if err := s.updateBinary(s.row(t.status), []byte{layout.StatusOpen}); err != nil {
			return nil, unopened{report.Msg("%w", err)}
		}
		if s.holds(t.status, nil) {
			s.card.Files[t.status] = layout.File{Data: []byte{layout.StatusOpen}}
		}
	}
	if len(changed) > 0 {
		if err := s.replaceAll(changed, t.files, target); err != nil {
			return nil, err
		}
	}
	status := []layout.Name{t.status}
	if err := s.replaceAll(status, status, target); err != nil {
		return changed, err
	}
	return append(changed, t.status), nil
}

// replaceAll writes the changed files, and only then reads all files back, since
// a faulty card may damage one file while it writes another.
func (s *Session) replaceAll(changed, all []layout.Name, target layout.Card) error {
	for _, name := range changed {
		if err := s.replace(name, target.Files[name].Data); err != nil {
			return err
		}
	}
	for _, name := range all {
		if err := s.readBack(name, target.Files[name].Data); err != nil {
			return err
		}
	}
	return nil
}

// SetLock locks or unlocks DF.HCA through the CMS channel, and checks the result.
func (s *Session) SetLock(locked bool, keys Keys) error {
	if err := s.authorise(kdf.CMS, keys); err != nil {
		return err
	}
	// The SELECT also drops the current file, on which the command would act instead.
	if isLocked, err := s.selectFolder(layout.DFHCA); err != nil || isLocked == locked {
		return err
	}
	action, command := report.Msg("unlock %v", layout.DFHCA), apdu.Activate()
	if locked {
		action, command = report.Msg("lock %v", layout.DFHCA), apdu.Deactivate()
	}
	if err := s.change(command); err != nil {
		return report.Errorf("%v: %w", action, err)
	}
	if isLocked, err := s.selectFolder(layout.DFHCA); err != nil || isLocked == locked {
		return err
	}
	return report.Errorf("%v: %w", action, ErrReadBack)
}
