package order

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/order/ready"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// A source is the profile that a cell NFD or DPE names. It is zero for auto and for a file.
type source struct {
	profile *knownProfile
	ready   ready.Profile
}

// sources tells the profiles in cells from files. It is safe for concurrent use.
type sources struct {
	*profiles
	folders Folders
	// byCell remembers the source of each cell that has the name of a profile.
	byCell sync.Map
}

// of returns a cell's source. A file of that name wins over a profile.
func (s *sources) of(cell string) source {
	if !namesFile(cell) {
		return source{}
	}
	if known, ok := s.byCell.Load(cell); ok {
		return known.(source) //nolint:forcetypeassert // nothing else is stored
	}
	named := source{profile: s.byKey[profile.Key(cell)]}
	if p, ok := ready.Lookup(strings.ReplaceAll(cell, " ", "")); ok {
		named.ready = p
	}
	if named == (source{}) {
		return named
	}
	if s.isFile(cell) {
		named = source{}
	} else if named.profile != nil {
		named.profile.used.Store(true)
	}
	s.byCell.Store(cell, named)
	return named
}

func (s *sources) isFile(cell string) bool {
	folder, name, err := s.folders.locate(cell)
	if err != nil {
		return false
	}
	info, err := os.Stat(filepath.Join(folder, name))
	return err == nil && info.Mode().IsRegular()
}

// shownProfiles is how many names a message lists.
const shownProfiles = 8

// unknown returns the fault of a cell that names neither a profile nor a file. It is
// nil if the cell is clearly meant for a file, whose own error says more.
func (s *sources) unknown(k nfdm.Kind, cell string) error {
	if s.isFile(cell) {
		return nil
	}
	var names []string
	for _, p := range s.all {
		if p.Has(k) {
			names = append(names, p.Name)
		}
	}
	invented := []string{auto}
	for _, p := range ready.Profiles {
		invented = append(invented, string(p))
	}
	cause := report.Msg("there is no profile of this name, and no file %s", s.folders.Path(cell))
	near := table.Nearest(cell, slices.Concat(names, invented))
	switch {
	case near != "":
		return report.Errorf("%w; the nearest known name is %s", cause, near)
	case strings.ContainsAny(cell, `/\`) || strings.EqualFold(filepath.Ext(cell), ".xml"):
		return nil
	case strings.HasPrefix(profile.Key(cell), auto) || slices.Contains(invented, auto+":"+profile.Key(cell)):
		return cause.Advise("choose one of %v", report.List(", ", invented))
	case len(names) > shownProfiles:
		return cause.Advise("choose a profile, such as %v", report.List(", ", names[:shownProfiles]))
	case len(names) > 0:
		return cause.Advise("choose one of %v", report.List(", ", names))
	}
	return cause.Advise("add the profile on sheets such as %s, or name their workbook with %s", firstSheet(k), option.Profiles)
}

func firstSheet(k nfdm.Kind) string {
	return profile.Sheets[slices.IndexFunc(profile.Sheets, func(s *profile.Sheet) bool { return s.Kind == k })].Name
}
