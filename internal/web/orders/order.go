package orders

import (
	"bytes"
	"io/fs"
	"maps"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/annotate"
	"github.com/tkpers/tkpers/internal/order/draft"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/web/site"
)

// The fields of an order's address, beside its name and the settings.
const (
	batchField    = "batch"
	encodingField = "encoding"
	respellField  = "respell"
	profilesField = "profiles"
	// mastersField names a file, so no key is in the address.
	mastersField = "masters"
)

// An openOrder is the order that a request names, and how it is to be read.
// The page stores none of that, so it travels in the address.
type openOrder struct {
	Name string
	// Query has the fields that are not empty, without the name.
	Query url.Values

	path string
}

func (o *openOrder) extension() string { return strings.ToLower(path.Ext(o.Name)) }

// IsCSV reports whether the order has no place for settings.
func (o *openOrder) IsCSV() bool { return o.extension() == ".csv" }

// HasSettings reports whether the address says more than where the batch goes.
func (o *openOrder) HasSettings() bool {
	return len(o.Query) > 1 || len(o.Query) == 1 && !o.Query.Has(batchField)
}

// Link returns the address of a route for this order.
func (o *openOrder) Link(route string) string { return o.linkFor(o.Name, route) }

func (o *openOrder) linkFor(name, route string) string {
	query := maps.Clone(o.Query)
	query.Set("name", name)
	return route + "?" + query.Encode()
}

// orderPath returns the path of an order, which need not exist yet.
func (p *part) orderPath(name string) (string, error) {
	file, err := p.site.Folder.Path(name)
	switch {
	case err != nil:
		return "", err
	case !hasType(name, orderTypes):
		return "", report.Msg("%s is not an order", name).Advise("choose one that ends in %v", report.List(", ", orderTypes))
	case isBatch(filepath.Dir(file)):
		return "", report.Msg("%s is part of a batch, and is not edited there", name).Advise("use a copy outside the batch")
	}
	return file, nil
}

// gone says that an order was removed or renamed.
func gone(name string) error {
	return goneError{report.Msg("%s is no longer in the working folder", name).Advise("save it there again, or upload it")}
}

type goneError struct{ report.Message }

// Is gives the error page the status 404.
func (goneError) Is(target error) bool { return target == fs.ErrNotExist }

// withOrder passes on the order that a request names.
func (p *part) withOrder(h func(*site.Request, *openOrder) error) site.Handler {
	return func(r *site.Request) (err error) {
		o := &openOrder{Name: r.Value("name"), Query: url.Values{}}
		if o.path, err = p.orderPath(o.Name); err != nil {
			return err
		}
		known := []string{batchField, encodingField, respellField, profilesField, mastersField}
		for _, s := range order.Settings() {
			known = append(known, s.Name)
		}
		for _, field := range known {
			if value := r.Value(field); value != "" {
				o.Query.Set(field, value)
			}
		}
		if o.IsCSV() && !o.HasSettings() && !r.Form.Has("register") {
			p.proposeForCSV(o)
		}
		return h(r, o)
	}
}

// proposeForCSV gives an order without settings the files that lie ready for it.
func (p *part) proposeForCSV(o *openOrder) {
	o.Query.Set("register", path.Join(path.Dir(o.Name), draft.RegisterName))
	if profiles := draft.ProfilesFor(o.Name); p.stat(profiles) != nil {
		o.Query.Set(profilesField, profiles)
	}
}

// options returns those for a check or a build of the order into the folder with a name.
func (p *part) options(o *openOrder, target string) (options build.Options, err error) {
	settings, faults := p.settingsOf(o.Query)
	if len(faults) > 0 {
		return options, faults[0]
	}
	settings.Transliterate = o.Query.Has(respellField)
	if o.Query.Has(encodingField) {
		if err := settings.Encoding.UnmarshalText([]byte(o.Query.Get(encodingField))); err != nil {
			return options, err
		}
	}
	if o.Query.Has(profilesField) {
		if settings.Profiles, err = p.site.Folder.Path(o.Query.Get(profilesField)); err != nil {
			return options, err
		}
	}
	options = build.Options{Order: o.path, Settings: settings, LeaveRemains: true}
	if o.Query.Has(mastersField) {
		if options.Masters, err = p.masters(o.Query.Get(mastersField)); err != nil {
			return options, err
		}
	}
	options.Dir, err = p.site.Folder.Tree(target)
	return options, err
}

func (p *part) masters(name string) (*keys.Masters, error) {
	file, err := p.site.Folder.Path(name)
	if err != nil {
		return nil, err
	}
	return keys.LoadMasters(file, option.MasterKeys)
}

// orderPage is the page of an order. Its state arrives live, since a check may take a while.
type orderPage struct {
	State     state
	Fields    fields
	Encodings []string
	// KeyFiles are those that may hold master keys.
	KeyFiles []string
}

func (p *part) show(r *site.Request, o *openOrder) error {
	if p.stat(o.Name) == nil {
		return gone(o.Name)
	}
	unset := report.Msg("as the workbook says")
	if o.IsCSV() {
		unset = report.Msg("without")
	}
	page := orderPage{State: state{Order: o, Checking: true}, Fields: p.fieldsOf(o.Query, unset), Encodings: sheet.Encodings()}
	page.KeyFiles = p.keyFiles(o.Query.Get(mastersField))
	return r.Render(p.order, page)
}

// stream checks the order again whenever something has changed.
func (p *part) stream(r *site.Request, o *openOrder) error {
	var last state
	var seen []stamp
	return site.Stream(r, p.order, "state", nil, func() (state, error) {
		if job := p.jobOn(p.targetOf(o).Name); job != nil {
			seen = nil
			return state{Order: o, Job: job}, nil
		}
		if now := p.stamps(o); !slices.Equal(now, seen) {
			seen, last = now, p.check(r.Context(), o)
		}
		return last, nil
	})
}

// giveMarked answers with a copy of the order in which the faults are marked.
func (p *part) giveMarked(r *site.Request, o *openOrder) error {
	options, err := p.options(o, p.targetOf(o).Name)
	if err != nil {
		return err
	}
	result, err := build.Check(r.Context(), options, report.UI{})
	if err != nil {
		return err
	}
	var marked bytes.Buffer
	marking := annotate.Options{Order: o.path, Reading: options.Settings.Reading(), Wording: r.Wording()}
	if err := annotate.Stream(r.Context(), &marked, marking, result.Findings); err != nil {
		return err
	}
	stem := strings.TrimSuffix(path.Base(o.Name), path.Ext(o.Name))
	r.Attach(stem + "-" + r.Text(report.Msg("marked")) + annotate.Extension(o.Name))
	_, _ = marked.WriteTo(r.Writer) // a browser that has gone needs no answer
	return nil
}
