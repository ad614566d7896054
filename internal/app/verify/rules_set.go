package verify

import (
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// checkReadable only notes the unread cards of a complete stack, since they were put in again.
func checkReadable(d *delivery) Outcome {
	result := report.Fail
	if d.physical && d.lacking() == 0 && !d.leftUnlocked {
		result = report.Note
	}
	return ifAny(result, d.unread, pass("cards read: %d", len(d.cards)))
}

func checkComplete(d *delivery) Outcome {
	g := d.gaps()
	if len(g.missing) > 0 {
		return fail("missing categories: %s", report.List(", ", g.missing))
	}
	var open []report.Message
	if len(g.presumed) > 0 {
		open = append(open, report.Msg("a locked card whose KVNR is hidden was taken for %s", report.List(", ", g.presumed)))
	}
	if len(g.virtual) > 0 {
		open = append(open, report.Msg("no card exists of the virtual %s", report.List(", ", g.virtual)))
	}
	return ifAny(report.NotChecked, open, pass("every category of the set %s is there", d.name))
}

func checkUniqueICCSN(d *delivery) Outcome {
	shared := d.shared(func(s *subject) (string, bool) { return s.number.String(), s.numberFault == nil })
	return ifAny(report.Fail, shared, ifAny(report.Note, d.repeated, pass("none")))
}

func checkUniqueKVNR(d *delivery) Outcome {
	return ifAny(report.Fail, d.shared(func(s *subject) (string, bool) { return s.kvnr, s.kvnr != "" }), pass("none"))
}

// checkSpares gives only a note, since a KVNR has a digit to count the cards of one category.
func checkSpares(d *delivery) Outcome {
	spare := d.gaps().spare
	if len(spare) == 0 {
		return pass("none")
	}
	slices.Sort(spare)
	return note("more cards than the set needs of %s", report.List(", ", slices.Compact(spare)))
}

// shared lists the numbers that several cards have.
func (d *delivery) shared(number func(*subject) (string, bool)) (found []report.Message) {
	sources := map[string][]report.Message{}
	for _, c := range d.cards {
		if n, ok := number(c.subject); ok {
			sources[n] = append(sources[n], c.source)
		}
	}
	for _, n := range slices.Sorted(maps.Keys(sources)) {
		if list := sources[n]; len(list) > 1 {
			found = append(found, report.Msg("%s is in %s and %s", n, report.List(", ", list[:len(list)-1]), list[len(list)-1]))
		}
	}
	return found
}
