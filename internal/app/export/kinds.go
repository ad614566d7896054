package export

import (
	"io/fs"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// A Kind is one form in which cards are exported.
type Kind struct {
	Name, Summary string
	// physicalOnly leaves out the virtual cards, and prints the others.
	physicalOnly bool
	// Templated kinds fill the image that [Options.Template] names.
	Templated bool
	// page explains the export to whoever receives it, if the kind has one.
	page []byte
	// card returns what is written for one card.
	card func(*job, *batch.Record) (files []file, warnings []string, err error)
}

// file is an entry of an export. Its name has forward slashes.
type file struct {
	name string
	data []byte
	mode fs.FileMode
}

// Kinds lists the kinds. Callers must not change it.
var Kinds = []Kind{
	{
		Name: "manufacturer", Summary: "files, keys, PINs and front of each physical card",
		physicalOnly: true, page: manufacturerPage, card: manufacturerCard,
	},
	{Name: "card", Summary: "gematik's <card> image, filled in from --template", Templated: true, card: cardFile},
	{Name: "cardimage", Summary: "gematik's <cardImage>", card: cardImageFile},
	{Name: "xml", Summary: "the plain XML documents of each card", card: documentFiles},
	{Name: "files", Summary: "the bytes of each file", card: rawFiles},
}

// LookupKind returns the kind with a name, in any letter case.
func LookupKind(name string) (Kind, error) {
	var names []string
	for _, k := range Kinds {
		if strings.EqualFold(k.Name, name) {
			return k, nil
		}
		names = append(names, k.Name)
	}
	return Kind{}, report.Errorf("use %s", strings.Join(names, ", "))
}
