// Package verify judges a card, or a delivered set of cards, by the rules of
// the specifications. [Probe] gathers the [Evidence] from a chip or an image;
// the rules are functions of that evidence alone.
package verify

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
)

// A rule is one line of a card's report.
type rule struct {
	name, requirement string
	// applies is nil for a rule that every report has.
	applies func(*subject) bool
	// needsVSD rules are not checked while the lock hides the data.
	needsVSD bool
	check    func(*subject) Outcome
}

func isDamaged(s *subject) bool   { return len(s.Damage) > 0 }
func inBatch(s *subject) bool     { return s.batch != nil }
func inSet(s *subject) bool       { return s.set != nil }
func hasCategory(s *subject) bool { return inSet(s) || s.record != nil && s.record.Certificates != nil }

var rules = []rule{
	{"image", "", isDamaged, false, func(s *subject) Outcome { return Fail.because("%v", errors.Join(s.Damage...)) }},
	{"iccsn", "Card-G2-A_3573", nil, false, checkICCSN},
	{"test-card", "Card-G2-A_3568", nil, false, checkTestCard},
	{"card-version", "Card-G2-A_3534", nil, false, checkCardVersion},
	{"application", "Card-G2-A_3534", nil, false, checkApplication},
	{"lock", "gemLF_Impl_eGK 3.3.4", nil, false, checkLock},
	{"status", "gemLF_Impl_eGK 3.3.5", nil, true, checkStatus},
	{"vsd-version", "gemLF_Impl_eGK 4.2.2", nil, true, checkVSDVersion},
	{"containers", "gemLF_Impl_eGK 4.2.3, 4.2.4", nil, true, checkContainers},
	{"xml", "Schema_VSD.xsd", nil, true, checkXML},
	{"schema", "Schema_VSD.xsd", nil, true, checkValues},
	{"kvnr", "Card-G2-A_3569", nil, true, checkKVNR},
	{"kvnr-digits", "Card-G2-A_3571", nil, true, checkRepetition},
	{"ik", "Card-G2-A_3566", nil, true, checkIK},
	{"gvd-copy", "gemLF_Impl_eGK 4.2.4", nil, true, checkGVDCopy},
	{"keys", "Card-G2-A_3533", nil, false, checkKeys},
	{"pin", "Card-G2-A_3536", nil, false, func(s *subject) Outcome { return s.PIN.or("give --pin to try it") }},
	{"cert-profile", "Card-G2-A_3543", nil, false, checkProfiles},
	{"cert-oids", "Card-G2-A_3549", isCertified, false, checkOIDs},
	{"cert-validity", "Card-G2-A_3545", isCertified, false, checkValidity},
	{"cert-holder", "gemSpec_PKI 5.1.2", isCertified, true, checkHolder},
	{"cert-issuer", "Card-G2-A_3543", knowsCAs, false, checkIssuers},
	{"ocsp", "Card-G2-A_3546", askedResponder, false, checkAnswers},
	{"cv-chain", "gemSpec_PKI 6.4", nil, false, checkCVChain},
	{"role", "gemSpec_COS 15.1.3", triedRole, false, func(s *subject) Outcome { return *s.Role }},
	{"nfd-dpe", "gemSpec_eGK_Fach_NFDM", showsNFDM, false, checkNFDM},
	{"nfd-signature", "NFD_Document.xsd", showsNFD, false, checkNFDSignature},
	{"batch", "", inBatch, false, checkMembership},
	{"state", "Card-G2-A_3541", inBatch, false, checkState},
	{"batch-certificates", "", batchIsCertified, false, checkSameCertificates},
	{"category", "Card-G2-A_3570", inSet, false, checkCategory},
	{"category-data", annexC, inSet, true, ofCategory(checkCategoryData)},
	{"category-lock", annexC, inSet, false, ofCategory(checkCategoryLock)},
	{"certificate", annexC, hasCategory, false, checkCertificate},
}

// sinceG2 names the rules about keys and certificates that an older card does not have in this form.
var sinceG2 = []string{"keys", "cert-profile", "cert-oids", "cert-validity", "cert-holder", "cert-issuer", "ocsp", "cv-chain", "batch-certificates", "certificate"}

const annexC = "gemSpec_TK_FD Annex C"

// Card applies the rules to a card. With an index, they include its state in that batch.
func Card(e Evidence, index *batch.Index) (Findings, error) {
	s := decode(e)
	if index != nil {
		if err := s.lookUp(index); err != nil {
			return nil, err
		}
	}
	return s.judge(), nil
}

func (s *subject) judge() (found Findings) {
	for _, r := range rules {
		var outcome Outcome
		switch {
		case r.applies != nil && !r.applies(s):
			continue
		case s.Card.Generation.Old() && slices.Contains(sinceG2, r.name):
			outcome = tooOld(s.Card.Generation)
		case r.needsVSD && s.hidden():
			outcome = NotChecked.because("DF.HCA is locked")
		default:
			outcome = r.check(s)
		}
		found = append(found, Finding{r.name, r.requirement, outcome})
	}
	return found
}
