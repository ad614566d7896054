package draft

import (
	"context"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

// seenFrom returns how an order in dir names a file. An empty or absolute path
// stays as it is, unless the order is confined: its folder may be moved as a whole.
func (o Options) seenFrom(dir, path string) string {
	if path == "" || filepath.IsAbs(path) && o.Settings.Within == "" {
		return path
	}
	folder := filepath.FromSlash(batch.PathFrom(dir, filepath.Dir(path)))
	return filepath.ToSlash(filepath.Join(folder, filepath.Base(path)))
}

// stored returns the settings for a workbook. An option names a path from the
// working folder, but a workbook names it from its own.
func (o Options) stored() order.Options {
	for _, s := range order.Settings() {
		if text := s.Text(&o.Settings); s.IsPath() && !s.Removed(*text) {
			*text = o.seenFrom(filepath.Dir(o.Path), *text)
		}
	}
	return o.Settings
}

// reviewPaths warns of files that are not there, and returns the folders
// that a build of the workbook must be allowed to use.
func (o Options) reviewPaths(found *order.Findings) (further []string) {
	own := batch.RealPath(filepath.Dir(o.Path))
	for _, s := range order.Settings() {
		path := *s.Text(&o.Settings)
		if !s.IsConfined() || path == "" || s.Removed(path) {
			continue
		}
		info, err := os.Stat(path)
		if err != nil && s.IsFile() {
			found.Warn(report.Fault{Column: s.Option, Value: path, Kind: order.BadFile, Cause: report.Msg("there is no such file yet")})
		}
		folder := batch.RealPath(path)
		for ; (err != nil || !info.IsDir()) && folder != filepath.Dir(folder); info, err = os.Stat(folder) {
			folder = filepath.Dir(folder)
		}
		if !filepath.IsLocal(filepath.FromSlash(batch.PathFrom(own, folder))) {
			further = append(further, filepath.FromSlash(batch.PathFrom(".", folder)))
		}
	}
	slices.Sort(further)
	return slices.Compact(further)
}

// ownSeed returns a seed that differs from those of the other orders of the register.
// An order without a register has the default, and so has the first one beside its register.
func (o Options) ownSeed(ctx context.Context) uint64 {
	path := strings.TrimSpace(o.Settings.Register)
	if path == "" {
		return DefaultSeed
	}
	name := batch.PathFrom(filepath.Dir(path), o.Path)
	if name == filepath.Base(o.Path) && !register.Exists(path) && !hasOrders(filepath.Dir(o.Path)) {
		return DefaultSeed
	}
	// The count tells an order from an earlier one of its name. A damaged register is for the build to report.
	cards, _ := register.List(ctx, path)
	return uint64(crc32.ChecksumIEEE(fmt.Appendf(nil, "%s %d", name, len(cards))))
}

func hasOrders(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return slices.Contains([]string{".xlsx", ".xlsm", ".csv"}, strings.ToLower(filepath.Ext(e.Name())))
	})
}
