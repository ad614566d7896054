package doctor_test

import (
	"testing"

	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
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
