package file

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// An Output is a file that takes a result.
type Output struct {
	Path string
	// From is the name of the card file that the result shows. Tickets hold keys,
	// so a new file with them is secret.
	From string
	// Inputs are the paths of the files that the result was made from.
	Inputs []string
}

// Save makes or replaces the file in one step. It refuses to replace an input.
func (o Output) Save(result []byte) error {
	if existing, err := os.Stat(o.Path); err == nil {
		if !existing.Mode().IsRegular() {
			return report.Msg("%s is not a plain file", o.Path).Advise("name another file")
		}
		for _, path := range o.Inputs {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, existing) {
				return report.Msg("%s is the input, which the result would replace", o.Path).Advise("name another file")
			}
		}
	}
	mode := durable.Public
	if f, err := find(o.From, 0); err == nil && f.Name == layout.EVerordnungTickets {
		mode = durable.Secret
	}
	return save(resolve(o.Path), result, mode)
}
