package file

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/sys/lockfile"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1/prescription"
)

// read returns the files' content.
func (s Store) read() (f prescription.Files, err error) {
	if f.Tickets, err = readPart(s.Tickets, layout.EVerordnungTickets, prescription.TicketsSize); err != nil {
		return f, err
	}
	f.Container, err = readPart(s.Container, layout.EVerordnungsContainer, prescription.ContainerSize)
	return f, err
}

func readPart(path string, name layout.Name, size int) ([]byte, error) {
	data, err := readBinary(path, size)
	if err == nil && len(data) != size {
		err = report.Errorf("%s has %d bytes, but %s has %d", path, len(data), name, size)
	}
	return data, err
}

// readBinary is [readAtMost] for a file that does not hold text.
func readBinary(path string, limit int) ([]byte, error) {
	data, err := readAtMost(path, limit)
	if textfile.CheckBinary(data) != nil || errors.Is(textfile.Explain(data, err), textfile.ErrMangled) {
		return nil, report.Errorf("%s: %w", path, textfile.ErrMangled)
	}
	return data, err
}

func readAtMost(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, int64(limit)+1))
	if len(data) > limit {
		err = report.Errorf("%s has more than the %d bytes that there is room for", path, limit)
	}
	return data, errors.Join(err, f.Close())
}

// change runs an operation on the files, saves them and returns their new content.
// With create, files that do not exist yet are made.
func (s Store) change(create bool, operation func(prescription.Files) ([]prescription.Write, error)) (f prescription.Files, err error) {
	s = Store{resolve(s.Tickets), resolve(s.Container)}
	if s.Tickets == s.Container {
		return f, report.Msg("%s cannot hold both the tickets and the container", s.Tickets).Advise("name two files")
	}
	if _, err := os.Stat(s.Tickets); err != nil && !create {
		return f, err
	}
	lock, err := lockfile.Beside(context.Background(), s.Tickets)
	if err != nil {
		return f, err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()
	if err := errors.Join(durable.CheckClosed(s.Tickets), durable.CheckClosed(s.Container)); err != nil {
		return f, err
	}

	f, err = s.read()
	fresh := create && errors.Is(err, fs.ErrNotExist) && s.unused(f.Tickets)
	switch {
	case fresh:
		f = prescription.New()
	case create && errors.Is(err, fs.ErrNotExist):
		return f, report.Msg("%w, but the other file exists", err).Advise("name the one that belongs to it, or two new files")
	case err != nil:
		return f, err
	}
	writes, err := operation(f)
	if err != nil {
		return f, err
	}
	if fresh {
		if err := save(s.Tickets, f.Tickets, durable.Secret); err != nil {
			return f, err
		}
	}
	return f, s.apply(f, writes)
}

// unused reports whether there is no container, and no ticket that would need one.
// An empty tickets file alone is what an interrupted first save leaves.
func (s Store) unused(tickets []byte) bool {
	_, err := os.Lstat(s.Container)
	return errors.Is(err, fs.ErrNotExist) && len(bytes.TrimLeft(tickets, "\x00")) == 0
}

// apply keeps the order of the writes: it saves a file after each run of writes to it.
func (s Store) apply(f prescription.Files, writes []prescription.Write) error {
	for i, w := range writes {
		f.Apply(w)
		if i+1 < len(writes) && writes[i+1].Command == w.Command {
			continue
		}
		path, data := s.Tickets, f.Tickets
		if w.Command == prescription.UpdateBinary {
			path, data = s.Container, f.Container
		}
		if err := save(path, data, durable.Secret); err != nil {
			return err
		}
	}
	return nil
}

// save replaces a file in one step, with the rights that it had. A new one gets the given mode.
func save(path string, data []byte, mode fs.FileMode) error {
	if err := durable.Rewrite(path, data, mode); err != nil {
		return report.Errorf("save %s: %w", path, err)
	}
	return nil
}

// resolve follows symbolic links, so that a save replaces the file and not the link.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return filepath.Clean(path)
}
