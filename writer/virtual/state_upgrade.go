package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
)

// upgrade takes out of an early state the files that describe the card, if tkpers
// made them up and nobody has changed them. [New] then fills them as on a new card:
// gematik's clients refuse the short EF.Version2, and EF.DIR lacks folders that the card now has.
//
// An early state is known by the missing EF.Standalone. A later one keeps its
// files, since short ones there are those of an image.
func upgrade(card layout.Card) {
	g := card.Generation
	if _, later := card.Files[layout.Standalone]; later || g != layout.G2 && g != layout.G21 {
		return
	}
	for name, early := range map[layout.Name]layout.File{
		layout.ATR:      {Data: layout.DefaultBuffers(g).Bytes()},
		layout.Version2: {Data: earlyVersion2(g)},
		layout.DIR:      directory(earlyFolders(card)),
	} {
		if kept := card.Files[name]; bytes.Equal(kept.Data, early.Data) && slices.EqualFunc(kept.Records, early.Records, bytes.Equal) {
			delete(card.Files, name)
		}
	}
}

// earlyVersion2 has only the versions of the filling rules and of the object system.
func earlyVersion2(g layout.Generation) []byte {
	tag, objects := version2(g)
	return tlv.Encode(tag, objects[0].Raw, objects[1].Raw)
}

// earlyFolders lists those that the card of an early state had, in the order of its EF.DIR.
func earlyFolders(card layout.Card) []layout.Folder {
	early := []layout.Folder{layout.MF, layout.DFHCA, layout.DFNFD, layout.DFDPE, layout.DFESIGN, layout.DFQES}
	return slices.DeleteFunc(early, func(f layout.Folder) bool { return !slices.Contains(folders(card), f) })
}
