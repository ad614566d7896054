package verify

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// ReadFolder adds the images in a folder and below it: the files that end in
// .xml. A lock hides nothing in them.
func (d *Delivery) ReadFolder(ctx context.Context, dir string, p Probe) error {
	if info, err := os.Stat(dir); err != nil {
		return err
	} else if !info.IsDir() {
		return report.Errorf("%s is a file, and a set is a folder of images: name that folder", dir)
	}
	p.Unlock = true
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !strings.EqualFold(filepath.Ext(name), ".xml") {
			return err
		}
		if img, err := reader.ReadImage(filepath.Join(dir, name)); err != nil {
			d.unread = append(d.unread, err.Error())
		} else {
			d.Add(name, p.complete(p.image(&img)))
		}
		return ctx.Err()
	})
	if err == nil && len(d.cards)+len(d.unread) == 0 {
		return report.Errorf("%s has not a card image, which is a file that ends in .xml", dir)
	}
	return err
}

// A Stack gives cards one by one. A *[reader.Slot] is one.
type Stack interface {
	Next(context.Context) (reader.Card, error)
}

// OpenStack returns the named reader. Without a name it takes the only one, or
// the only one that has a card. It never takes the HBA's.
func OpenStack(place, hba string) (*reader.Slot, error) {
	var names []string
	if place != "" {
		names = []string{place}
	}
	slots, err := reader.OpenExcept(names, hba)
	if err != nil {
		return nil, err
	}
	chosen := slots
	if len(slots) > 1 {
		chosen = slices.DeleteFunc(slices.Clone(slots), (*reader.Slot).Waiting)
	}
	if len(chosen) != 1 {
		reader.CloseAll(slots)
		return nil, report.Errorf("there are several readers: choose one with --reader, as 'tkpers readers' names them")
	}
	kept := chosen[0]
	reader.CloseAll(slices.DeleteFunc(slots, func(s *reader.Slot) bool { return s == kept }))
	return kept, nil
}

// ReadStack adds cards until ctx ends, and at most count. With a count of 0 it
// stops when the set is complete. What was added stays, also with an error.
func (d *Delivery) ReadStack(ctx context.Context, stack Stack, p Probe, count int, notice func(string)) error {
	d.Physical = true
	for n := 1; ctx.Err() == nil && (n <= count || count == 0 && d.Lacking() > 0); n++ {
		card, err := stack.Next(ctx)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		if err != nil && !errors.As(err, new(reader.CardError)) {
			return err
		}
		var e Evidence
		if err == nil {
			e, err = p.Examine(reader.Opened{Transport: card, Options: d.Options})
			_ = card.Close() // the card may be gone, and all of it has been read
		}
		if err := p.Role.Err(); err != nil {
			return err
		}
		place := fmt.Sprintf("card %d", n)
		if err != nil {
			d.unread = append(d.unread, fmt.Sprintf("%s: %v", place, err))
			notice(fmt.Sprintf("%s: %v", place, err))
		} else {
			line := d.Add(place, e)
			notice(fmt.Sprintf("%s; %d to go", line, d.Lacking()))
		}
		d.leftUnlocked = d.leftUnlocked || errors.Is(err, ErrLeftUnlocked)
	}
	return nil
}
