package orders

import (
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/web/site"
)

// newPKI is the folder that is offered for a PKI which the first build makes.
const newPKI = "testpki"

var pictureTypes = []string{".png", ".jpg", ".jpeg"}

// A field is a setting in a form.
type field struct {
	*order.Setting
	Value  string
	Hint   report.Phrase
	Faults []report.Message
	// Demanded keeps the browser from sending the form without a value.
	Demanded bool
	// Choices are the values that a list offers. Unset is the label of its empty one.
	Choices []choice
	Unset   report.Message
}

type choice struct {
	Value string
	Label report.Message
}

// fields are those of a form, by the names of their settings.
type fields map[string]*field

// fieldsOf returns a field for each setting, with its value in a form.
func (p *part) fieldsOf(form url.Values, unset report.Message) fields {
	all := fields{}
	for _, s := range order.Settings() {
		f := &field{Setting: s, Value: strings.TrimSpace(form.Get(s.Name)), Hint: report.Phrase(s.Hint)}
		switch s.Option {
		case option.Logo, option.Background:
			f.Choices, f.Unset = p.pictures(), unset
		case option.PKI:
			f.Choices, f.Unset = p.authorities(), unset
			f.Hint = "it issues the cards' certificates, and signs emergency data"
		}
		if !f.Unset.IsZero() && f.Value != "" && !slices.ContainsFunc(f.Choices, func(c choice) bool { return c.Value == f.Value }) {
			f.Choices = append(f.Choices, named(f.Value))
		}
		all[s.Name] = f
	}
	return all
}

// place puts each fault at its setting's field, and returns those that have none.
func (all fields) place(faults []report.Fault) (others []error) {
	for _, fault := range faults {
		i := slices.IndexFunc(order.Settings(), func(s *order.Setting) bool { return s.Option == fault.Column })
		if i < 0 {
			others = append(others, fault)
			continue
		}
		f := all[order.Settings()[i].Name]
		f.Faults = append(f.Faults, fault.Cause)
	}
	return others
}

// settingsOf returns the settings in a form, confined to the working folder, and the faults of their names.
func (p *part) settingsOf(form url.Values) (settings order.Options, faults []report.Fault) {
	settings = p.site.Folder.Settings()
	for _, s := range order.Settings() {
		value := strings.TrimSpace(form.Get(s.Name))
		if value != "" && s.IsPath() && !s.Removed(value) {
			file, err := p.site.Folder.Path(value)
			if err != nil {
				faults = append(faults, report.Fault{Column: s.Option, Value: value, Cause: report.Of(err), Kind: order.BadSetting})
			}
			value = file
		}
		*s.Text(&settings) = value
	}
	return settings, faults
}

// formOf is the reverse of [part.settingsOf].
func (p *part) formOf(settings order.Options) url.Values {
	form := url.Values{}
	for _, s := range order.Settings() {
		value := *s.Text(&settings)
		if value != "" && s.IsPath() && !s.Removed(value) {
			value, _ = p.site.Folder.Name(batch.RealPath(value)) // a path that leads out is left out
		}
		form.Set(s.Name, value)
	}
	return form
}

func named(name string) choice { return choice{name, report.Msg("%s", name)} }

// entries returns the names at the top of the working folder.
func (p *part) entries() (names []string) {
	entries, _ := os.ReadDir(p.site.Folder.Dir()) // a folder that cannot be read offers nothing
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// shownPictures keeps a folder full of photos from flooding a list.
const shownPictures = 100

func (p *part) pictures() (found []choice) {
	for _, name := range p.entries() {
		if hasType(name, pictureTypes) && len(found) < shownPictures {
			found = append(found, named(name))
		}
	}
	return found
}

// keyFiles returns the chosen file of master keys, and the others that hold some.
func (p *part) keyFiles(chosen string) (found []string) {
	if chosen != "" {
		found = append(found, chosen)
	}
	for _, name := range p.entries() {
		if info := p.stat(name); info == nil || !info.Mode().IsRegular() || name == chosen || hasType(name, namedTypes) {
			continue
		}
		if _, err := p.masters(name); err == nil {
			found = append(found, name)
		}
	}
	return found
}

// authorities returns the PKIs in the working folder, and then a new one.
func (p *part) authorities() (found []choice) {
	for _, name := range p.entries() {
		if p.isPKI(name) {
			found = append(found, named(name))
		}
	}
	name := p.freeName(newPKI)
	return append(found, choice{name, report.Msg("%s (new, made at the first build)", name)})
}

func (p *part) isPKI(name string) bool {
	if isBatch(filepath.Join(p.site.Folder.Dir(), name)) {
		return false
	}
	dir, err := p.site.Folder.Tree(name)
	if err == nil {
		_, err = pki.Open(dir)
	}
	return err == nil
}

func isBatch(dir string) bool { return (&batch.Batch{Dir: dir}).Has(batch.ManifestFile) }

func hasType(name string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(path.Ext(name)))
}

// label turns an option as messages quote it into the label of its field.
func label(option string) string {
	text := strings.Trim(option, "„“”")
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 || text == option {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// address returns the page of an order.
func address(name string) string { return site.Link("/order", "name", name) }
