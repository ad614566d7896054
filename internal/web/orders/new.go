package orders

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/internal/app/numbers"
	"github.com/tkpers/tkpers/internal/app/plan"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/layout/face"
)

// The kinds of order that are not sets.
const (
	invented = "people"
	empty    = "empty"
)

// newForm is the form that starts an order.
type newForm struct {
	url.Values
	Sets   []plan.Set
	Fields fields
	// Refused says that the form comes back with faults. Errs are those that belong to no field.
	Refused bool
	Errs    []error
	// NameErr and CountErr belong to the two fields that are not settings.
	NameErr, CountErr error
	Warnings          []report.Fault
}

func (p *part) newForm(values url.Values) *newForm {
	form := &newForm{Values: values, Sets: plan.Sets(), Fields: p.fieldsOf(values, report.Msg("without"))}
	for _, f := range form.Fields {
		f.Demanded = f.Required
	}
	return form
}

func (p *part) showForm(r *site.Request) error {
	values := url.Values{"register": {draft.RegisterName}, "pki": {p.authorities()[0].Value}}
	var found order.Findings
	if like := r.Value("like"); like != "" {
		path, err := p.orderPath(like)
		if err != nil {
			return err
		}
		if p.stat(like) == nil {
			return gone(like)
		}
		settings, err := p.site.Folder.Settings().Like(path, &found)
		if err != nil {
			return err
		}
		values = p.formOf(settings)
	}
	values.Set("kind", plan.Sets()[0].Name)
	values.Set("name", p.freeName(r.Text(report.Msg("order"))+".xlsx"))
	form := p.newForm(values)
	form.Warnings = slices.Concat(found.Faults, found.Warnings)
	return r.Render(p.form, form)
}

func (p *part) create(r *site.Request) error {
	values := maps.Clone(r.PostForm)
	faults := p.keepPictures(r, values)
	form := p.newForm(values)
	name, options := p.initOptions(r, form)
	settings, misnamed := p.settingsOf(values)
	options.Settings = settings
	// Check is asked apart, so that all faults show at once.
	faults = append(append(faults, misnamed...), settings.Check(options.Set != "").Faults...)

	var result draft.Result
	err := cmp.Or(form.NameErr, form.CountErr)
	if err == nil && len(faults) == 0 {
		result, err = plan.Init(r.Context(), options, report.UI{Wording: r.Wording()})
		faults = result.Faults
		if err == nil && len(faults) == 0 {
			return r.Done(address(name), report.Msg("%s is in the working folder.", name), told(result.Warnings)...)
		}
		if errors.Is(err, fs.ErrExist) {
			form.NameErr = report.Msg("the working folder has %s already", name).Advise("choose another name")
		} else if err != nil {
			form.Errs = append(form.Errs, err)
		}
	}
	form.Refused = true
	form.Errs = append(form.Errs, form.Fields.place(faults)...)
	return r.Refuse(p.form, form)
}

// initOptions reads the fields that are not settings, and notes their faults in the form.
func (p *part) initOptions(r *site.Request, form *newForm) (name string, o plan.InitOptions) {
	name = r.Value("name")
	if name != "" && !hasType(name, []string{".xlsx"}) {
		name += ".xlsx"
	}
	o = plan.InitOptions{Seed: draft.DefaultSeed, OwnSeed: true, Emergency: r.Checked("emergency")}
	o.Path, form.NameErr = p.orderPath(name)
	switch kind := r.Value("kind"); kind {
	case empty:
	case invented:
		o.Count, _ = strconv.Atoi(r.Value("count")) // anything else counts as none
		form.CountErr = o.Check()
		if o.Count == 0 {
			form.CountErr = plan.ErrCount
		}
	default:
		o.Set, o.NoUnlock = kind, r.Checked("no-unlock")
	}
	return name, o
}

// keepPictures stores the uploaded logo and template, and chooses them in the form.
// So they are not lost if the form comes back with a fault.
func (p *part) keepPictures(r *site.Request, form url.Values) (faults []report.Fault) {
	designs := map[string]func([]byte) *face.Options{
		"logo":       func(data []byte) *face.Options { return &face.Options{Logo: data} },
		"background": func(data []byte) *face.Options { return &face.Options{Background: data} },
	}
	for _, s := range order.Settings() {
		design, ok := designs[s.Name]
		if !ok {
			continue
		}
		upload, err := r.Upload(s.Name + "-file")
		if errors.Is(err, site.ErrNoUpload) {
			continue
		}
		if err == nil {
			err = cmp.Or(checkType(upload, pictureTypes), design(upload.Data).Check())
		}
		if err == nil {
			var name string
			name, err = p.keepBeside(arrival{upload, upload.Name})
			form.Set(s.Name, name)
		}
		if err != nil {
			faults = append(faults, report.Fault{Column: s.Option, Cause: report.Of(err)})
		}
	}
	return faults
}

// shownRanges is how many ranges a search lists.
const shownRanges = 8

func (p *part) findRanges(r *site.Request) error {
	found, err := numbers.Ranges(r.Value("query"))
	shown := min(len(found), shownRanges)
	return r.Fragment(p.form, "ranges", struct {
		Ranges []numbers.Range
		More   int
		Err    error
	}{found[:shown], len(found) - shown, err})
}

func told(faults []report.Fault) (messages []report.Message) {
	for _, f := range faults {
		messages = append(messages, f.Tell())
	}
	return messages
}
