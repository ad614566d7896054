package image

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// The statuses of a password that can be verified, in a <card> and in a <cardImage>.
const regularPassword, retryCounter = "regularPassword", "RETRY_COUNTER"

// password is what an image of either format says of one.
type password struct {
	name string
	// row is zero for a password that layout does not know, such as PIN.QES.
	row    layout.Password
	digits string
	// status is regularPassword, or the image's word for another.
	status                string
	tries, start, pukUses counter
	// enabled is nil if the image does not say.
	enabled *bool
}

// counter is a number as an image spells it.
type counter struct {
	text string
	base int
}

// findPassword returns the row of the password with an identifier, which lies in the
// MF or, as on a G2 card, in its own folder. The passwords of G2 include those of G2.1.
func findPassword(id counter, parent layout.Folder) layout.Password {
	number, _ := strconv.ParseUint(id.text, id.base, 8)
	for _, p := range layout.Passwords(layout.G2) {
		if p.ID() == layout.PIN(number)&^layout.Local && (parent == layout.MF || parent == p.Folder) {
			return p
		}
	}
	return layout.Password{}
}

func passwordOfCard(n *xmldoc.Node, name string, parent layout.Folder, known bool) password {
	hex := func(id string) counter { return counter{property(n, id), 16} }
	p := password{
		digits: pinDigits(property(n, "secret")), status: property(n, "transportStatus"),
		tries: hex("retryCounter"), start: hex("startRetryCounter"), pukUses: hex("pukUsage"),
	}
	if known {
		p.row = findPassword(hex("pwdIdentifier"), parent)
	}
	if on, err := strconv.ParseBool(property(n, "flagEnabled")); err == nil {
		p.enabled = &on
	}
	p.name = cmp.Or(p.row.Name, name)
	return p
}

// passwordOfCardImage reads a <pin>, whose one status also tells of a password that is blocked or off.
func passwordOfCardImage(n *xmldoc.Node, parent layout.Folder, known bool) password {
	decimal := func(name string) counter { return counter{n.Find(name).Value(), 10} }
	p := password{digits: n.Find("PIN").Value(), tries: decimal("PINRetryCounter"), pukUses: decimal("PUKRetryCounter")}
	if known {
		p.row = findPassword(counter{n.Attr("pinRef"), 10}, parent)
	}
	switch status := n.Find("status").Value(); status {
	case retryCounter:
	case "BLOCKED":
		p.tries.text = "0"
	case "DISABLED":
		p.enabled = new(false)
	default:
		p.status = status
	}
	p.name = cmp.Or(p.row.Name, n.Attr("name"), "PIN "+n.Attr("pinRef"))
	return p
}

// transportOf reads a status such as transportPIN, Leer-PIN or TRANSPORT_PIN.
func transportOf(status string) (t layout.Transport, known bool) {
	switch strings.ToLower(strings.NewReplacer("-", "", "_", "").Replace(status)) {
	case "transportpin":
		return layout.TransportPIN, true
	case "leerpin", "emptypin":
		return layout.EmptyPIN, true
	}
	return layout.RegularPIN, unset(status) || status == regularPassword
}

// readPassword puts a password's state into the secrets, and notes where it is not a new card's.
func (d *decoder) readPassword(p password) {
	states := &d.Secrets.Passwords
	state := d.pinState(p)
	switch p.row.ID() {
	case layout.PINCH:
		states.PIN = state
		d.readPUKUses(p)
	case layout.PINAMTSRep:
		states.Representative = state
		if p.digits != layout.TestPIN {
			d.Secrets.RepresentativePIN = p.digits
		}
	}
	// A <cardImage> repeats the value and the state of PIN.CH for those that share them.
	shares := p.row.Name != "" && !p.row.HasValue()
	if !shares || state != states.PIN {
		d.notePINState(p, state)
	}
	if shares && p.digits != "" && p.digits != d.Secrets.PIN {
		d.note(State{Object: p.name, condition: report.Msg("has another value than PIN.CH")})
	}
	if p.enabled != nil && *p.enabled == p.row.Optional {
		d.readSwitch(p)
	}
}

// pinState returns the nearest state that a card can have, and notes what it leaves out.
func (d *decoder) pinState(p password) (s layout.PINState) {
	transport, known := transportOf(p.status)
	if !known {
		d.note(State{Object: p.name, Unusable: true, condition: report.Msg("has the status %s", p.status)})
	}
	start := d.count(p.name, p.start, 1, layout.PINTries)
	left := d.count(p.name, p.tries, 0, start)
	if left > start && !unset(p.start.text) {
		d.note(State{Object: p.name, condition: report.Msg("has %d of %d tries left", left, start)})
		left = start
	}
	if start = max(start, left); start != layout.PINTries {
		s.Start = start
	}
	s.Failed, s.Transport = start-left, transport
	return s
}

func (d *decoder) notePINState(p password, s layout.PINState) {
	note := func(unusable bool, condition report.Message) {
		d.note(State{Object: p.name, Unusable: unusable, Held: p.row.HasValue(), condition: condition})
	}
	if s.Transport != layout.RegularPIN {
		note(true, report.Msg("is a transport PIN (%s)", p.status))
	}
	switch {
	case s.TriesLeft() == 0:
		note(true, report.Msg("is blocked"))
	case s.Failed != 0 || s.Start != 0:
		note(false, report.Msg("has %d of %d tries left", s.TriesLeft(), s.Tries()))
	}
}

func (d *decoder) readPUKUses(p password) {
	const name = "PUK.CH"
	if left := d.count(name, p.pukUses, 0, layout.PUKUses); left != layout.PUKUses {
		d.Secrets.Passwords.PUKUsed = layout.PUKUses - left
		d.note(State{Object: name, Held: true, condition: report.Msg("has %d uses left, not %d", left, layout.PUKUses)})
	}
}

// readSwitch reads a password that is not switched as it is delivered.
func (d *decoder) readSwitch(p password) {
	s := State{Object: p.name, Held: p.row.Name != "", condition: report.Msg("is switched on")}
	if !*p.enabled {
		s.Unusable, s.condition = true, report.Msg("is switched off")
	}
	if s.Held {
		d.Secrets.Passwords.SetEnabled(p.row, *p.enabled)
	}
	d.note(s)
}

// count returns a counter's value, or usual if the image states none that a card can have.
func (d *decoder) count(object string, c counter, least, usual int) int {
	if unset(c.text) {
		return usual
	}
	n, err := strconv.ParseUint(c.text, c.base, 16)
	if err != nil || int(n) < least {
		d.note(State{Object: object, condition: report.Msg("has the faulty counter %q", c.text)})
		return usual
	}
	return int(n)
}
