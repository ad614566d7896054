package writer

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// roleTransactions are those that only a role may run, each in a folder of its own.
var roleTransactions = []transaction{
	{layout.StatusNFD, []layout.Name{layout.NFD}},
	{layout.StatusDPE, []layout.Name{layout.DPE}},
}

// refusal is why a transaction was not begun. Its files are as they were.
type refusal struct{ error }

// writeWithRole writes the target's NFD and DPE. What the role or the card does
// not allow is skipped, and is not an error.
func (s *Session) writeWithRole(job Job, result *Result) error {
	wanted := slices.DeleteFunc(slices.Clone(roleTransactions), func(t transaction) bool { return !t.wantedBy(job.Target) })
	if len(wanted) == 0 {
		return nil
	}
	var denied error
	switch {
	case job.Role != nil:
		denied = s.AuthenticateRole(job.Role)
	case !s.options.Plain: // a development card may have no rules for these folders either
		denied = ErrNoRole
	}
	if Lost(denied) {
		return denied
	}
	for _, t := range wanted {
		var err error = refusal{denied}
		if denied == nil {
			err = s.writeFolder(t, job, result)
		}
		var refused refusal
		if errors.As(err, &refused) {
			result.Skipped = append(result.Skipped, skips(refused.error, t.inWriteOrder()...)...)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) writeFolder(t transaction, job Job, result *Result) error {
	row := s.row(t.status)
	if _, err := s.ReadFiles(t.all()...); err != nil {
		return err
	}
	for _, name := range t.all() {
		switch file, ok := s.card.Files[name]; {
		case slices.Contains(s.card.Hidden, row.Folder):
			return refusal{file.Err}
		case Protected(file):
			return s.explain(row)
		case !ok || file.Unreadable != "" && file.Data == nil: // corrupt bytes can be repaired
			_, err := s.card.Data(name)
			return refusal{err}
		}
	}
	if job.BeforeFolder != nil {
		if err := job.BeforeFolder(row.Folder, s.held(false, t.all())); err != nil {
			return err
		}
	}
	written, err := s.transact(t, job.Target)
	result.Written = append(result.Written, written...)
	if errors.As(err, new(unopened)) && errors.Is(err, apdu.SecurityStatusNotSatisfied) {
		return s.explain(row)
	}
	return err
}

// explain finds out why the card denies the role a file of the current folder.
func (s *Session) explain(row layout.EF) error {
	if s.options.Plain && s.rights == 0 {
		return refusal{ErrNoRole}
	}
	needs := row.Write[0] // the one condition that can hold without the holder
	if needs.Role&^s.rights != 0 {
		return denial(report.Msg("the role has no right to write in %v", row.Folder).Advise("use a physician's"))
	}
	r, err := s.exchange(apdu.GetPINStatus(byte(needs.PIN)))
	if err != nil {
		return err
	}
	switchedOn := report.Msg("the card's %v is switched on", s.passwordName(needs.PIN))
	switch left, counted := r.Status.Counter(); {
	case r.Status == apdu.Blocked, counted && left == 0:
		return denial(switchedOn.Advise("with another program, unblock the PIN, switch it off, and write again"))
	case r.Status.TransportPIN():
		return denial(switchedOn.Advise("with another program, replace the transport PIN, switch it off, and write again"))
	case counted:
		return denial(switchedOn.Advise("switch it off with another program, and write again"))
	}
	return refusal{report.Errorf("the card does not grant the role's rights in %v: %w", row.Folder, apdu.SecurityStatusNotSatisfied)}
}

// denial is a refusal that explains the card's status word 6982.
func denial(explanation report.Message) error {
	return refusal{reworded{explanation, apdu.SecurityStatusNotSatisfied}}
}

func (s *Session) passwordName(ref layout.PIN) report.Message {
	for _, p := range layout.Passwords(s.card.Generation) {
		if p.Ref == ref {
			return report.Msg("%s", p.Name)
		}
	}
	return report.Msg("password %02X", byte(ref))
}
