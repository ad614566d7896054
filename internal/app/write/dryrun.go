package write

import (
	"cmp"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// rehearse notes what the work would change: the files as the reason, and the elements as notes.
func (j *job) rehearse(session *writer.Session, work writer.Job, record *batch.Record) error {
	plan, err := session.Plan(work)
	if err != nil {
		return err
	}
	j.compare(layout.DFHCA, plan.Held, work.Target, record)
	j.noteUnsaved(plan.Held)
	j.noteSkips(plan.Skipped)
	var steps []report.Message
	if plan.Held.Locked {
		steps = append(steps, report.Msg("unlock %v", layout.DFHCA))
	}
	if len(plan.Differing) > 0 {
		steps = append(steps, report.Msg("write %v", report.List(", ", plan.Differing)))
	}
	if len(plan.Unknown) > 0 {
		steps = append(steps, report.Msg("write what differs of %v, which a dry run cannot read", report.List(", ", plan.Unknown)))
	}
	if work.Target.Locked && (len(steps) > 0 || !plan.Held.Locked) {
		steps = append(steps, report.Msg("lock %v", layout.DFHCA))
	}
	j.event.Reason = report.Msg("a real run would %v", cmp.Or(report.List("; ", steps), report.Msg("change nothing")))
	if len(j.shortfalls) > 0 { // the shortfalls will take the reason's place
		j.event.Notes = append(j.event.Notes, j.event.Reason)
	}
	j.event.Notes = append(j.event.Notes, changes(plan, work.Target)...)
	return nil
}

// changes has a line for each element of the differing files that would get another value.
func changes(plan writer.Plan, target layout.Card) (lines []report.Message) {
	// Of damaged data, the values that can be read still count.
	old, _ := vsd.Parse(plan.Held)
	wanted, _ := vsd.Parse(target)
	for _, name := range plan.Differing {
		before := len(lines)
		for _, element := range vsd.Elements() {
			if from, to := old.Get(element), wanted.Get(element); element.File() == name && from != to {
				lines = append(lines, report.Msg("%s: %v would change from %q to %q", name, element, from, to))
			}
		}
		from, to := plan.Held.Files[name].Data, target.Files[name].Data
		if name == layout.StatusVD && statusOf(from) != statusOf(to) {
			lines = append(lines, report.Msg("%s: the status would change from %q to %q", name, statusOf(from).Tell(), statusOf(to).Tell()))
		}
		if len(lines) == before {
			lines = append(lines, report.Msg("%s: its %d bytes would be replaced by %d, with the same values of its own", name, len(from), len(to)))
		}
	}
	return lines
}

// A status is what the operator is told of EF.StatusVD.
type status struct {
	word report.Phrase
	// time and schema are those of a closed status, which has no word.
	time   string
	schema layout.VersionNumber
}

func statusOf(data []byte) status {
	switch s, err := layout.ParseStatus(data); {
	case s.Open:
		return status{word: "open"}
	case err != nil:
		return status{word: "damaged"}
	case s.Time.IsZero():
		return status{word: "never written"}
	default:
		return status{time: s.Time.Format(time.RFC3339), schema: s.Schema}
	}
}

func (s status) Tell() report.Message {
	if s.word != "" {
		return report.Msg("%v", s.word)
	}
	return report.Msg("closed at %s, schema %v", s.time, s.schema)
}
