package lab

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/web/site"
)

// labFolder gets the uploads and the reports.
const labFolder = "lab"

// stem returns the nth try at a name without an extension, such as "lab/Test report 2026-03-01 120000 (2)".
func stem(title string, t time.Time, n int) string {
	name := path.Join(labFolder, title+t.Format(" 2006-01-02 150405"))
	if n > 1 {
		name += fmt.Sprintf(" (%d)", n)
	}
	return name
}

// newUploadFolder makes a folder for this user alone, since images and lists may hold keys.
func newUploadFolder(folder *site.Folder, now time.Time) (string, error) {
	for n := 1; ; n++ {
		name := stem("Upload", now, n)
		dir, err := folder.Path(name)
		if err != nil {
			return "", err
		}
		if err := os.MkdirAll(filepath.Dir(dir), durable.Folder); err != nil {
			return "", err
		}
		if err := durable.Mkdir(dir, durable.SecretFolder); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
	}
}

// reportNames returns free names for a report as a PDF and as a workbook.
func reportNames(folder *site.Folder, title string, examined time.Time) []string {
	taken := func(name string) bool {
		file, err := folder.Path(name)
		if err == nil {
			_, err = os.Lstat(file)
		}
		return err == nil
	}
	for n := 1; ; n++ {
		names := []string{stem(title, examined, n) + ".pdf", stem(title, examined, n) + ".xlsx"}
		if !slices.ContainsFunc(names, taken) {
			return names
		}
	}
}

// writeReport writes a run's report in the page's language.
func (p *part) writeReport(r *site.Request, reported *run) error {
	state := reported.now()
	if state.Paper == nil {
		return site.ErrNotFound
	}
	paper := *state.Paper
	if state.Set != nil {
		paper = state.Set.Paper(r.Wording())
	}
	o := signoff.Options{Tester: r.Value("tester"), Version: p.site.Version, Wording: r.Wording()}
	for _, name := range reportNames(p.site.Folder, r.Text(report.Msg("Test report")), paper.Examined) {
		var err error
		if o.Path, err = p.site.Folder.Path(name); err == nil {
			err = o.Check()
		}
		if err == nil {
			err = o.Write(paper)
		}
		if err != nil {
			return r.Failed(state.Address(), err)
		}
		reported.update(func(s *runState) { s.Tester, s.Reports = o.Tester, append(s.Reports, name) })
	}
	return r.Done(state.Address(), report.Msg("The report is in the working folder, as a PDF and as a workbook."))
}
