package order

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// A knownProfile is a profile as an order has read it.
type knownProfile struct {
	profile.Profile
	// place is the cell that first names it.
	place report.Fault
	// rows counts its rows on each sheet.
	rows map[*profile.Sheet]int
	// faulty says that no document can be made of it.
	faulty bool
	used   atomic.Bool
	// roomy says, by kind, that the document fits its file whoever holds the card.
	roomy [2]struct {
		once sync.Once
		is   bool
	}
}

// profiles are those that an order's cards may name.
type profiles struct {
	// all are in the order of their first rows.
	all   []*knownProfile
	byKey map[string]*knownProfile
}

func (ps *profiles) add(p *knownProfile) {
	if ps.byKey == nil {
		ps.byKey = map[string]*knownProfile{}
	}
	ps.all, ps.byKey[profile.Key(p.Name)] = append(ps.all, p), p
}

// readProfiles returns the profiles of the order's workbook and of the one that
// the options name. As with a setting, the option wins.
func readProfiles(book *sheet.Book, options Options, found *Findings) (*profiles, error) {
	own := profileReader{transliterate: options.Transliterate, found: found}
	if err := own.readBook(book); err != nil || options.Profiles == "" {
		return &own.profiles, err
	}
	other, err := sheet.Open(options.Profiles, sheet.Options{IsName: isProfileHeader})
	if err != nil {
		return nil, report.Errorf("%s: %w", option.Profiles, err)
	}
	given := profileReader{file: options.Profiles, transliterate: options.Transliterate, found: found}
	if err := errors.Join(given.readBook(other), other.Close()); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(other.Sheets(), func(name string) bool { return profile.Lookup(name) != nil }) {
		return nil, report.Msg("%s: %s has no sheet of profiles", option.Profiles, other.Name()).
			Advise("name a workbook with sheets such as %s", profile.Sheets[0].Name)
	}
	for _, p := range own.all {
		winner := given.byKey[profile.Key(p.Name)]
		if winner == nil {
			given.add(p)
		} else if !reflect.DeepEqual(p.NFD, winner.NFD) || !reflect.DeepEqual(p.DPE, winner.DPE) {
			found.Warn(p.warning(Overruled, report.Msg("the profile of this name in %s takes its place", other.Name())))
		}
	}
	return &given.profiles, nil
}

func (p *knownProfile) warning(kind report.FaultKind, cause report.Message) report.Fault {
	f := p.place
	f.Kind, f.Cause = kind, inFile(f.File, cause)
	return f
}

// inFile names the workbook of a fault that is not in the order.
func inFile(file string, cause report.Message) report.Message {
	if file == "" {
		return cause
	}
	return report.Msg("in %s: %w", file, cause)
}

// unused returns a warning for each profile that no card has named.
func (ps *profiles) unused() (warnings []report.Fault) {
	for _, p := range ps.all {
		if !p.used.Load() {
			warnings = append(warnings, p.warning(Unused, report.Msg("no card uses this profile").Advise("enter its name in a card's cell NFD or DPE")))
		}
	}
	return warnings
}

// used returns the profiles that cards have named.
func (ps *profiles) used() (used []*profile.Profile) {
	for _, p := range ps.all {
		if p.used.Load() {
			used = append(used, &p.Profile)
		}
	}
	return used
}

func isProfileHeader(text string) bool { return profileHeaders().Column(text) != "" }

var profileHeaders = sync.OnceValue(func() *table.Schema {
	first := profile.Sheets[0].Columns[0]
	return table.NewSchema(append(table.Names{first.Name}, first.Synonyms...))
})

// holdsProfiles reports whether a sheet is meant for profiles, even if its name has a slip.
// A sheet that is only called DPE may be anything.
func holdsProfiles(t *table.Table) bool {
	name := table.Fold(t.Sheet)
	if s := profile.Lookup(name); s != nil && s.Name != s.Kind.String() {
		return true
	}
	namesProfiles := func(row sheet.Row) bool {
		return slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return isProfileHeader(c.Text) })
	}
	return (strings.HasPrefix(name, "nfd") || strings.HasPrefix(name, "dpe")) && slices.ContainsFunc(t.Top, namesProfiles)
}

// A profileReader reads the profiles of one workbook.
type profileReader struct {
	profiles
	// file is empty for the order's own workbook.
	file          string
	transliterate bool
	found         *Findings
}

func (r *profileReader) readBook(book *sheet.Book) error {
	var names []string
	for _, s := range profile.Sheets {
		names = append(names, s.Name)
		for _, name := range book.Sheets() {
			if profile.Lookup(name) != s {
				continue
			}
			if err := r.readSheet(book, name, s); err != nil {
				return err
			}
		}
	}
	for _, name := range book.Sheets() {
		folded := table.Fold(name)
		if profile.Lookup(name) != nil || !strings.HasPrefix(folded, "nfd") && !strings.HasPrefix(folded, "dpe") {
			continue
		}
		t, err := profileHeaders().Find(book, name)
		if err != nil {
			return err
		}
		if holdsProfiles(t) && !t.Empty() {
			cause := report.Msg("no sheet of profiles has this name, so its rows are left out")
			if near := table.Nearest(name, names); near != "" {
				cause = report.Msg("%w; the nearest known name is %s", cause, near)
			}
			r.warn(BadSheet, report.Fault{Sheet: name, Cause: cause})
		}
	}
	return nil
}

func (r *profileReader) readSheet(book *sheet.Book, name string, s *profile.Sheet) error {
	t, err := s.Schema().Find(book, name)
	if err != nil {
		return err
	}
	if _, ok := t.Position(profile.NameHeader); !ok {
		if !t.Empty() {
			cause := report.Msg("the sheet has no column %s, so no profile is read from it", profile.NameHeader).Advise("add the column, or rename the sheet")
			r.warn(BadSheet, report.Fault{Sheet: name, Row: t.Top[0].Number, Cause: cause})
		}
		return nil
	}
	r.refuse(BadColumn, t.RepeatedColumns()...)
	r.warn(BadSheet, t.SkippedRows()...)
	r.warn(BadColumn, slices.Concat(t.UnknownColumns(), t.DoubtfulColumns())...)
	for line, err := range t.Rows() {
		if err != nil {
			return err
		}
		r.readRow(profileRow{t, s, line})
	}
	r.refuse(Merged, t.MergedCells()...)
	r.warn(Hidden, t.HiddenRows()...)
	return nil
}

func (r *profileReader) refuse(kind report.FaultKind, faults ...report.Fault) {
	r.found.Add(r.placed(kind, faults)...)
}

func (r *profileReader) warn(kind report.FaultKind, warnings ...report.Fault) {
	r.found.Warn(r.placed(kind, warnings)...)
}

func (r *profileReader) placed(kind report.FaultKind, faults []report.Fault) []report.Fault {
	for i, f := range faults {
		faults[i].File, faults[i].Kind, faults[i].Cause = r.file, cmp.Or(f.Kind, kind), inFile(r.file, f.Cause)
	}
	return faults
}
