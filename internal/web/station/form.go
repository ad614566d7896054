package station

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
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
	Action                    journal.Action
	Readers                   []string
	Operator, Role, PKI, Keys string
	Count, MaxAPDU            string
	Scan, Quick               bool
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
	if at.MasterKeys != nil {
		f.Keys = path.Join(at.name, batch.KeysFile)
	}
	return f
}

func readForm(r *site.Request) form {
	return form{
		Action: journal.Action(r.Value("action")), Readers: r.PostForm["reader"],
		Operator: r.Value("operator"), Role: r.FormValue("role"), PKI: r.Value("pki"), Keys: r.Value("keys"),
		Count: r.Value("count"), MaxAPDU: r.Value("max-apdu"), Scan: r.Checked("scan"), Quick: r.Checked("quick"),
	}
}

// options turns a form into the options of a run.
func (p *part) options(r *site.Request, at place, f form) (o write.Options, err error) {
	o = write.Options{Batch: at.Dir, Action: f.Action, Operator: f.Operator, Scan: f.Scan}
	if o.Count, err = number(f.Count, option.Count); err != nil {
		return o, err
	}
	if o.MaxAPDU, err = number(f.MaxAPDU, option.MaxAPDU); err != nil {
		return o, err
	}
	if o.Keys.List, err = p.keyList(r, f.Keys); err != nil {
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
	o.Readers = slices.DeleteFunc(slices.Clone(f.Readers), func(name string) bool { return name == o.Role.HBA })
	if len(o.Readers) == 0 {
		return o, report.Msg("no reader is chosen for the cards").Advise("tick one that does not hold the HBA")
	}
	return o, o.Check()
}

func (p *part) setRole(o *write.Options, f form) (err error) {
	hba, isHBA := strings.CutPrefix(f.Role, roleHBA)
	switch {
	case o.Updates(): // they leave NFD and DPE alone
	case isHBA && !p.rehearsal:
		o.Role.HBA = hba
	case f.Role == rolePKI:
		if o.Role.PKI, err = p.site.Folder.Tree(f.PKI); err != nil {
			return report.Errorf("%v: %w", option.PKI, err)
		}
	}
	return nil
}

func (p *part) keyList(r *site.Request, name string) (*keys.List, error) {
	if name == "" {
		return nil, nil //nolint:nilnil // the keys are derived then
	}
	file, err := p.site.Folder.Path(name)
	if err != nil {
		return nil, report.Errorf("%v: %w", option.Keys, err)
	}
	return keys.Load(r.Context(), table.Source{Path: file})
}

// number reads a field in which nothing means 0.
func number(text string, field report.Phrase) (int, error) {
	n, err := strconv.Atoi(cmp.Or(text, "0"))
	if err != nil {
		return 0, report.Msg("%v: %q is not a whole number", field, text).Advise("enter one, or leave the field empty")
	}
	return n, nil
}
