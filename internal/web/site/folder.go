package site

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

// ErrOutside refuses a name, a link or a setting that leads out of the working folder.
var ErrOutside error = report.Msg("the page uses nothing outside its working folder").Advise("move the file into the folder")

// A Folder is the working folder. Nothing outside it is read or written.
type Folder struct {
	// dir is absolute and holds no link.
	dir string
}

// OpenFolder returns the working folder dir, which must exist.
func OpenFolder(dir string) (*Folder, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, report.Errorf("there is no folder %s", dir)
	}
	return &Folder{batch.RealPath(dir)}, nil
}

// Dir returns the folder's own path.
func (f *Folder) Dir() string { return f.dir }

// Path returns the path of a name, which need not exist yet. "." is the folder itself.
// The names that Windows would refuse or read differently are refused on every system.
func (f *Folder) Path(name string) (string, error) {
	if err := checkName(name); err != nil {
		return "", err
	}
	path := filepath.Join(f.dir, filepath.FromSlash(name))
	if !f.holds(path) {
		return "", report.Errorf("%s: %w", name, ErrOutside)
	}
	return path, nil
}

var (
	drive  = regexp.MustCompile(`^[A-Za-z]:`)
	device = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)
)

func checkName(name string) error {
	if name == "" {
		return report.Msg("the name is missing").Advise("enter or choose one")
	}
	if name == "." {
		return nil
	}
	slashed := "/" + strings.ReplaceAll(name, `\`, "/") + "/"
	if strings.HasPrefix(slashed, "//") || strings.Contains(slashed, "/../") || drive.MatchString(name) {
		return report.Errorf("%s: %w", name, ErrOutside)
	}
	for part := range strings.SplitSeq(name, "/") {
		odd := strings.ContainsAny(part, `\:*?"<>|`) || strings.ContainsFunc(part, unicode.IsControl)
		if odd || part == "" || strings.TrimRight(part, ". ") != part || device.MatchString(part) {
			return report.Msg("%q cannot be the name of a file", name).Advise("use letters, digits, spaces and hyphens")
		}
	}
	return nil
}

// has reports whether the folder has an entry with a name.
func (f *Folder) has(name string) bool {
	_, err := os.Lstat(filepath.Join(f.dir, name))
	return err == nil
}

// Name returns the name of a path, such as one that a use case has returned or a batch has noted.
func (f *Folder) Name(path string) (string, error) {
	name, err := filepath.Rel(f.dir, path)
	if err != nil || !f.holds(path) {
		return "", report.Errorf("%s: %w", path, ErrOutside)
	}
	return filepath.ToSlash(name), nil
}

// holds judges a path by the nearest entry on its way that exists. A link to nothing could lead anywhere.
func (f *Folder) holds(path string) bool {
	for ; f.contains(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); err == nil {
			resolved, err := filepath.EvalSymlinks(path)
			return err == nil && f.contains(resolved) && !f.passesJunction(resolved)
		}
		if path == f.dir {
			break
		}
	}
	return false
}

func (f *Folder) contains(path string) bool {
	name, err := filepath.Rel(f.dir, path)
	return err == nil && filepath.IsLocal(name)
}

// passesJunction finds the links of Windows that [filepath.EvalSymlinks] does not follow.
func (f *Folder) passesJunction(path string) bool {
	for ; len(path) > len(f.dir); path = filepath.Dir(path) {
		if _, err := os.Readlink(path); err == nil {
			return true
		}
	}
	return false
}

// Tree is [Folder.Path] for a folder whose files will be used. No link in it may lead outside.
func (f *Folder) Tree(name string) (string, error) {
	path, err := f.Path(name)
	if err != nil {
		return "", err
	}
	if err := f.checkLinks(batch.RealPath(path), map[string]bool{}); err != nil {
		return "", err
	}
	return path, f.checkFollowUp(path)
}

// Top is [Folder.Tree] for the entries at the top of a batch, which may have a folder for each card below.
func (f *Folder) Top(name string) (string, error) {
	path, err := f.Path(name)
	if err != nil {
		return "", err
	}
	entries, _ := os.ReadDir(path) // nobody can use what is in it
	for _, entry := range entries {
		if link := filepath.Join(path, entry.Name()); isLink(entry) && !f.holds(link) {
			return "", report.Errorf("%s is a link, and %w", link, ErrOutside)
		}
	}
	return path, f.checkFollowUp(path)
}

func isLink(entry fs.DirEntry) bool { return entry.Type()&(fs.ModeSymlink|fs.ModeIrregular) != 0 }

// checkFollowUp refuses a batch that cannot tell which of its cards are replaced without a look outside.
func (f *Folder) checkFollowUp(dir string) error {
	if beyond := batch.ReadsBeyond(dir); beyond != "" && !f.holds(beyond) {
		return report.Msg("a replacement of cards of %s was cut off, and %w", dir, ErrOutside).
			Advise("start tkpers in a folder that also holds %s", filepath.Dir(beyond))
	}
	return nil
}

func (f *Folder) checkLinks(top string, seen map[string]bool) error {
	if seen[top] {
		return nil
	}
	seen[top] = true
	return filepath.WalkDir(top, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission):
			return nil // nobody can use what is in it
		case err != nil || !isLink(entry):
			return err
		case !f.holds(path):
			return report.Errorf("%s is a link, and %w", path, ErrOutside)
		}
		return f.checkLinks(batch.RealPath(path), seen)
	})
}

// Batch opens a batch, and changes nothing. What it notes of other folders, such as its PKI, must pass [Folder.Name] before it is used.
func (f *Folder) Batch(name string) (*batch.Batch, error) {
	dir, err := f.Tree(name)
	if err != nil {
		return nil, err
	}
	return batch.Peek(dir)
}

// Settings returns the options with which no cell or setting of an order leads outside.
func (f *Folder) Settings() order.Options { return order.Options{Within: f.dir} }
