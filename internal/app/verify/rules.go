// Package verify judges a card, or a delivered set of cards, by the rules of
// the specifications. It first gathers evidence from a chip or an image. The
// rules are functions of that evidence alone, and [Rules] lists them.
package verify

import (
	"errors"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// A Rule describes one line of a report.
type Rule struct {
	Name string
	// Requirement is the ID of what the rule checks, or its place in a specification. It may be empty.
	Requirement string
	// Description is one sentence that says what the rule checks, and when it gives only a note.
	Description report.Phrase
	// OfSet is true for a rule on a delivered set as a whole, and false for one on a card.
	OfSet bool
}

// Rules returns all rules in the order of a report.
func Rules() []Rule {
	all := []Rule{mobileRule}
	for _, r := range cardRules {
		all = append(all, Rule{r.name, r.requirement, r.description, false})
	}
	for _, r := range setRules {
		all = append(all, Rule{r.name, r.requirement, r.description, true})
	}
	return all
}

var mobileRule = Rule{"mobile-record", "gemLF_Impl_eGK 3.2.3", "The record that a mobile terminal has stored of the card has the right form and checksum.", false}

type cardRule struct {
	name, requirement string
	// applies is nil for a rule that every report has.
	applies     func(*subject) bool
	needs       need
	check       func(*subject) Outcome
	description report.Phrase
}

// A need is something without which a rule is not checked.
type need uint8

const (
	// needsVSD is not met while the lock hides the data.
	needsVSD need = 1 << iota
	// needsG2 is not met by an older card, whose keys and certificates have another form.
	needsG2
)

func isDamaged(s *subject) bool   { return len(s.Damage) > 0 }
func hasChip(s *subject) bool     { return !s.OnlyRecord }
func hasStates(s *subject) bool   { return len(s.States) > 0 }
func triedPUK(s *subject) bool    { return s.PUK.known() }
func triedCAN(s *subject) bool    { return s.CAN.known() }
func inBatch(s *subject) bool     { return s.batch != nil }
func inSet(s *subject) bool       { return s.set != nil }
func hasList(s *subject) bool     { return inSet(s) && s.set.list != nil }
func hasCategory(s *subject) bool { return inSet(s) || s.record != nil && s.record.Certificates != nil }

const certificateRuleName = "certificate"

const annexC = "gemSpec_TK_FD Annex C"

var cardRules = []cardRule{
	{"image", "", isDamaged, 0, func(s *subject) Outcome { return fail("%v", errors.Join(s.Damage...)) },
		"Every file and key of an image can be decoded; the rule is shown only if it fails."},
	{"iccsn", "Card-G2-A_3573", nil, 0, checkICCSN, "EF.GDO holds an ICCSN."},
	{"test-card", "Card-G2-A_3568", nil, 0, checkTestCard, "The issuer identifier starts with 88."},
	{"card-version", "Card-G2-A_3534", hasChip, 0, checkCardVersion,
		"The object system is of generation 2; a missing or damaged EF.Version2 is a note."},
	{"application", "Card-G2-A_3534", nil, 0, checkApplication, "The card has DF.HCA and the files of the VSD."},
	{"lock", "gemLF_Impl_eGK 3.3.4", nil, 0, checkLock,
		"DF.HCA is active; a lock is a note, and fails only if the card is to be unlocked and no CMS key is right."},
	{"object-states", "", hasStates, 0, checkObjectStates,
		"An image's PIN states, counters and deactivated objects are a note, and fail if they keep a reader from the VSD; the rule is shown only if there are any."},
	{"status", "gemLF_Impl_eGK 3.3.5", nil, needsVSD, checkStatus, "EF.StatusVD is intact, has been written, and shows no open transaction."},
	{"vsd-version", "gemLF_Impl_eGK 4.2.2", nil, needsVSD, checkVSDVersion,
		"The stated schema is known and is that of the documents; schema 5.1, or a storage structure other than 3.0.4, is a note."},
	{"containers", "gemLF_Impl_eGK 4.2.3, 4.2.4", nil, needsVSD, checkContainers, "The lengths, the offsets and the gzip data are right."},
	{"xml", "Schema_VSD.xsd", nil, needsVSD, checkXML, "The XML is well formed, is in the encoding that it declares, has the right namespace, and has no unknown or misplaced element."},
	{"schema", "Schema_VSD.xsd", nil, needsVSD, checkValues, "No value is missing, and none breaks the schema or its annotations."},
	{"kvnr", "Card-G2-A_3569", nil, needsVSD, checkKVNR, "The KVNR has the right shape and check digit."},
	{"kvnr-digits", "Card-G2-A_3571", nil, needsVSD, checkRepetition,
		"The KVNR does not have four equal digits in a row; outside a set they are a note, since gematik's Prüfkarten have them."},
	{"ik", "Card-G2-A_3566", nil, needsVSD, checkIK, "Each IK has the right check digit; whose IK it is, is not checked."},
	{"gvd-copy", "gemLF_Impl_eGK 4.2.4", nil, needsVSD, checkGVDCopy, "The copy in EF.VD equals EF.GVD; a missing copy is a note."},
	{keysRule, "Card-G2-A_3533", nil, needsG2, checkKeys,
		"No key is wrong, and each service has keys of one length at least; given keys that cover only one service are a note."},
	{"pin", "Card-G2-A_3536", nil, 0, checkPIN, "PIN.CH is 123456, and is not a transport PIN, blocked or switched off; an image that has lost a try is a note."},
	{"puk", "Card-G2-A_3537", triedPUK, 0, func(s *subject) Outcome { return s.PUK },
		"The PUK is 12345678 and has a use left; an image that has lost a use is a note, and the rule is shown only if it is asked for."},
	{canRule, "Card-G2-A_3538", triedCAN, 0, func(s *subject) Outcome { return s.CAN },
		"The card has the CAN that is given, or else that of its record; a card without SK.CAN is not checked, and the rule is shown only if there is a CAN."},
	{"cert-profile", "Card-G2-A_3543", nil, needsG2, checkProfiles,
		"Every certificate is there and intact, with the key, algorithm, subject, extensions and key usage of its profile; a G2.1 card with one key family is a note."},
	{"cert-oids", "Card-G2-A_3549", isCertified, needsG2, checkOIDs,
		"Policy, certificate type, role, extended key usage and QC statement are those of the profile."},
	{"cert-validity", "Card-G2-A_3545", isCertified, needsG2, checkValidity,
		"All certificates have the same first and last day; expired ones, and ones that are not yet valid, are a note."},
	{"cert-holder", "gemSpec_PKI 5.1.2", isCertified, needsVSD | needsG2, checkHolder, "Each certificate has the KVNR and the IK of the VSD."},
	{"cert-issuer", "Card-G2-A_3543", knowsCAs, needsG2, checkIssuers,
		"A certificate that names the key of a CA of the test PKI or the batch is signed by it; one of another CA is not checked."},
	{"ocsp", "Card-G2-A_3546", askedResponder, needsG2, checkAnswers,
		"The responder answers good, or revoked for a card of category 085; that is a note if only the KVNR says 085."},
	{"cv-chain", "gemSpec_PKI 6.4", nil, needsG2, checkCVChain,
		"Both CV certificates are intact, rightly signed and not dated in the future, and the card's has its ICCSN, has no flags and does not outlive its CA's; expiry is a note, and so is a root of the right name that has not signed the CA."},
	{"role", "gemSpec_COS 15.1.3", triedRole, 0, func(s *subject) Outcome { return s.Role }, "The card accepts the role of the test PKI or the HBA."},
	{"nfd-dpe", "gemSpec_eGK_Fach_NFDM", showsNFDM, 0, checkNFDM, "The files of NFD and DPE are intact, are in the encoding that they declare, name the KVNR of the VSD, and show no open transaction."},
	{"nfd-dpe-schema", "NFD_, DPE_Document.xsd", holdsNFDM, 0, checkNFDMSchemas,
		"NFD and DPE keep to their schemas, 1.4.0 and 1.1.0; each fault names its element and the rule."},
	{"nfd-signature", "NFD_Document.xsd", showsNFD, 0, checkNFDSignature,
		"The signature and the signer's certificate are right; an NFD that is unsigned, or was signed outside that certificate's validity, is a note."},
	{"batch", "", inBatch, 0, checkMembership, "The ICCSN is in the batch."},
	{"state", "Card-G2-A_3541", inBatch, 0, checkState,
		"The card is in the batch's state before or after the update; it is a note if only the lock could be compared, or all but GVD, NFD or DPE, or if an NFD or DPE differs only in its bytes."},
	{"batch-certificates", "", batchIsCertified, needsG2, checkSameCertificates,
		"The certificates are those of the batch; others are only a note, since a delivered card has its manufacturer's."},
	{"category", "Card-G2-A_3570", inSet, 0, checkCategory, "In a set, the KVNR names a category; one that is not part of the set is a note."},
	{"category-data", annexC, inSet, needsVSD, ofCategory(checkCategoryData),
		"In a set, the data are those of the category before the update; an update that hardly suits the card, such as 014 in Berlin, is a note."},
	{"category-lock", annexC, inSet, 0, ofCategory(checkCategoryLock), "In a set, the lock is that of the category before the update."},
	{certificateRuleName, annexC, hasCategory, needsG2, checkCertificate,
		"The certificates have the days of 082 to 084 or else are valid in the set's year, AUT of 085 is revoked, and AUT is there; in a set, a card without it is incomplete, and fails if other cards of the set have one."},
	{"listed", "", hasList, 0, checkListed, "The ICCSN is on the delivery list."},
	{"list-data", "", hasList, needsVSD, checkListData,
		"The VSD are those in the delivery list's columns, before or after the category's update; a difference is a note if the list lacks the columns to follow a move to another town."},
}

type setRule struct {
	name, requirement string
	check             func(*delivery) Outcome
	description       report.Phrase
}

// ofEachSet stands for the one of [setRequirements] that applies.
const ofEachSet = "Card-G2-A_3574, _3575, _3576"

var setRequirements = map[string]string{"ru": "Card-G2-A_3574", "tu": "Card-G2-A_3575", "provider": "Card-G2-A_3576"}

const duplicateICCSN, duplicateKVNR = "duplicate-iccsn", "duplicate-kvnr"

const (
	keysRule     = "keys"
	listComplete = "list-complete"
)

var setRules = []setRule{
	{"readable", "", checkReadable, "Every file and card could be read; an unread card is a note if the stack is complete all the same."},
	{"complete", ofEachSet, checkComplete, "No category of the set is missing."},
	{duplicateICCSN, "Card-G2-A_3573", checkUniqueICCSN,
		"No two files, and no two cards with different KVNRs, have one ICCSN; a card that came twice is a note, since a reader cannot tell it from a duplicate."},
	{duplicateKVNR, "Card-G2-A_3572", checkUniqueKVNR, "No two cards have one KVNR."},
	{"duplicate-category", "Card-G2-A_3570", checkSpares,
		"No category has more cards than the set needs; more are only a note, since the KVNR has a digit to count them."},
	{"year", annexC, checkYear, "The set was made for this year; another year, or dates and timestamps that disagree, are only a note."},
	{listComplete, "", checkListComplete, "No card of the delivery list is missing, but for virtual ones in a stack; the rule is shown only with a list."},
}

// judgeCard applies the rules to a card. With an index, they include its state in that batch.
func judgeCard(e evidence, index *batch.Index) (Findings, error) {
	s := decode(e)
	s.batch = index
	if index != nil {
		switch record, err := index.Record(s.number); {
		case err == nil:
			s.record = &record
		case !errors.Is(err, batch.ErrNotInBatch):
			return nil, err
		}
	}
	return s.judge(), nil
}

func (s *subject) judge() (found Findings) {
	for _, r := range cardRules {
		var outcome Outcome
		switch {
		case r.applies != nil && !r.applies(s):
			continue
		case r.needs&needsG2 != 0 && s.Card.Generation.Old():
			outcome = tooOld(s.Card.Generation)
		case r.needs&needsVSD != 0 && s.hidden():
			outcome = notChecked("DF.HCA is locked")
		default:
			outcome = r.check(s)
		}
		found = append(found, Finding{r.name, r.requirement, outcome})
	}
	return found
}
