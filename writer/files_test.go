package writer

import (
	"errors"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// forgetful says yes to every write, and keeps what it holds.
type forgetful struct {
	holds   []byte
	status  apdu.Status
	written []apdu.Command
}

func (f *forgetful) Transmit(command []byte) ([]byte, error) {
	c, err := apdu.ParseCommand(command)
	if c.INS == apdu.InsReadBinary {
		return apdu.Response{Data: f.holds, Status: f.status}.Bytes(), err
	}
	f.written = append(f.written, c)
	return apdu.Response{Status: 0x63C1}.Bytes(), err
}

func TestCorruptBytesAreKeptAndNotTrusted(t *testing.T) {
	s := (Options{}).newSession(&forgetful{holds: []byte("old"), status: apdu.CorruptDataWarning})
	if err := s.load(layout.PD); err != nil || string(s.card.Files[layout.PD].Data) != "old" || s.holds(layout.PD, []byte("old")) {
		t.Errorf("got %+v, %v", s.card.Files, err)
	}
}

func TestStatusStaysOpenWhenTheReadBackDiffers(t *testing.T) {
	card := &forgetful{holds: []byte("new and a rest"), status: apdu.EndOfFileWarning}
	target := layout.Card{Files: map[layout.Name]layout.File{layout.PD: {Data: []byte("new")}, layout.StatusVD: {Data: []byte("0")}}}
	if written, err := (Options{}).newSession(card).transact(vsdTransaction, target); !errors.Is(err, ErrReadBack) || written != nil {
		t.Fatalf("wrote %v, %v", written, err)
	}
	for _, c := range card.written {
		if string(c.Data) == "0" {
			t.Error("the status was closed")
		}
	}
}
