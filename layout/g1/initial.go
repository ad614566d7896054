package g1

import (
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Initial returns the initial value of a file, in its full size, for a card made
// at t. The document gives none for EF.PD, EF.VD and the files it does not describe.
func Initial(name layout.Name, t time.Time) (file layout.File, err error) {
	ef, _ := layout.Lookup(layout.G1, name)
	switch name {
	case layout.StatusVD:
		file.Data, err = NewStatusVD(t).MarshalBinary()
	case layout.StatusVerordnungen:
		file.Data, err = NewPrescriptionStatus(t).MarshalBinary()
	case layout.GVD, layout.EVerordnungsContainer, layout.ENotfalldaten, layout.StatusNotfalldaten:
		file.Data = make([]byte, ef.Size)
	case layout.EVerordnungTickets, layout.Logging, layout.Verweis, layout.Einwilligung, layout.Version, layout.TTN:
		for range ef.Records {
			file.Records = append(file.Records, make([]byte, ef.Size))
		}
	default:
		err = report.Errorf("gemeGK_Fach gives no initial value for %s", name)
	}
	return file, err
}
