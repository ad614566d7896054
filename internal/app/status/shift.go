package status

import (
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
)

// A shift is what the journal tells of the work at the station. A try is one
// presentation of one card.
type shift struct {
	runs []*run
	// seconds are the tries that followed one which had not finished the card.
	seconds    []secondTry
	turnedAway []try
	last       map[iccsn.ICCSN]try
}

type run struct {
	journal.Run
	number      int
	action      journal.Action
	first, last time.Time
	readers     tallies
}

// A try has the last entry about it. That is Started or Reserved if it has no result.
type try struct {
	journal.Entry
	run *run
}

type secondTry struct{ earlier, later try }

// A tally counts the tries in one reader.
type tally struct {
	reader                               string
	done, incomplete, failed, turnedAway int
}

// tallies are in the sequence in which the readers were first used.
type tallies []*tally

func (all *tallies) of(reader string) *tally {
	if i := slices.IndexFunc(*all, func(t *tally) bool { return t.reader == reader }); i >= 0 {
		return (*all)[i]
	}
	t := &tally{reader: reader}
	*all = append(*all, t)
	return t
}

func (t *tally) add(other *tally) {
	t.done += other.done
	t.incomplete += other.incomplete
	t.failed += other.failed
	t.turnedAway += other.turnedAway
}

// counter returns where a try with a result counts. One without a result has failed so far.
func (t *tally) counter(result journal.Result) *int {
	switch result {
	case journal.Done:
		return &t.done
	case journal.Incomplete:
		return &t.incomplete
	case journal.TurnedAway:
		return &t.turnedAway
	}
	return &t.failed
}

func (t try) counter() *int { return t.run.readers.of(t.Reader).counter(t.Result) }

// hasEnded reports whether a try has its result. A script that broke off leaves only a reason.
func (t try) hasEnded() bool {
	return t.Result != journal.Started && (t.Result != journal.Reserved || t.Reason != "")
}

// add takes the journal's next entry.
func (s *shift) add(e journal.Entry) {
	if e.Result == journal.Released || e.Result == journal.Seen || e.Result == journal.CardsReplaced {
		return
	}
	now := try{e, s.runOf(e)}
	if e.Result == journal.RunBegan {
		return
	}
	*now.counter()++
	if e.Result == journal.TurnedAway {
		s.turnedAway = append(s.turnedAway, now)
		return
	}
	before, known := s.last[e.ICCSN]
	s.last[e.ICCSN] = now
	switch {
	case !known:
	case before.run == now.run && !before.hasEnded(): // the same try goes on
		*before.counter()--
		s.update(now)
	case before.Action == e.Action && before.Result != journal.Done:
		s.seconds = append(s.seconds, secondTry{before, now})
	}
}

// update gives a second try that was under way its next entry.
func (s *shift) update(now try) {
	for i := len(s.seconds) - 1; i >= 0 && s.seconds[i].later.run == now.run; i-- {
		if listed := &s.seconds[i].later; listed.ICCSN == now.ICCSN && !listed.hasEnded() {
			*listed = now
			return
		}
	}
}

// runOf returns the run of an entry. Entries that name none make one for each stretch of an action.
func (s *shift) runOf(e journal.Entry) *run {
	var r *run
	if len(s.runs) > 0 {
		r = s.runs[len(s.runs)-1]
	}
	if r == nil || e.Result == journal.RunBegan || !r.Began.Equal(e.Began) || r.action != e.Action {
		r = &run{Run: e.Run, number: len(s.runs) + 1, action: e.Action, first: e.Time}
		s.runs = append(s.runs, r)
	}
	r.last = e.Time
	return r
}
