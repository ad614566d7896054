package verify

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// topics say what each card rule is about, for a reader who does not know the rules' names.
var topics = map[string]report.Phrase{
	"iccsn":              "the ICCSN",
	"test-card":          "the mark of a test card",
	"card-version":       "the card's generation",
	"application":        "the health application",
	"lock":               "the lock",
	"status":             "the VSD's status",
	"vsd-version":        "the VSD's version",
	"containers":         "the VSD's containers",
	"xml":                "the VSD's XML",
	"schema":             "the VSD's values",
	"kvnr":               "the KVNR",
	"kvnr-digits":        "the KVNR's digits",
	"ik":                 "the IKs",
	"gvd-copy":           "the copy of the GVD",
	"keys":               "the card's keys",
	"pin":                "the PIN",
	"puk":                "the PUK",
	canRule:              "the CAN",
	"cert-profile":       "the certificates' profiles",
	"cert-oids":          "the certificates' OIDs",
	"cert-validity":      "the certificates' validity",
	"cert-holder":        "the certificates' holder",
	"cert-issuer":        "the certificates' issuer",
	"ocsp":               "the certificates' OCSP status",
	"cv-chain":           "the CV certificates",
	"role":               "the role authentication",
	"nfd-dpe":            "the files of NFD and DPE",
	"nfd-dpe-schema":     "the values of NFD and DPE",
	"nfd-signature":      "the NFD's signature",
	"batch":              "the entry in the batch",
	"state":              "the state before or after the update",
	"batch-certificates": "the batch's certificates",
	"category":           "the test category",
	"category-data":      "the category's data",
	"category-lock":      "the category's lock",
	"certificate":        "the category's certificates",
	"listed":             "the entry in the delivery list",
	"list-data":          "the delivery list's data",
	"image":              "the coding of the image",
	"object-states":      "the states of the card's objects",
}

// setTopics are the [topics] of the rules of a set.
var setTopics = map[string]report.Phrase{
	"readable":           "that all could be read",
	"complete":           "that no category is missing",
	duplicateICCSN:       "ICCSNs that come twice",
	duplicateKVNR:        "KVNRs that come twice",
	"duplicate-category": "categories that come twice",
	"year":               "the set's year",
	listComplete:         "that no listed card is missing",
}

// Topic says what the finding's rule is about.
func (f Finding) Topic() report.Message {
	return report.Msg("%s", cmp.Or(topics[f.Rule], setTopics[f.Rule]))
}

// inWords names the topics of card rules, each once and in the rules' order.
func inWords(rules []string) report.Message {
	var words []report.Phrase
	for _, r := range cardRules {
		if slices.Contains(rules, r.name) {
			words = append(words, topics[r.name])
		}
	}
	return report.List(", ", words)
}
