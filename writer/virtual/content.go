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
	card.Hidden = slices.Clone(given.Hidden)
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

const (
	// cardAccess offers PACE with ECDH, generic mapping and AES-128 on brainpoolP256r1.
	cardAccess = "\x31\x14\x30\x12\x06\x0A\x04\x00\x7F\x00\x07\x02\x02\x04\x02\x02\x02\x01\x02\x02\x01\x0D"
	// ciaInfo names the standard that DF.ESIGN follows.
	ciaInfo = "\x30\x15\x02\x01\x01\x03\x01\x00\xA6\x0D\x0C\x0BDIN V 66291"
)

// initial returns what a file holds before anyone writes it.
func initial(card layout.Card, ef layout.EF) layout.File {
	switch g := card.Generation; ef.Name {
	case layout.ATR:
		return layout.File{Data: layout.DefaultBuffers(g).Bytes()}
	case layout.Version, layout.Version2:
		return layout.VersionFiles(g)[ef.Name]
	case layout.DIR:
		return directory(card)
	case layout.CardAccess:
		return layout.File{Data: []byte(cardAccess)}
	case layout.CIAInfo:
		return layout.File{Data: []byte(ciaInfo)}
	case layout.StatusVD, layout.NFD, layout.StatusNFD, layout.DPE, layout.StatusDPE,
		layout.OSE, layout.StatusOSE, layout.AMTS, layout.StatusAMTS:
		return layout.File{Data: make([]byte, ef.Size)}
	}
	if ef.Structure == layout.LinearVariable {
		return layout.File{}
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
	c := layout.File{Inactive: slices.Clone(file.Inactive)}
	if len(file.Data) > 0 {
		c.Data = bytes.Clone(file.Data)
	}
	for _, record := range file.Records {
		c.Records = append(c.Records, bytes.Clone(record))
	}
	return c
}
