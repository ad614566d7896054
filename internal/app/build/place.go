package build

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// DirFor proposes the folder for the batch of an order.
func DirFor(orderPath string) string {
	return strings.TrimSuffix(orderPath, filepath.Ext(orderPath)) + "-batch"
}

// Places are the folders within a working folder that may become batches.
type Places struct {
	// Within is the real path of the working folder.
	Within string
	// Path returns the path of a name in that folder, or why the name is refused.
	Path func(name string) (string, error)
}

// A Place is the folder that is proposed for an order's batch.
type Place struct {
	Name string
	// Replaces says that it has a draft, which the build would replace.
	Replaces bool
	// Refusal is why the folder that was asked for is not the one, or nil. Kept is its name if it is a batch.
	Refusal error
	Kept    string
}

// mostPlaces is how many numbered names are tried.
const mostPlaces = 1000

// Propose returns the folder that was asked for, if any, or else the order's own.
// In place of one that no build may take, it returns the next with a number.
func (p Places) Propose(orderName, asked string) (place Place) {
	own := DirFor(orderName)
	names := []string{own}
	if asked != "" {
		names = []string{asked, own}
	}
	for n := 2; n < mostPlaces; n++ {
		names = append(names, fmt.Sprintf("%s-%d", own, n))
	}
	for _, name := range names {
		replaces, err := p.Check(name)
		if err == nil {
			place.Name, place.Replaces = name, replaces
			break
		}
		if place.Refusal == nil {
			place.Refusal = err
			if replaces {
				place.Kept = name
			}
		}
	}
	return place
}

// Check is [batch.CheckPlace] for a name in the working folder.
func (p Places) Check(name string) (replaces bool, err error) {
	dir, err := p.Path(name)
	if err != nil {
		return false, err
	}
	if batch.RealPath(dir) == p.Within { // a batch is made beside its place, which would be outside
		return false, report.Msg("the working folder itself cannot be built anew").Advise("choose another folder")
	}
	return batch.CheckPlace(dir)
}
