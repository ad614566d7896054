package writer

import (
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// Plan is what [Session.Write] would do.
type Plan struct {
	// Held has the card's lock, and its VSD files unless it is locked.
	Held layout.Card
	// Differing lists the files that would be written.
	Differing []layout.Name
	// Unknown lists the files that would be written if they differ. They cannot
	// be read without a change to the card, or not through this reader.
	Unknown []layout.Name
	// Skipped is that of a [Result].
	Skipped []Skip
}

// Plan tries every key that the job needs, and compares the card with the target.
// It changes nothing: it unlocks no card, and presents no role, since a card
// stores the keys and the date of the CV certificates that it is shown.
func (s *Session) Plan(job Job) (Plan, error) {
	locked, err := s.begin(job)
	plan := Plan{Held: s.held(locked, nil), Skipped: s.unwritable(job.Target)}
	if err != nil {
		return Plan{}, err
	}
	if locked {
		err = s.authorise(kdf.CMS, job.Keys)
	} else if err = s.loadVSD(); err == nil {
		plan.Held = s.held(false, vsdTransaction.all())
	}
	if err != nil {
		return Plan{}, err
	}
	for _, t := range transactions {
		if !t.wantedBy(job.Target) {
			continue
		}
		names := t.inWriteOrder()
		if t.status != layout.StatusVD && job.Role == nil && !s.options.Plain {
			plan.Skipped = append(plan.Skipped, skips(ErrNoRole, names...)...)
			continue
		}
		if folder := s.row(t.status).Folder; folder.Hideable() && !locked {
			switch err := s.selectOpen(folder); {
			case Lost(err):
				return Plan{}, err
			case err != nil:
				plan.Skipped = append(plan.Skipped, skips(err, names...)...)
				continue
			}
		}
		for _, name := range names {
			if file, read := plan.Held.Files[name]; !read || Protected(file) {
				plan.Unknown = append(plan.Unknown, name)
			} else if !s.holds(name, job.Target.Files[name].Data) {
				plan.Differing = append(plan.Differing, name)
			}
		}
	}
	return plan, nil
}
