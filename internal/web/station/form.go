package station

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/internal/web/site"
)

// The values of the field for the role. That of an HBA goes on with its reader's name.
const (
	rolePKI = "pki"
	roleHBA = "hba:"
)

// realPace is the time of one command in a rehearsal, which gives a card a few seconds.
const realPace = 100 * time.Millisecond

// A form is what the operator has entered before a run.
type form struct {
	Action         journal.Action
	Readers        []string
	Operator, Role string
	// PKI, CrossCVC, Keys and Masters are names in the folder.
	PKI, CrossCVC, Keys, Masters string
	Count, MaxAPDU, CAN          string
	Scan, Quick                  bool
}

// Uses reports whether a reader is ticked. At first all are.
func (f form) Uses(reader string) bool {
	return len(f.Readers) == 0 || slices.Contains(f.Readers, reader)
}

// firstForm offers what the batch has noted, as far as that lies in the folder.
func (p *part) firstForm(at place) form {
	f := form{Action: journal.Write}
	if dir := at.PKIFolder(); dir != "" {
		if name, err := p.site.Folder.Name(dir); err == nil {
			f.Role, f.PKI = rolePKI, name
		}
	}
	if at.MasterKeys != nil && at.Has(batch.KeysFile) {
		f.Keys = path.Join(at.name, batch.KeysFile)
	}
	return f
}

func readForm(r *site.Request) form {
	// A key that is typed in place of a file's name must not come back on the page.
	name := func(field string) string { return report.Conceal(r.Value(field)) }
	return form{
		Action: journal.Action(r.Value("action")), Readers: r.PostForm["reader"],
		Operator: r.Value("operator"), Role: r.FormValue("role"),
		PKI: name("pki"), CrossCVC: name("cross-cvc"), Keys: name("keys"), Masters: name("masters"),
		Count: r.Value("count"), MaxAPDU: r.Value("max-apdu"), CAN: r.Value("can"), Scan: r.Checked("scan"), Quick: r.Checked("quick"),
	}
}

// options turns a form into the options of a run.
func (p *part) options(r *site.Request, at place, f form) (o write.Options, err error) {
	o = write.Options{Batch: at.Dir, Action: f.Action, Operator: f.Operator, Scan: f.Scan, CAN: f.CAN}
	if o.Count, err = site.WholeNumber(f.Count, option.Count); err != nil {
		return o, err
	}
	if o.MaxAPDU, err = site.WholeNumber(f.MaxAPDU, option.MaxAPDU); err != nil {
		return o, err
	}
	if o.Keys, err = p.cardKeys(r.Context(), f); err != nil {
		return o, err
	}
	if err := p.setRole(&o, f); err != nil {
		return o, err
	}
	if p.rehearsal {
		pace := realPace
		if f.Quick {
			pace = 0
		}
		o.Virtual, o.Desk = true, sim.NewDesk(pace, "A", "B")
		return o, o.Check()
	}
	found, _ := doctor.Readers() // the run reports an error
	if o.Readers, err = f.namedReaders(found, o.Role.HBA); err != nil {
		return o, err
	}
	return o, o.Check()
}

// namedReaders returns the ticked readers that can take an eGK. To tick all of those is
// to name none: such a run leaves a foreign card alone, and takes readers that come later.
func (f form) namedReaders(found []doctor.Reader, hba string) ([]string, error) {
	named := slices.DeleteFunc(slices.Clone(f.Readers), func(name string) bool { return name == hba })
	unticked := func(r doctor.Reader) bool { return !f.Uses(r.Name) && r.Name != hba && !reader.Slotless(r.Name) }
	if len(named) > 0 && !slices.ContainsFunc(found, unticked) {
		return nil, nil
	}
	if named = slices.DeleteFunc(named, reader.Slotless); len(named) == 0 {
		return nil, report.Msg("no reader is chosen for the cards").Advise("tick one that does not hold the HBA")
	}
	return named, nil
}

func (p *part) setRole(o *write.Options, f form) (err error) {
	hba, isHBA := strings.CutPrefix(f.Role, roleHBA)
	switch {
	case o.Updates(): // they leave NFD and DPE alone
	case isHBA && !p.rehearsal:
		o.Role.HBA = hba
	case f.Role == rolePKI:
		o.Role.PKI, err = p.existing(f.PKI, option.PKI)
	}
	hasRole := o.Role.HBA != "" || o.Role.PKI != ""
	if hasRole && f.CrossCVC != "" {
		o.Role.CrossCVC, err = p.existing(f.CrossCVC, option.CrossCVC)
	}
	return err
}

// cardKeys reads the master keys, or else the key list, which the form may have proposed.
func (p *part) cardKeys(ctx context.Context, f form) (o keys.Options, err error) {
	var file string
	switch {
	case f.Masters != "":
		if file, err = p.existing(f.Masters, option.MasterKeys); err == nil {
			o.Masters, err = keys.LoadMasters(file, option.MasterKeys)
		}
	case f.Keys != "":
		if file, err = p.existing(f.Keys, option.Keys); err == nil {
			o.List, err = keys.Load(ctx, table.Source{Path: file})
		}
	}
	return o, err
}

// existing returns the path of the file or folder that a field names.
func (p *part) existing(name string, field report.Phrase) (string, error) {
	found, err := p.site.Folder.Tree(name)
	if err == nil {
		_, err = os.Stat(found)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = report.Msg("the working folder has nothing named %q", name).Advise("correct the name under the further settings")
	}
	if err != nil {
		return "", report.Errorf("%v: %w", field, err)
	}
	return found, nil
}
