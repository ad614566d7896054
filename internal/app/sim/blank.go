package sim

import (
	"errors"
	"io/fs"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Blank returns a chip that is yet to be personalised, or what the state file
// keeps of it. Of the options it takes Plain and State.
func Blank(g layout.Generation, o Options) (*virtual.Blank, error) {
	if o.State == "" {
		return virtual.NewBlank(g, o.Plain), nil
	}
	blank, err := virtual.LoadBlank(o.State)
	if errors.Is(err, fs.ErrNotExist) {
		blank, err = virtual.NewBlank(g, o.Plain), nil
	}
	if err != nil {
		return nil, err
	}
	return blank, blank.Persist(o.State)
}
