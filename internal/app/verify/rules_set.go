package verify

import (
	"fmt"
	"slices"
	"strings"
)

// checkReadable forgives a stack its slips of the hand once the set is complete.
func checkReadable(d *Delivery) Outcome {
	result := Fail
	if d.Physical && d.Lacking() == 0 && !d.leftUnlocked {
		result = Note
	}
	return result.ifAny(d.unread, Pass.because("cards read: %d", len(d.cards)))
}

func checkComplete(d *Delivery) Outcome {
	g := d.gaps()
	if len(g.missing) > 0 {
		return Fail.because("missing categories: %s", strings.Join(g.missing, ", "))
	}
	var open []string
	if len(g.presumed) > 0 {
		open = append(open, "a locked card whose KVNR is hidden was taken for "+strings.Join(g.presumed, ", "))
	}
	if len(g.virtual) > 0 {
		open = append(open, "no card exists of the virtual "+strings.Join(g.virtual, ", "))
	}
	return NotChecked.ifAny(open, Pass.because("every category of the set %s is there", d.name))
}

func checkUniqueICCSN(d *Delivery) Outcome {
	shared := d.shared(func(s *subject) (string, bool) { return s.number.String(), s.numberFault == nil })
	return Fail.ifAny(shared, Note.ifAny(d.repeated, Pass.because("none")))
}

func checkUniqueKVNR(d *Delivery) Outcome {
	return Fail.ifAny(d.shared(func(s *subject) (string, bool) { return s.kvnr, s.kvnr != "" }), Pass.because("none"))
}

// checkSpares gives only a note, since a KVNR has a digit to count the cards of one category.
func checkSpares(d *Delivery) Outcome {
	spare := d.gaps().spare
	if len(spare) == 0 {
		return Pass.because("none")
	}
	slices.Sort(spare)
	return Note.because("more cards than the set needs of %s", strings.Join(slices.Compact(spare), ", "))
}

// shared lists the numbers that several cards have.
func (d *Delivery) shared(number func(*subject) (string, bool)) (found []string) {
	sources := map[string][]string{}
	for _, c := range d.cards {
		if n, ok := number(c.subject); ok {
			sources[n] = append(sources[n], c.source)
		}
	}
	for n, list := range sources {
		if len(list) > 1 {
			found = append(found, fmt.Sprintf("%s is in %s", n, strings.Join(list, " and ")))
		}
	}
	slices.Sort(found)
	return found
}
