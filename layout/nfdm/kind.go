// Package nfdm builds and parses the files of the Notfalldatenmanagement: the
// emergency data (NFD) and the personal declarations (DPE), each with its status
// file (gemSpec_eGK_Fach_NFDM 1.1.0).
//
// [Emergency] and [Declarations] hold every element and attribute of the two documents. What is
// optional is a pointer, so that an empty element differs from an absent one. The tags of their
// fields are the table of names and limits that building, parsing, [Check] and [Rules] follow.
// [Build] and [Parse] put a document into a card's file, and take it out.
package nfdm

import "github.com/tkpers/tkpers/layout"

// Kind is one of the two documents.
type Kind uint8

// The kinds.
const (
	NFD Kind = iota // Notfalldatensatz
	DPE             // Datensatz Persönliche Erklärungen
)

const (
	namespaces      = "http://ws.gematik.de/fa/nfds/"
	commonNamespace = namespaces + "common/NFDM_Common/v1.1"
	dsigNamespace   = "http://www.w3.org/2000/09/xmldsig#"

	signatureElement = "SignatureArzt"
)

// kinds is what NFD_Document_v1_4.xsd and DPE_Document.xsd say.
var kinds = [...]struct {
	name               string
	file, statusFile   layout.Name
	namespace, version string
	// content is the element below the root, and oid its fixed identifier.
	content, oid string
}{
	NFD: {"NFD", layout.NFD, layout.StatusNFD, namespaces + "NFD_Document/v1.4", "1.4.0", "Notfalldaten", "1.2.276.0.76.7.8"},
	DPE: {"DPE", layout.DPE, layout.StatusDPE, namespaces + "DPE_Document/v1.1", "1.1.0", "Persoenliche_Erklaerungen", "1.2.276.0.76.7.9"},
}

func (k Kind) String() string { return kinds[k].name }

// File returns the file that holds the document.
func (k Kind) File() layout.Name { return kinds[k].file }

// StatusFile returns the file that says when the document was written.
func (k Kind) StatusFile() layout.Name { return kinds[k].statusFile }

func (k Kind) root() string { return k.String() + "_Document" }

func (k Kind) insured() string { return k.String() + "_Versicherter" }
