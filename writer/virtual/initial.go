package virtual

import (
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
)

const (
	// cardAccess offers PACE with ECDH, generic mapping and AES-128 on brainpoolP256r1.
	cardAccess = "\x31\x14\x30\x12\x06\x0A\x04\x00\x7F\x00\x07\x02\x02\x04\x02\x02\x02\x01\x02\x02\x01\x0D"
	// ciaInfo names the standard that DF.ESIGN follows.
	ciaInfo = "\x30\x15\x02\x01\x01\x03\x01\x00\xA6\x0D\x0C\x0BDIN V 66291"

	// The files of DF.GDD start with so many copies of a record that stands for none.
	gddFillers  = 17
	gddFiller   = "\x00\x00\x00\xE1\x64\xF0\x46\x7F\xFE\x5D\x37\x9D\x0B\x8B\xB7\xCB\x23\x23\x02"
	noConsent   = gddFiller + "\x63\xAD\xA3\x50\x85\x40\x50\x83\x99\xDB\x7C\x06\xAA\x87\x3A\x3D"
	noReference = gddFiller + "\xEC\xD4\x46\xEE\xE9\x88\x52\xD7\x85\x61\x4E\xF5\xF0\xAC\xDB\x23"
)

// initial returns what a file holds before anyone writes it, as gematik's images
// show it. The records may share their bytes.
func initial(card layout.Card, ef layout.EF) layout.File {
	repeat := func(record []byte, n int) layout.File {
		return layout.File{Records: slices.Repeat([][]byte{record}, n)}
	}
	switch g := card.Generation; ef.Name {
	case layout.ATR:
		return layout.File{Data: append(layout.DefaultBuffers(g).Bytes(), productData(g)...)}
	case layout.Version, layout.Version2:
		return layout.VersionFiles(g)[ef.Name]
	case layout.DIR:
		return directory(folders(card))
	case layout.CardAccess:
		return layout.File{Data: []byte(cardAccess)}
	case layout.CIAInfo:
		return layout.File{Data: []byte(ciaInfo)}
	case layout.StatusVD, layout.NFD, layout.StatusNFD, layout.DPE, layout.StatusDPE,
		layout.OSE, layout.StatusOSE, layout.AMTS, layout.StatusAMTS:
		return layout.File{Data: make([]byte, ef.Size)}
	case layout.EinwilligungGDD:
		return repeat([]byte(noConsent), gddFillers)
	case layout.VerweiseGDD:
		return repeat([]byte(noReference), gddFillers)
	case layout.EinwilligungAMTS, layout.VerweiseAMTS:
		return repeat([]byte{0}, ef.Records)
	}
	return repeat(make([]byte, ef.Size), ef.Records)
}

// productData is what follows the buffers in EF.ATR from G2 on. It gives the
// product of EF.Version2 for chip, operating system, object system and personalisation.
func productData(g layout.Generation) []byte {
	const (
		tagHistoricalBytes, tagCOSVersion, tagProduct = 0x5F52, 0xD0, 0xC2
		// These name a German maker, and offer extended length and one logical channel.
		historicalBytes = "\x80\x66\x05DEtkp\x73\x96\x21\xE0"
	)
	if g.Old() {
		return nil
	}
	data := slices.Concat(tlv.Encode(tagHistoricalBytes, []byte(historicalBytes)), tlv.Encode(tagCOSVersion, []byte{4, 3, 0}))
	_, objects := version2(g)
	product := objects[slices.IndexFunc(objects, func(o tlv.Object) bool { return o.Tag == tagProduct })].Value
	for _, tag := range []uint32{0xD2, 0xD3, 0xD4, 0xD6} {
		data = append(data, tlv.Encode(tag, product)...)
	}
	return data
}

// version2 returns the tag of a new card's EF.Version2, and the objects under it.
func version2(g layout.Generation) (tag uint32, objects []tlv.Object) {
	template, _, _ := tlv.Next(layout.VersionFiles(g)[layout.Version2].Data) // It is well-formed.
	objects, _ = tlv.Split(template.Value)
	return template.Tag, objects
}

// directory returns an EF.DIR with one application template for each folder.
func directory(list []layout.Folder) (file layout.File) {
	const tagTemplate, tagAID = 0x61, 0x4F
	for _, folder := range list {
		file.Records = append(file.Records, tlv.Encode(tagTemplate, tlv.Encode(tagAID, folder.AID())))
	}
	return file
}
