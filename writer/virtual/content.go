package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// complete returns a copy of given that has exactly the files of its
// generation, less the optional ones for which it has no data.
func complete(given layout.Card) (layout.Card, error) {
	table := layout.Files(given.Generation)
	if len(table) == 0 {
		return layout.Card{}, report.Errorf("a virtual card needs a known generation")
	}
	card := given
	card.Hidden = nil
	for _, folder := range layout.Folders(given.Generation) {
		if folder.Hideable() && slices.Contains(given.Hidden, folder) {
			card.Hidden = append(card.Hidden, folder)
		}
	}
	card.Files = make(map[layout.Name]layout.File, len(table))
	for _, ef := range table {
		if !belongs(given, ef) {
			continue
		}
		file, ok := given.Files[ef.Name]
		if !ok || file.Unreadable != "" {
			file = initial(given, ef)
		}
		if err := CheckFile(ef, file); err != nil {
			return layout.Card{}, err
		}
		if given.Generation.Old() && ef.Folder == layout.DFHCA && ef.Structure == layout.Transparent { // it has no logical end
			file.Data = slices.Concat(file.Data, make([]byte, ef.Size-len(file.Data)))
		}
		card.Files[ef.Name] = clone(file)
	}
	return card, nil
}

// belongs reports whether a card with this content has a file of its generation.
func belongs(card layout.Card, ef layout.EF) bool {
	file := card.Files[ef.Name]
	return ef.Addressable() && (!ef.Folder.Optional() || len(file.Data) > 0 && file.Unreadable == "")
}

// CheckFile returns the error that [New] would for this content of a file.
func CheckFile(ef layout.EF, file layout.File) error {
	if err := fits(ef, file); err != nil {
		return err
	}
	if ef.Name == layout.ATR {
		_, err := layout.ParseATR(file.Data)
		return err
	}
	return nil
}

// folders lists those of a card, in the order of EF.DIR.
func folders(card layout.Card) []layout.Folder {
	return slices.DeleteFunc(layout.Folders(card.Generation), func(f layout.Folder) bool {
		return !slices.ContainsFunc(layout.Files(card.Generation), func(ef layout.EF) bool { return ef.Folder == f && belongs(card, ef) })
	})
}

func fits(ef layout.EF, file layout.File) error {
	switch {
	case len(file.Records) > ef.Records:
		return report.Errorf("%s has room for %d records, not %d", ef.Name, ef.Records, len(file.Records))
	case ef.Structure != layout.Transparent && len(file.Data) > 0:
		return report.Errorf("%s holds records, and was given plain bytes", ef.Name)
	case len(file.Data) > room(ef, file):
		return report.Errorf("%s has room for %d bytes, not %d", ef.Name, ef.Size, len(file.Data))
	}
	for _, number := range file.Inactive {
		if number < 1 || number > len(file.Records) {
			return report.Errorf("%s has no record %d that could be deactivated", ef.Name, number)
		}
	}
	for i, record := range file.Records {
		if !isRecordOf(ef, record) {
			return report.Errorf("%s has records of %d bytes, and record %d has %d", ef.Name, ef.Size, i+1, len(record))
		}
	}
	return nil
}

// room returns a transparent file's size. Where the manufacturer decides, it is
// that of the content.
func room(ef layout.EF, file layout.File) int {
	if ef.Size == 0 {
		return len(file.Data)
	}
	return ef.Size
}

func clone(file layout.File) layout.File {
	c := layout.File{Inactive: slices.Clone(file.Inactive)}
	if len(file.Data) > 0 {
		c.Data = bytes.Clone(file.Data)
	}
	for _, record := range file.Records {
		c.Records = append(c.Records, bytes.Clone(record))
	}
	return c
}
