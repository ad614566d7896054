package print

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout/face"
)

// A series is one PDF, or its numbered parts. They keep hidden names until all
// are written, so that a failed run leaves the earlier files as they were.
type series struct {
	path   string
	hidden []string
}

func (j *job) newSeries() (*series, error) {
	s := &series{path: j.Output}
	switch {
	case s.path == "" && len(j.Cards) > 0:
		s.path = j.batch.Path(batch.ReprintFile)
	case s.path == "":
		s.path = j.batch.Path(batch.FrontsFile)
	case len(j.Cards) > 0:
		return s, checkAside(s.path)
	}
	return s, cmp.Or(checkReplaceable(s.path), checkClosed(s.existing()))
}

// checkClosed names the first PDF that a viewer keeps from being replaced.
func checkClosed(paths []string) error {
	for _, path := range paths {
		if err := durable.CheckClosed(path); err != nil {
			return err
		}
	}
	return nil
}

// calibrate writes the page by which to measure a printer.
func (j *job) calibrate(wording *report.Wording) (Result, error) {
	s := series{path: cmp.Or(j.Output, j.batch.Path(batch.CalibrationFile))}
	if err := checkAside(s.path); err != nil {
		return Result{}, err
	}
	defer s.discard()
	if err := s.add(func(w io.Writer) error { return face.WriteCalibrationIn(w, j.design, wording.Text) }); err != nil {
		return Result{}, err
	}
	return Result{Files: []string{s.path}}, durable.Rename(s.hidden[0], s.path)
}

// Advice on a path that cannot become the PDF.
const (
	ChooseAnotherName = "choose another name for the PDF"
	NameThePDF        = "name the PDF itself"
)

// checkAside is checkReplaceable for a PDF that must not pass for all fronts of a batch.
func checkAside(path string) error {
	if isBatchFronts(path) {
		return report.Msg("%s is for the fronts of the whole batch", path).Advise(ChooseAnotherName)
	}
	return cmp.Or(checkReplaceable(path), durable.CheckClosed(path))
}

func isBatchFronts(path string) bool {
	folder := batch.Batch{Dir: filepath.Dir(path)}
	return batch.IsFronts(strings.ToLower(filepath.Base(path))) && folder.Has(batch.ManifestFile)
}

// checkReplaceable refuses a path that holds something other than a PDF.
func checkReplaceable(path string) error {
	const magic = "%PDF-"
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return report.Msg("%s is not a plain file", path).Advise(NameThePDF)
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	start, err := io.ReadAll(io.LimitReader(f, int64(len(magic))))
	if err == nil && !strings.HasPrefix(magic, string(start)) {
		return report.Msg("there is no PDF in %s, so that file is not replaced", path).Advise(ChooseAnotherName)
	}
	return err
}

func (s *series) add(write func(io.Writer) error) error {
	hidden := durable.Sibling(s.path)
	s.hidden = append(s.hidden, hidden)
	var cause error // Unlike err, it does not name the hidden file.
	err := durable.Create(hidden, func(w io.Writer) error {
		cause = write(w)
		return cause
	})
	if cause == nil && err != nil {
		return report.Errorf("%s cannot be written: %w", s.path, err)
	}
	return cause
}

func (s *series) numbered(n int) string {
	extension := filepath.Ext(s.path)
	return fmt.Sprintf("%s-%04d%s", strings.TrimSuffix(s.path, extension), n, extension)
}

// commit gives the files their names, and removes what is left of an earlier series.
func (s *series) commit() (paths []string, err error) {
	if len(s.hidden) == 0 {
		return nil, nil
	}
	for i := range s.hidden {
		paths = append(paths, s.numbered(i+1))
	}
	if len(paths) == 1 {
		paths[0] = s.path
	}
	earlier := s.existing()
	if err := checkClosed(earlier); err != nil {
		return nil, err
	}
	for i, path := range paths {
		if err := durable.Rename(s.hidden[i], path); err != nil {
			return nil, report.Errorf("%s cannot be replaced (%w)", path, err)
		}
	}
	for _, path := range earlier {
		if !slices.Contains(paths, path) {
			err = errors.Join(err, durable.Remove(path))
		}
	}
	return paths, err
}

// existing lists the files of an earlier series. Outside a batch its numbers
// must count from 1, so that a user's cards-2026.pdf is not a part of cards.pdf.
func (s *series) existing() (paths []string) {
	last := 0
	if isBatchFronts(s.path) {
		last = maxParts
	}
	if isPDF(s.path) {
		paths = append(paths, s.path)
	}
	for n := 1; ; n++ {
		if path := s.numbered(n); isPDF(path) {
			paths = append(paths, path)
		} else if n > last {
			return paths
		}
	}
}

// InTheWay returns the files that printing to path may replace: that file, and its numbered parts.
func InTheWay(path string) []string {
	s := series{path: path}
	candidates := []string{path}
	for n := range maxParts {
		candidates = append(candidates, s.numbered(n+1))
	}
	return slices.DeleteFunc(candidates, func(path string) bool { return !isPDF(path) })
}

// maxParts is what the largest batch needs.
const maxParts = sheet.MaxRows / cardsPerFile

func isPDF(path string) bool {
	_, err := os.Lstat(path)
	return err == nil && checkReplaceable(path) == nil
}

func (s *series) discard() {
	for _, path := range s.hidden {
		_ = durable.RemoveAll(path) // If all went well, it is gone already.
	}
}
