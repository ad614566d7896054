package write

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// rehearse notes in e what a job would change: the files as its reason, and the elements as notes.
func (s *Station) rehearse(session *writer.Session, job writer.Job, e *Event) error {
	plan, err := session.Plan(job)
	if err != nil {
		return err
	}
	s.warnOfGaps(plan.Held, e)
	e.Skipped = plan.Skipped
	var steps []string
	if plan.Held.Locked {
		steps = append(steps, fmt.Sprintf("unlock %v", layout.DFHCA))
	}
	if len(plan.Differing) > 0 {
		steps = append(steps, "write "+listed(plan.Differing))
	}
	if len(plan.Unknown) > 0 {
		steps = append(steps, "write what differs of "+listed(plan.Unknown)+", which a dry run cannot read")
	}
	if job.Target.Locked && (len(steps) > 0 || !plan.Held.Locked) {
		steps = append(steps, fmt.Sprintf("lock %v", layout.DFHCA))
	}
	// A note as well, since the reason gives way to that of an incomplete card.
	e.Reason = "a real run would " + cmp.Or(strings.Join(steps, "; "), "change nothing")
	if len(e.lacks)+len(e.Skipped) > 0 {
		e.Notes = append(e.Notes, e.Reason)
	}
	e.Notes = append(e.Notes, changes(plan, job.Target)...)
	return nil
}

func listed(names []layout.Name) string {
	var words []string
	for _, name := range names {
		words = append(words, string(name))
	}
	return strings.Join(words, ", ")
}

// changes has a line for each element of the differing files that would get another value.
func changes(plan writer.Plan, target layout.Card) (lines []string) {
	// Of damaged data, the values that can be read still count.
	old, _ := vsd.Parse(plan.Held)
	wanted, _ := vsd.Parse(target)
	for _, name := range plan.Differing {
		before := len(lines)
		compare := func(what, from, to string) {
			if from != to {
				lines = append(lines, fmt.Sprintf("%s: %s would change from %q to %q", name, what, from, to))
			}
		}
		for _, element := range vsd.Elements() {
			if element.File() == name {
				compare(element.String(), old.Get(element), wanted.Get(element))
			}
		}
		from, to := plan.Held.Files[name].Data, target.Files[name].Data
		if name == layout.StatusVD {
			compare("the status", status(from), status(to))
		}
		if len(lines) == before {
			lines = append(lines, fmt.Sprintf("%s: its %d bytes would be replaced by %d, with the same values of its own", name, len(from), len(to)))
		}
	}
	return lines
}

func status(data []byte) string {
	switch s, err := layout.ParseStatus(data); {
	case s.Open:
		return "open"
	case err != nil:
		return "damaged"
	case s.Time.IsZero():
		return "never written"
	default:
		return fmt.Sprintf("closed at %s, schema %v", s.Time.Format(time.RFC3339), s.Schema)
	}
}
