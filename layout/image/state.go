package image

import (
	"cmp"
	"strconv"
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

	condition report.Message
}

// Tell names the object and its state.
func (s State) Tell() report.Message { return report.Msg("%s %s", s.Object, s.condition) }

func (s State) String() string { return s.Tell().String() }

// The counters of a new card.
const pinTries, pukUses = 3, 10

// The statuses of a password that can be verified, in a <card> and in a <cardImage>.
const regularPassword, retryCounter = "regularPassword", "RETRY_COUNTER"

// MRPIN.NFD and MRPIN.DPE are switched off on a new card.
const mrpinNFD, mrpinDPE = 0x03, 0x04

const pinCHName = "PIN.CH"

func (d *decoder) addState(object string, condition report.Message) {
	d.States = append(d.States, State{object, false, condition})
}

func (d *decoder) addUnusable(object string, condition report.Message) {
	d.States = append(d.States, State{object, true, condition})
}

// readStates notes the states of an object of a <card>, and of all below it.
func (d *decoder) readStates(n *xmldoc.Node) {
	name := cmp.Or(n.Attr("id"), n.Attr("objectType"))
	folder, isFolder := folderOf(n)
	switch {
	case isFolder:
		name = folder.String()
	case n == d.objects.pin:
		name = pinCHName
	}
	status := property(n, "lifeCycleStatus")
	isLock := folder == layout.DFHCA && status == deactivated
	if !unset(status) && status != activated && !isLock {
		d.addUnusable(name, report.Msg("has the life cycle status %s", status))
	}
	if strings.HasSuffix(n.Attr("objectType"), "PWD") {
		d.readPasswordStates(n, name)
	}
	for _, child := range n.Find("children").All("child") {
		d.readStates(child)
	}
}

func (d *decoder) readPasswordStates(n *xmldoc.Node, name string) {
	if status := property(n, "transportStatus"); !unset(status) && status != regularPassword {
		d.addUnusable(name, report.Msg("is a transport PIN (%s)", status))
	}
	d.addTries(name, counter(property(n, "retryCounter"), 16, pinTries), counter(property(n, "startRetryCounter"), 16, pinTries))
	if name == pinCHName {
		d.addPUKUses(counter(property(n, "pukUsage"), 16, pukUses))
	}
	id := property(n, "pwdIdentifier")
	switch on, err := strconv.ParseBool(property(n, "flagEnabled")); {
	case err != nil:
	case on && (isHex(id, mrpinNFD) || isHex(id, mrpinDPE)):
		d.addState(name, report.Msg("is switched on"))
	case !on && (n.Attr("objectType") == "PWD" || isHex(id, int(layout.MRPINHome))):
		d.addUnusable(name, report.Msg("is switched off"))
	}
}

// readApplicationStates notes the states of an application of a <cardImage>, and of its passwords.
func (d *decoder) readApplicationStates(n *xmldoc.Node) {
	id := n.Find("applicationId").Value()
	folder, known := applications[id]
	if isDeactivated(n) && folder != layout.DFHCA {
		name := "DF." + id
		if known {
			name = folder.String()
		}
		d.addUnusable(name, report.Msg("has the life cycle status %s", deactivated))
	}
	for _, pin := range n.Find("containers").All("pin") {
		name := cmp.Or(pin.Attr("name"), "PIN "+pin.Attr("pinRef"))
		if known && folder == layout.MF && isPINCH(pin) {
			name = pinCHName
			d.addPUKUses(counter(pin.Find("PUKRetryCounter").Value(), 10, pukUses))
		}
		if status := pin.Find("status").Value(); status != "" && status != retryCounter {
			d.addUnusable(name, report.Msg("has the status %s", status))
		}
		d.addTries(name, counter(pin.Find("PINRetryCounter").Value(), 10, pinTries), pinTries)
	}
}

func (d *decoder) addTries(name string, left, start int) {
	switch {
	case left <= 0:
		d.addUnusable(name, report.Msg("is blocked"))
	case left != start || start != pinTries:
		d.addState(name, report.Msg("has %d of %d tries left", left, start))
	}
}

func (d *decoder) addPUKUses(left int) {
	if left != pukUses {
		d.addState("PUK.CH", report.Msg("has %d uses left, not %d", left, pukUses))
	}
}

// counter returns the number in text, or usual if the image states none.
func counter(text string, base, usual int) int {
	n, err := strconv.ParseInt(text, base, 32)
	if err != nil {
		return usual
	}
	return int(n)
}
