package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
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

// initial returns what a file holds before anyone writes it.
func initial(card layout.Card, ef layout.EF) layout.File {
	switch g := card.Generation; ef.Name {
	case layout.ATR:
		return layout.File{Data: layout.DefaultBuffers(g).Bytes()}
	case layout.Version, layout.Version2:
		return layout.VersionFiles(g)[ef.Name]
	case layout.DIR:
		return directory(card)
	case layout.StatusVD, layout.NFD, layout.StatusNFD, layout.DPE, layout.StatusDPE:
		return layout.File{Data: make([]byte, ef.Size)}
	}
	var file layout.File
	for range ef.Records {
		file.Records = append(file.Records, make([]byte, ef.Size))
	}
	return file
}

// directory returns an EF.DIR with one application template for each folder.
func directory(card layout.Card) (file layout.File) {
	const tagTemplate, tagAID = 0x61, 0x4F
	for _, folder := range folders(card) {
		file.Records = append(file.Records, tlv.Encode(tagTemplate, tlv.Encode(tagAID, folder.AID())))
	}
	return file
}

// folders lists those of a card, the MF first.
func folders(card layout.Card) (list []layout.Folder) {
	for _, ef := range layout.Files(card.Generation) {
		if belongs(card, ef) {
			list = append(list, ef.Folder)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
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
	for i, record := range file.Records {
		if len(record) > ef.Size || len(record) < ef.Size && ef.Structure != layout.LinearVariable {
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
	var c layout.File
	if len(file.Data) > 0 {
		c.Data = bytes.Clone(file.Data)
	}
	for _, record := range file.Records {
		c.Records = append(c.Records, bytes.Clone(record))
	}
	return c
}
