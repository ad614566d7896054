package export

import (
	"io/fs"
	"strings"
)

// A Kind is one form in which cards are exported.
type Kind struct {
	Name, Summary string
	// handsOver leaves out the virtual cards, prints the others, and marks the batch.
	handsOver bool
	// image kinds describe a card for a simulator, and so can hold faults.
	image bool
	// lacksTransport says that the image's format has no known word for a transport PIN.
	lacksTransport bool
	// templated kinds can fill the image that [Options.Template] names.
	templated bool
	// files returns what is written for one card.
	files func(*job, *card) ([]file, error)
}

func (k Kind) String() string { return k.Name }

// file is an entry of an export. Its name has forward slashes.
type file struct {
	name string
	data []byte
	mode fs.FileMode
}

// Kinds lists the kinds. Callers must not change it.
var Kinds = []Kind{
	{Name: "manufacturer", Summary: "files, keys, PINs and front of each physical card", handsOver: true, files: manufacturerFiles},
	{Name: "card", Summary: "gematik's <card>: the whole object system, with rules and keys", templated: true, image: true, files: cardFile},
	{Name: "cardimage", Summary: "gematik's <cardImage>", image: true, lacksTransport: true, files: cardImageFile},
	{Name: "xml", Summary: "the plain XML documents of each card", files: documentFiles},
	{Name: "files", Summary: "the bytes of each file", files: rawFiles},
}

func lookupKind(name string) (Kind, bool) {
	for _, k := range Kinds {
		if strings.EqualFold(k.Name, name) {
			return k, true
		}
	}
	return Kind{}, false
}
