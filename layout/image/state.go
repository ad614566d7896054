package image

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A State is a way in which a folder, file, key or password is not as on a new card.
type State struct {
	// Object is a name such as PIN.CH or DF.NFD.
	Object string
	// Unusable is true if the object does not do its work in this state. It is false for a counter that is only low.
	Unusable bool
	// Held is true if the image's Card or Secrets hold the state, so that a virtual card serves it.
	Held bool

	condition report.Message
}

// Tell names the object and its state.
func (s State) Tell() report.Message { return report.Msg("%s %s", s.Object, s.condition) }

func (s State) String() string { return s.Tell().String() }

func (d *decoder) note(s State) { d.States = append(d.States, s) }

// readStates reads the states of an object of a <card> that lies in a folder, and
// of all below it. In a folder that layout does not know, known is false.
func (d *decoder) readStates(n *xmldoc.Node, parent layout.Folder, known bool) {
	name := cmp.Or(n.Attr("id"), n.Attr("objectType"))
	folder, isFolder := folderOf(n)
	if isFolder {
		name = folder.String()
	}
	if strings.HasSuffix(n.Attr("objectType"), "PWD") {
		p := passwordOfCard(n, name, parent, known)
		name = p.name
		d.readPassword(p)
	}
	switch status := property(n, "lifeCycleStatus"); {
	case unset(status) || status == activated:
	case isFolder && status == deactivated:
		d.deactivate(folder)
	default:
		d.noteLifeCycle(name, status, false)
	}
	for _, child := range n.Find("children").All("child") {
		d.readStates(child, folder, isFolder)
	}
}

// readApplicationStates reads the states of the applications of a <cardImage>, and of their passwords.
func (d *decoder) readApplicationStates(all []*xmldoc.Node) {
	var passwords []password
	for _, n := range all {
		id := n.Find("applicationId").Value()
		folder, known := applications[id]
		switch {
		case !isDeactivated(n):
		case known:
			d.deactivate(folder)
		default:
			d.noteLifeCycle("DF."+id, deactivated, false)
		}
		for _, pin := range n.Find("containers").All("pin") {
			passwords = append(passwords, passwordOfCardImage(pin, folder, known))
		}
	}
	// The others are compared with PIN.CH, so it comes first.
	for _, first := range []bool{true, false} {
		for _, p := range passwords {
			if (p.row.Ref == layout.PINCH) == first {
				d.readPassword(p)
			}
		}
	}
}

// deactivate notes a deactivated folder. That of DF.HCA is the lock, which is not one of the States.
func (d *decoder) deactivate(f layout.Folder) {
	if f == layout.DFHCA {
		return
	}
	if f.Hideable() && !slices.Contains(d.Card.Hidden, f) {
		d.Card.Hidden = append(d.Card.Hidden, f)
	}
	d.noteLifeCycle(f.String(), deactivated, f.Hideable())
}

func (d *decoder) noteLifeCycle(object, status string, held bool) {
	d.note(State{Object: object, Unusable: true, Held: held, condition: report.Msg("has the life cycle status %s", status)})
}
