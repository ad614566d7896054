package writer_test

import (
	"errors"
	"testing"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestTryKey(t *testing.T) {
	enc, mac, _ := keys.Pair(kdf.CMS256)
	answering := func(status apdu.Status) transportFunc {
		return func([]byte) ([]byte, error) { return apdu.Response{Status: status}.Bytes(), nil }
	}
	pulled := func([]byte) ([]byte, error) { return nil, apdu.ErrRemoved }
	for _, c := range []struct {
		name     string
		enc, mac []byte
		instead  transportFunc // answers in place of the card
		want     writer.KeyAnswer
		wantErr  error
	}{
		{"the card's keys", enc, mac, nil, writer.KeyAccepted, nil},
		{"other keys", mac, enc, nil, writer.KeyWrong, apdu.AuthenticationFailure},
		{"no such object", enc, mac, answering(apdu.KeyNotFound), writer.KeyAbsent, apdu.KeyNotFound},
		{"a deactivated object", enc, mac, answering(apdu.FileDeactivated), writer.KeyRefused, apdu.FileDeactivated},
		{"a pulled card", enc, mac, pulled, writer.KeyUnanswered, apdu.ErrRemoved},
	} {
		t.Run(c.name, func(t *testing.T) {
			card := chip(newContent(false))
			line := &wire{Transport: card}
			s := must(writer.Open(line))
			if c.instead != nil {
				line.Transport = c.instead
			}
			if got, err := s.TryKey(kdf.CMS256, c.enc, c.mac); got != c.want || !errors.Is(err, c.wantErr) {
				t.Errorf("got %v and %v, want %v and %v", got, err, c.want, c.wantErr)
			}
			line.Transport = card
			if gvd := must(s.ReadFiles(layout.GVD)).Files[layout.GVD]; !writer.Protected(gvd) {
				t.Errorf("EF.GVD is %+v afterwards, want it protected", gvd)
			}
		})
	}
}

func TestAuthenticateGivesTheStatusWord(t *testing.T) {
	others := kdf.New(kdf.Gematik).Derive(must(iccsn.Parse("80276881230000000002")))
	_, err := must(writer.Open(chip(newContent(false)))).Authenticate(kdf.VSD, &others)
	for _, want := range []error{writer.ErrKeys, apdu.AuthenticationFailure} {
		if !errors.Is(err, want) {
			t.Errorf("got %v, want it to wrap %v", err, want)
		}
	}
}

func TestSkipGivesItsReasonAsAnError(t *testing.T) {
	target := with(with(newContent(false), layout.NFD, []byte{1}), layout.StatusNFD, []byte{layout.StatusClosed})
	skipped := must(write(chip(oldContent(false)), writer.Job{Target: target})).Skipped
	if len(skipped) != 2 {
		t.Fatalf("skipped %v, want EF.NFD and its status", skipped)
	}
	for _, skip := range skipped {
		if !errors.Is(skip.Err, writer.ErrNoRole) {
			t.Errorf("%s: got %v, want %v", skip.File, skip.Err, writer.ErrNoRole)
		}
	}
}
