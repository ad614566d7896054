package trace

import (
	"fmt"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// The marks of a line.
const (
	sent          = "> "
	received      = "< "
	sentPlain     = ">>"
	receivedPlain = "<<"
	failed        = "! "
)

// tap is the trace of one card, from its insertion on.
type tap struct {
	apdu.Transport
	file         *File
	reader, card string
	place        place
	last         apdu.Command // the latest command, in its plain form
	secured      bool         // last is on its way through the channel
	secret       bool         // the data of last and of its answer are not shown
}

var _ channel.Observer = (*tap)(nil)

// EGK returns a transport to the card that logs all that passes. A session must
// get it as it is, unwrapped, for the plain form of secured commands to be logged.
func (f *File) EGK(reader string, card apdu.Transport) apdu.Transport {
	if f == nil {
		return card
	}
	return &tap{Transport: card, file: f, reader: reader, card: "-", place: place{known: true, folder: layout.MF}}
}

// HBA is [File.EGK] for a health professional's card.
func (f *File) HBA(reader string, card apdu.Transport) apdu.Transport {
	if f == nil {
		return card
	}
	return &tap{Transport: card, file: f, reader: reader, card: "HBA"}
}

// Masked returns a transport for commands that hold a secret anywhere. If t is
// traced, the trace gets label in the place of each, and only the status of its answer.
func Masked(t apdu.Transport, label string) apdu.Transport {
	if traced, ok := t.(*tap); ok {
		return masked{traced, label}
	}
	return t
}

type masked struct {
	tap   *tap
	label string
}

func (m masked) Transmit(command []byte) ([]byte, error) {
	m.tap.last, m.tap.secret, m.tap.place.file = apdu.Command{}, true, ""
	m.tap.log(sent, hidden(command), m.label)
	return m.tap.exchange(command)
}

func (t *tap) Transmit(command []byte) ([]byte, error) {
	c, err := apdu.ParseCommand(command)
	switch {
	case err != nil:
		return masked{t, "a malformed command"}.Transmit(command)
	case t.secured:
		t.log(sent, t.command(c, command), "secured")
	default:
		t.begin(sent, c, command)
	}
	return t.exchange(command)
}

// Securing logs a command before the secure channel wraps it.
func (t *tap) Securing(c apdu.Command) {
	t.begin(sentPlain, c, c.Bytes())
	t.secured = true
}

// Verified logs an answer that the secure channel has unwrapped.
func (t *tap) Verified(r apdu.Response) { t.end(receivedPlain, r) }

func (t *tap) begin(mark string, c apdu.Command, coded []byte) {
	t.last, t.secret = c, carriesSecret(c) || t.secret && c.INS == apdu.InsGetResponse
	t.log(mark, t.command(c, coded), t.place.describe(c))
}

func (t *tap) exchange(command []byte) ([]byte, error) {
	secured := t.secured
	t.secured = false
	answer, err := t.Transport.Transmit(command)
	r, malformed := apdu.ParseResponse(answer)
	switch {
	case err != nil:
		t.log(failed, "-", err.Error())
	case malformed != nil:
		t.log(failed, "-", malformed.Error())
	case secured && len(r.Data) > 0:
		t.log(received, t.response(r), "secured")
	default:
		t.end(received, r)
	}
	return answer, err
}

func (t *tap) end(mark string, r apdu.Response) {
	t.place.follow(t.last, r.Status)
	if t.place.file == layout.GDO && t.last.INS == apdu.InsReadBinary {
		if number, err := layout.ParseGDO(r.Data); err == nil {
			t.card = number.String()
		}
	}
	t.log(mark, t.response(r), r.Status.Error())
}

func (t *tap) command(c apdu.Command, coded []byte) string {
	if t.secret && len(c.Data) > 0 {
		return fmt.Sprintf("%X%s", coded[:4], hidden(c.Data))
	}
	return fmt.Sprintf("%X", coded)
}

func (t *tap) response(r apdu.Response) string {
	if t.secret && len(r.Data) > 0 {
		return fmt.Sprintf("%s%04X", hidden(r.Data), uint16(r.Status))
	}
	return fmt.Sprintf("%X", r.Bytes())
}

func hidden(data []byte) string { return fmt.Sprintf("(%d bytes hidden)", len(data)) }

func (t *tap) log(mark, bytes, meaning string) {
	t.file.line(fmt.Sprintf("[%s] %s %s %s | %s", t.reader, t.card, mark, meaning, bytes))
}
