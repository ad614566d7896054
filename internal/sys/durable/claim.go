package durable

import (
	"io"
	"os"
)

// claim takes the name path for a finished file, unless that name is taken. It
// makes a second link, so that a kill leaves the whole file under the name or
// nothing. Only where there are no links, as on FAT, an empty file holds the name.
func claim(finished, path string) error {
	if os.Link(finished, path) == nil {
		return nil
	}
	return writeNew(path, func(io.Writer) error { return nil })
}
