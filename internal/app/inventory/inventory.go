// Package inventory says which orders and batches a folder holds, how far each
// is, and what to do next. It takes no lock.
package inventory

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tkpers/tkpers/internal/batch"
)

const (
	// maxDepth is how many levels of subfolders are searched for orders. A batch is a folder in one of them.
	maxDepth = 3
	// maxFolders keeps a look at a whole home folder short.
	maxFolders = 500
)

// A Step is the next thing to do.
type Step string

// The steps.
const (
	// Inspect is for what is damaged or finished.
	Inspect   Step = "inspect"
	AddPeople Step = "add people"
	Build     Step = "build"
	Rebuild   Step = "rebuild"
	Write     Step = "write"
	Resume    Step = "resume"
	// Mend is for cards that have failed, or are incomplete or in doubt.
	Mend    Step = "mend"
	Deliver Step = "deliver"
)

// Entry is what orders and batches have in common.
type Entry struct {
	// Name is relative to the folder, and has forward slashes.
	Name        string
	Insurer, IK string
	// Set is ru, tu, provider or empty.
	Set         string
	Year, Cards int
	Next        Step
	// Err says why the entry cannot be read.
	Err error

	// firstHolder is the full name on the first card.
	firstHolder string
}

// Contents are the entries of a folder, by name within each level.
type Contents struct {
	Orders  []Order
	Batches []Batch
	// Partial says that there are more subfolders than were searched.
	Partial bool
}

// A Folder remembers what it has read, for as long as the files stay the same. It is safe for concurrent use.
type Folder struct {
	Dir string
	// Admit may refuse a batch, by its name, before it is read. It may be nil.
	Admit func(name string) error

	mu      sync.Mutex
	orders  map[string]*knownOrder
	batches map[string]*knownBatch
}

// Look returns what the folder holds now. It follows no link to a file or a subfolder.
func (f *Folder) Look(ctx context.Context) (Contents, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	found, err := search(f.Dir)
	if err != nil {
		return Contents{}, err
	}
	c := Contents{Partial: found.partial}
	batches, orders := map[string]*knownBatch{}, map[string]*knownOrder{}
	for _, name := range found.batches {
		if err := ctx.Err(); err != nil {
			return Contents{}, err
		}
		batches[name] = f.lookAtBatch(name)
		c.Batches = append(c.Batches, batches[name].Batch)
	}
	for _, name := range found.tables {
		if err := ctx.Err(); err != nil {
			return Contents{}, err
		}
		orders[name] = f.lookAtOrder(name)
		if known := orders[name]; known.isOrder {
			c.Orders = append(c.Orders, known.among(c.Batches))
		}
	}
	f.batches, f.orders = batches, orders
	return c, nil
}

// TidyUp brings back the batches that a killed build has hidden. [Folder.Look] changes nothing.
func (f *Folder) TidyUp() {
	found, _ := search(f.Dir) // Look reports it
	for _, name := range found.searched {
		batch.RecoverAllIn(f.path(name))
	}
}

func (f *Folder) path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// names are those of what may be a batch or an order.
type names struct {
	batches, tables []string
	// searched are the folders that are no batches.
	searched []string
	partial  bool
}

// search goes through the folder level by level.
func search(dir string) (found names, err error) {
	queue := []string{"."}
	for visited := 0; len(queue) > 0 && visited < maxFolders; visited++ {
		folder := queue[0]
		queue = queue[1:]
		entries, err := os.ReadDir(filepath.Join(dir, filepath.FromSlash(folder)))
		if err != nil && folder == "." {
			return names{}, err
		}
		switch {
		case has(entries, batch.ManifestFile) || has(entries, batch.CardsFile):
			found.batches = append(found.batches, folder)
		case has(entries, deliveryMark) && folder != ".", strings.Count(folder, "/") >= maxDepth:
		default:
			found.searched = append(found.searched, folder)
			folders, tables := sortOut(folder, entries)
			queue, found.tables = append(queue, folders...), append(found.tables, tables...)
		}
	}
	found.partial = len(queue) > 0
	return found, nil
}

// deliveryMark tells a folder that was made to be handed over. Its list is not an order.
const deliveryMark = "SHA256SUMS"

func has(entries []fs.DirEntry, name string) bool {
	return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
}

func sortOut(folder string, entries []fs.DirEntry) (folders, tables []string) {
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case strings.HasPrefix(name, "."), strings.HasPrefix(name, "~$"): // Excel marks an open workbook with such a file
		case entry.IsDir():
			folders = append(folders, path.Join(folder, name))
		case entry.Type().IsRegular() && slices.Contains([]string{".xlsx", ".xlsm", ".csv"}, strings.ToLower(path.Ext(name))):
			tables = append(tables, path.Join(folder, name))
		}
	}
	return folders, tables
}

// A stamp differs once one of some files has changed.
type stamp string

func stampOf(paths ...string) stamp {
	var s strings.Builder
	for _, path := range paths {
		if info, err := os.Lstat(path); err == nil {
			fmt.Fprint(&s, info.Size(), info.ModTime().UnixNano())
		}
		s.WriteByte(';')
	}
	return stamp(s.String())
}

func modified(path string) (nanoseconds int64) {
	info, err := os.Lstat(path)
	if err != nil {
		return 0
	}
	return info.ModTime().UnixNano()
}
