package doctor_test

import (
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

func TestAForeignCardIsAFaultOnlyInANamedReader(t *testing.T) {
	pcscd.RunAtDesk(t, func(t *testing.T, d *pcscd.Desk) {
		d.AddForeign(pcscd.WindowsHello, pcscd.SecurityKey)
		for _, named := range [][]string{nil, {"Hello"}} {
			findings, err := doctor.Run(t.Context(), doctor.Options{Readers: named}, report.UI{})
			if got, want := doctor.Failed(findings), named != nil; got != want || err != nil {
				t.Errorf("readers %q: got a fault %v and %v, want %v: %v", named, got, err, want, findings)
			}
		}
	})
}

// withoutPACE refuses every step of PACE.
type withoutPACE struct{ *virtual.Card }

func (c withoutPACE) Transmit(command []byte) ([]byte, error) {
	if command[1] == apdu.InsGeneralAuthenticate {
		return apdu.Response{Status: apdu.ConditionsNotSatisfied}.Bytes(), nil
	}
	return c.Card.Transmit(command)
}

func TestACardThatFailsPACEIsNotTakenForABlankOne(t *testing.T) {
	pcscd.Run(t, func(t *testing.T, d *pcscd.Daemon) {
		const can = "314159"
		gdo := layout.File{Data: []byte{0x5A, 0x0A, 0x80, 0x27, 0x68, 0x81, 0x23, 0, 0, 0, 0, 1}}
		card, err := virtual.New(layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{layout.GDO: gdo}}, layout.Secrets{CAN: can})
		if err != nil {
			t.Fatal(err)
		}
		card.SetContactless(true)
		d.Readers[0].Insert(withoutPACE{card})
		findings, err := doctor.Run(t.Context(), doctor.Options{CAN: can}, report.UI{})
		advised := slices.ContainsFunc(findings, func(f doctor.Finding) bool { return f.Message.Advice() == "use the contact slot" })
		if err != nil || !doctor.Failed(findings) || !advised {
			t.Errorf("got %v and %v, want a fault that advises the contact slot", findings, err)
		}
	})
}
