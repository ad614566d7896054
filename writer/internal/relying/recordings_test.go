package relying

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// A recording is what gematik has exchanged with a test card. As a transport, it
// gives that card's answers in their order.
type recording struct {
	hostKeys []byte
	steps    []step
}

type step struct{ Tx, Rx layout.Hex }

func recorded(t *testing.T, name string) (r recording) {
	lines := json.NewDecoder(bytes.NewReader(must(os.ReadFile(testenv.Refdata(t, "pace-recordings/"+name+".jsonl")))))
	for lines.More() {
		var line struct {
			step
			Keys []layout.Hex
		}
		if err := lines.Decode(&line); err != nil {
			t.Fatal(err)
		}
		r.hostKeys = append(r.hostKeys, slices.Concat(line.Keys...)...)
		if line.Tx != nil {
			r.steps = append(r.steps, line.step)
		}
	}
	return r
}

func (r *recording) Transmit([]byte) ([]byte, error) {
	next := r.steps[0]
	r.steps = r.steps[1:]
	return next.Rx, nil
}

// A comparison is a transport to our card that holds each answer against the recorded one.
type comparison struct {
	*host
	recording
}

func (c *comparison) Transmit(command []byte) ([]byte, error) {
	c.Helper()
	if recorded := c.steps[0].Tx; len(command) != len(recorded) || !bytes.Equal(command[:2], recorded[:2]) {
		c.Fatalf("the host sent %X in place of %X", command, recorded)
	}
	ours := must(c.card.Transmit(command))
	c.compare(must(sm.ParseCommand(command)), must(apdu.ParseResponse(ours)), must(apdu.ParseResponse(must(c.recording.Transmit(nil)))))
	return ours, nil
}

func (h *host) compare(command sm.Command, ours, theirs apdu.Response) {
	h.Helper()
	if got, want := formOf(command, ours), formOf(command, theirs); got != want {
		h.Errorf("%02X%02X%02X%02X %X gave\n%s, and the recorded card\n%s", command.CLA, command.INS, command.P1, command.P2, command.Data, got, want)
	}
}

// formOf says what two correct cards' answers to a command have in common.
func formOf(command sm.Command, r apdu.Response) string {
	form := fmt.Sprintf("%d bytes", len(r.Data))
	switch {
	case len(r.Data) == 0:
	case command.CLA&sm.ClaSecured != 0:
		form = tagsOf(r.Data)
	case command.INS == apdu.InsGeneralAuthenticate:
		form += fmt.Sprintf(" that begin with %X", r.Data[:4])
	case command.INS == apdu.InsSelect:
		form = formOfFCP(r.Data)
	case command.INS == apdu.InsReadBinary:
		form = formOfFile(r.Data)
	}
	return fmt.Sprintf("%04X with %s", uint16(r.Status), form)
}

func tagsOf(data []byte) (tags string) {
	for _, o := range must(tlv.Split(data)) {
		tags += fmt.Sprintf("%02X ", o.Tag)
	}
	return tags
}

// formOfFCP has the objects of gemSpec_COS 8.3.3, whose order is free. It leaves
// out a manufacturer's own, which may be cut off, and the certificate's length.
func formOfFCP(fcp []byte) string {
	header := 2
	if fcp[1] > 0x80 {
		header += int(fcp[1] & 0x7F)
	}
	var objects []string
	for o, rest, err := tlv.Next(fcp[header:]); err == nil; o, rest, err = tlv.Next(rest) {
		switch o.Tag {
		case 0xA1:
		case 0xC5:
			objects = append(objects, fmt.Sprintf("C5%02X", len(o.Value)))
		default:
			objects = append(objects, fmt.Sprintf("%X", o.Raw))
		}
	}
	slices.Sort(objects)
	return fmt.Sprintf("%02X %s", fcp[0], objects)
}

// formOfFile has the tags of a file that is one data object, or else the first bytes.
func formOfFile(content []byte) string {
	if o, rest, err := tlv.Next(content); err == nil && len(rest) == 0 {
		return fmt.Sprintf("%02X { %s}", o.Tag, tagsOf(o.Value))
	}
	return fmt.Sprintf("%X…", content[:2])
}

func TestAnswersAsTheRecordedCardWithoutContacts(t *testing.T) {
	for _, name := range []string{
		"establish-secure-channel", "get-random", "read-certs", "read-vsd", "verify-pin", "unlock-egk-with-puk", "change-pin-with-puk",
	} {
		t.Run(name, func(t *testing.T) {
			c := &comparison{recording: recorded(t, name), host: tap(t)}
			for !strings.HasPrefix(fmt.Sprintf("%X", []byte(c.steps[0].Tx)), "0022C1A4") {
				must(c.Transmit(c.steps[0].Tx))
			}
			// The recorded host's keys open the recorded session, and new ones open ours.
			replay := c.recording
			theirs := must(pace.Host{Password: pace.FromCAN(can), Random: bytes.NewReader(c.hostKeys), Extended: true}.Run(&replay))
			ours := must(pace.Host{Password: pace.FromCAN(can), Random: rand.Reader, Extended: true}.Run(c))

			offset := 0
			for len(c.steps) > 0 {
				command := must(theirs.UnwrapCommand(must(apdu.ParseCommand(c.steps[0].Tx))))
				want := must(theirs.UnwrapResponse(must(apdu.ParseResponse(c.steps[0].Rx)).Data))
				if command.INS == apdu.InsReadBinary { // it goes on where the last answer ended, and our files have other lengths
					command.P1, command.P2 = byte(offset>>8), byte(offset)
				}
				got := must(ours.UnwrapResponse(must(apdu.Exchange(c, ours.WrapCommand(command))).Data))
				c.compare(command, got, want)
				if offset += len(got.Data); command.INS != apdu.InsReadBinary {
					offset = 0
				}
			}
		})
	}
}

// The recorded card had imported a root of gematik and the service's key before.
func TestAnswersAsTheRecordedCardWithContacts(t *testing.T) {
	c := &comparison{recording: recorded(t, "trusted-channel"), host: insert(t)}
	for _, entry := range must(tsl.Parse(must(os.ReadFile(testenv.Refdata(t, "tsl/TSL_default.xml"))))).Trusted(tsl.CVC) {
		if root := must(cvc.Parse(entry.Certificate)); root.Name == "DEGXX\x85\x02\x18" {
			if err := c.card.AddTrustAnchor(stranger{root: holder{Certificate: root}}.anchor()); err != nil {
				t.Fatal(err)
			}
		}
	}
	service := newStranger(serviceName, 0)
	c.present(service.root, service.ca, service.own)

	list := c.steps[0]
	ours, theirs := c.send("%X", []byte(list.Tx)), must(apdu.ParseResponse(list.Rx)).Data
	for _, name := range []string{"DEGXX\x85\x02\x18", serviceName, "\x00\x00\x00\x00\x00\x00\x00\x13"} {
		entries := must(tlv.Split(theirs))
		entry := entries[slices.IndexFunc(entries, func(o tlv.Object) bool { return bytes.HasSuffix(o.Raw, []byte(name)) })]
		if !bytes.Contains(ours, entry.Raw) {
			t.Errorf("the list of public keys %X lacks %X", ours, entry.Raw)
		}
	}
	for c.steps = c.steps[1:]; len(c.steps) > 0; {
		must(c.Transmit(c.steps[0].Tx))
	}
}
