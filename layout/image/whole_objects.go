package image

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// The values that stand for none: one that the manufacturer has yet to choose, and one that the card lacks.
const wildcard, notSet = "Wildcard", "AttributeNotSet"

// emptyBlock is a PIN block without digits.
const emptyBlock = "20FFFFFFFFFFFFFF"

// Settings that many objects have.
var (
	shareable = setting{"shareable", "TRUE"}
	curve     = setting{"domainParameterOid", "brainpoolP256r1"}
	// noScenario is the counter of a key that has run no administrator's scenario.
	noScenario = setting{"numberScenario", "00"}
)

// newObject returns an activated object whose rules without contacts follow from those with.
func (img *Image) newObject(name, objectType string, rules interfaceRules, settings ...setting) *objectXML {
	o := &objectXML{ID: name, Type: objectType}
	o.set(setting{"lifeCycleStatus", activated}, setting{"accessRules", spellRules(img.Card.Generation, rules, rules.contactless())})
	o.set(settings...)
	return o
}

// has reports whether the card has a folder. An optional one it has only with some content.
func (img *Image) has(f layout.Folder) bool {
	return !f.Optional() || slices.ContainsFunc(layout.Files(img.Card.Generation), func(ef layout.EF) bool {
		_, ok := img.Card.Files[ef.Name]
		return ok && ef.Folder == f
	})
}

// folderObject returns a folder with everything in it.
func (img *Image) folderObject(f layout.Folder) (*objectXML, error) {
	g := img.Card.Generation
	folder := img.newObject(f.String(), "Application", interfaceRules{f.Rules(g), f.DeactivatedRules(g)},
		setting{"lifeCycleStatus", lifeCycle(isSwitchedOff(img.Card, f))}, shareable, setting{"applicationIdentifier", fmt.Sprintf("{%x}", f.AID())})
	var children []*objectXML
	var faults []error
	add := func(o *objectXML, err error) {
		children, faults = append(children, o), append(faults, err)
	}
	for _, inner := range layout.Folders(g) {
		if inner != f && inner.Parent() == f && img.has(inner) {
			add(img.folderObject(inner))
		}
	}
	for _, ef := range layout.Files(g) {
		if _, given := img.Card.Files[ef.Name]; ef.Folder == f && (given || !f.Optional()) {
			add(img.fileObject(ef))
		}
	}
	for _, p := range layout.Passwords(g) {
		if p.Folder == f {
			add(img.passwordObject(p))
		}
	}
	for _, key := range layout.AllPrivateKeys(g) {
		if key.Folder == f {
			add(img.privateKeyObject(key))
		}
	}
	if f == layout.MF {
		folder.Type = "ADF"
		folder.set(setting{"fileIdentifier", "3f00"})
		symmetric, symmetricErr := img.symmetricKeyObjects()
		anchors, anchorsErr := img.anchorObjects()
		children, faults = slices.Concat(children, symmetric, anchors), append(faults, symmetricErr, anchorsErr)
	}
	folder.Children = &children
	return folder, cmp.Or(faults...)
}

var fileTypes = map[layout.Structure]string{
	layout.Transparent: "TransparentElementaryFile", layout.Cyclic: "CyclicElementaryFile",
	layout.LinearFixed: "LinearFixedElementaryFile", layout.LinearVariable: "LinearVariableElementaryFile",
}

func (img *Image) fileObject(ef layout.EF) (*objectXML, error) {
	file, ok := img.Card.Files[ef.Name]
	if !ok {
		return nil, report.Errorf("%s: %w", ef.Name, layout.ErrAbsent)
	}
	if _, err := writable(ef.Name, file); err != nil {
		return nil, err
	}
	o := &objectXML{ID: string(ef.Name), Type: fileTypes[ef.Structure], Contactless: ef.Name == layout.CardAccess, Settings: []setting{
		{"fileIdentifier", fmt.Sprintf("%04x", ef.FID)},
		{"shortFileIdentifier", fmt.Sprintf("%02x", ef.SFI)},
		{"lifeCycleStatus", activated},
		shareable,
		{"accessRules", spellRules(img.Card.Generation, interfaceRules{activated: ef.Rules}, interfaceRules{activated: ef.ContactlessRules()})},
		{"flagTransactionMode", boolean(ef.Traits&layout.Transactional != 0)},
		{"flagChecksum", boolean(ef.Traits&layout.Checksummed != 0)},
	}}
	if ef.Structure == layout.Transparent {
		room := cmp.Or(ef.Size, len(file.Data))
		if len(file.Data) > room {
			return nil, report.Errorf("%s has room for %d bytes, not %d", ef.Name, room, len(file.Data))
		}
		o.set(setting{"numberOfOctet", hexNumber(room)})
		o.set(bodySettings(file.Data)...)
		return o, nil
	}
	if len(file.Records) > ef.Records {
		return nil, report.Errorf("%s has room for %d records, not %d", ef.Name, ef.Records, len(file.Records))
	}
	o.set(setting{"maximumNumberOfRecords", hexNumber(ef.Records)}, setting{"maximumRecordLength", hexNumber(ef.Size)},
		setting{"flagRecordLifeCycleStatus", boolean(ef.Traits&layout.RecordLifeCycle != 0)})
	if ef.Structure == layout.LinearVariable {
		o.set(setting{"numberOfOctet", fmt.Sprintf("%04x", ef.Total)})
	}
	records := make([]recordXML, len(file.Records))
	for i := range records {
		records[i] = recordXML{fmt.Sprint("RECORD", i+1), recordSettings(file, i)}
	}
	o.Records = &records
	return o, nil
}

func (img *Image) passwordObject(p layout.Password) (*objectXML, error) {
	rules := interfaceRules{activated: p.Rules()}
	if p.WhileDeactivated {
		rules.deactivated = rules.activated
	}
	o := img.newObject(p.Name, "MultireferencePWD", rules,
		setting{"pwdIdentifier", fmt.Sprintf("%02x", byte(p.ID()))}, setting{"startSSecList", "{(1,INFINITY)}"})
	if p.HasValue() {
		o.Type = "PWD"
		o.set(setting{"minimumLength", "06"}, setting{"maximumLength", "08"}, setting{"secret", emptyBlock}, setting{"PUK", emptyBlock})
	} else {
		o.set(setting{"passwordReference", hexNumber(int(layout.PINCH))})
	}
	secrets := img.Secrets
	secrets.RepresentativePIN = cmp.Or(secrets.RepresentativePIN, layout.TestPIN)
	values, valuesErr := valueSettings(p, secrets)
	state, stateErr := stateSettings(p, secrets.Passwords)
	o.set(append(values, state...)...)
	return o, errors.Join(valuesErr, stateErr)
}

func (img *Image) privateKeyObject(key layout.PrivateKey) (*objectXML, error) {
	g := img.Card.Generation
	o := img.newObject(key.Name, ecKey, interfaceRules{activated: key.Rules(g)}, setting{"keyIdentifier", fmt.Sprintf("%02x", key.ID)})
	numbers, signature := []string{"privateKey", publicPoint}, layout.SignECDSA
	if strings.HasSuffix(key.Name, ".R2048") {
		o.Type, numbers, signature = rsaKey, []string{"n", "e", "d", "p", "q", "dP", "dQ", "c"}, layout.SignPSS
		o.set(setting{"modulusLength", hexNumber(2048)})
	} else {
		o.set(curve)
	}
	var algorithms []string
	for _, algorithm := range key.Algorithms {
		algorithms = append(algorithms, string(algorithm))
	}
	// The table has no algorithms for the QES keys, which get those of an HBA's.
	list := cmp.Or(strings.Join(algorithms, ","), string(signature))
	o.set(setting{"listAlgorithmIdentifier", "{[1,(" + list + ")]}"}, setting{"keyAvailable", boolean(false)})
	if slices.Contains(key.Algorithms, layout.ELCAsynchronAdmin) {
		o.set(noScenario)
	}
	for _, id := range numbers {
		o.set(setting{id, notSet})
	}
	if der := img.Secrets.PrivateKeys[key.Certificate]; der != nil {
		objectType, values, err := keySettings(der)
		if err == nil && objectType != o.Type {
			err = report.Errorf("the key is of another family")
		}
		if err != nil {
			return nil, report.Errorf("%s: %w", key.Name, err)
		}
		o.set(values...)
	}
	if g == layout.G2 {
		o.Settings = withoutPoint(o.Settings)
	}
	return o, nil
}

func (img *Image) symmetricKeyObjects() (objects []*objectXML, err error) {
	pairs := kdf.Pairs()
	for _, key := range layout.SymmetricKeys(img.Card.Generation) {
		o := img.newObject(key.Name, "SymmetricAutKey", interfaceRules{activated: key.Rules}, setting{"keyIdentifier", hexBytes(key.ID)})
		switch i := slices.IndexFunc(pairs[:], func(pair kdf.Pair) bool { return pair.String() == key.Name }); {
		case i >= 0:
			o.set(setting{"keyMode", fmt.Sprint("AES_", 8*pairs[i].Size())}, noScenario, setting{"algorithmIdentifier", "aesSessionkey4SM"},
				setting{"encKey", wildcard}, setting{"macKey", wildcard})
			if enc, mac, ok := img.Secrets.Keys.Pair(pairs[i]); ok {
				o.set(aesSettings(enc, mac)...)
			}
		case img.can() == "":
			continue
		default:
			can, err := digitSettings("can", img.can())
			if err != nil {
				return nil, err
			}
			o.Type, o.Contactless = "SymmetricConnectionKey", true
			o.set(append(can, setting{"algorithmIdentifier", "id-PACE-ECDH-GM-AES-CBC-CMAC-128"})...)
		}
		objects = append(objects, o)
	}
	return objects, nil
}

// administratorFlags are the rights of PuK.RCA.ADMINCMS.CS.E256 on gematik's cards.
var administratorFlags = map[layout.Generation]layout.Flags{layout.G2: 0xFFBFFFFFFFFFFF, layout.G21: 0xFFDFFFFFFFFFFF}

// anchorObjects gives the administrators' root the key of the roles' root, as gematik's G2 image does.
func (img *Image) anchorObjects() (objects []*objectXML, err error) {
	if img.Secrets.TrustAnchor == nil {
		return nil, nil
	}
	root, err := anchorSettings(img.Secrets.TrustAnchor)
	if err != nil {
		return nil, err
	}
	g := img.Card.Generation
	for _, key := range layout.TrustAnchors(g) {
		// A key that is imported below the anchor gets its rules for verification or for authentication.
		verification, free := interfaceRules{activated: key.Rules}, layout.Rule{{}}
		authentication := interfaceRules{activated: layout.Rules{layout.OpDeletePublicKey: free}}
		o := img.newObject(key.Name, "PublicElcVerificationKey", verification, root...)
		if key.Name == anchorName {
			authentication.activated[layout.OpMutualAuthenticate] = free
		} else {
			o.set(setting{"keyIdentifier", hexBytes(key.ID)}, setting{"CHAT", spellFlags(flagsCMS, administratorFlags[g])}, setting{"privateKey", notSet})
		}
		if g == layout.G2 {
			authentication.activated[layout.OpGeneralAuthenticate] = free
		}
		o.set(curve, setting{"oid", "ecdsa-with-SHA256"},
			setting{"accessRulesVerification", spellRules(g, verification, verification.contactless())},
			setting{"accessRulesAuthentication", spellRules(g, authentication, authentication)})
		objects = append(objects, o)
	}
	return objects, nil
}
