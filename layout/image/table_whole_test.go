package image

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// A sheet has the facts of one object by name. A rule's name is its interface, life cycle and operation.
type sheet map[string]string

// sheets are those of an object system, by the object's path.
type sheets map[string]sheet

func TestTableIsTheObjectListOfG21(t *testing.T) {
	text, err := os.ReadFile(testenv.Refdata(t, "egk-g21-objects.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	theirs := sheets{}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		s := sheet{"type": cells[1], "id": cells[2], "sfi": cells[3], "bytes": cells[4], "records": cells[5], "record bytes": cells[6]}
		s.parseRules("CB", cells[7])
		s.parseRules("CL", cells[8])
		theirs[cells[0]] = s
	}
	compareSheets(t, tableSheets(layout.G21), theirs)
}

func TestTableIsTheImageOfG2(t *testing.T) {
	ours, theirs := tableSheets(layout.G2), sheets{}
	objects := objectsOf(t, g2Image)
	for name, o := range objects {
		for parent := o.parent; parent != ""; parent = objects[parent].parent {
			name = parent + "/" + name
		}
		get := func(id string) string { return strings.ToUpper(strings.Trim(property(o.Node, id), "{}")) }
		number := func(id string) string {
			n, _ := strconv.ParseUint(get(id), 16, 16)
			return decimal(int(n))
		}
		s := sheet{
			"type": o.Attr("objectType"), "sfi": get("shortFileIdentifier"),
			"id":    cmp.Or(get("applicationIdentifier"), get("fileIdentifier"), get("keyIdentifier"), get("pwdIdentifier")),
			"bytes": number("numberOfOctet"), "records": number("maximumNumberOfRecords"), "record bytes": number("maximumRecordLength"),
		}
		rules := strings.ReplaceAll(withoutSpace(property(o.Node, "accessRules")), "||", "")
		s.parseRules("CB", abbreviate(rules))
		s.widenOperations(ours[name])
		theirs[name] = s
	}
	compareSheets(t, ours, theirs)
}

func compareSheets(t *testing.T, ours, theirs sheets) {
	t.Helper()
	for _, name := range keysOfBoth(ours, theirs) {
		our, their := ours[name], theirs[name]
		if our == nil || their == nil {
			t.Errorf("%s: in the table %v, in the reference %v", name, our != nil, their != nil)
			continue
		}
		for _, fact := range keysOfBoth(our, their) {
			if our[fact] != anyValue {
				equal(t, name+", "+fact, our[fact], their[fact])
			}
		}
	}
}

func keysOfBoth[M ~map[string]V, V any](a, b M) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b)))))
}

// anyValue stands for what the table leaves to a card's maker.
const anyValue = "*"

func decimal(n int) string { return strings.TrimLeft(strconv.Itoa(n), "0") }

func pathOf(f layout.Folder) string {
	if f == layout.MF {
		return f.String()
	}
	return path.Join(pathOf(f.Parent()), f.String())
}

// tableSheets returns the whole table, apart from DF.QES, which no reference has.
func tableSheets(g layout.Generation) sheets {
	all := sheets{}
	add := func(folder layout.Folder, name string, s sheet, contact, contactless, deactivated layout.Rules) {
		s.addRules("CB ACTIVATED", contact)
		s.addRules("CB DEACTIVATED", deactivated)
		if g == layout.G21 {
			s.addRules("CL ACTIVATED", contactless)
			s.addRules("CL DEACTIVATED", deactivated.Contactless())
		}
		if !folder.Optional() {
			all[path.Join(pathOf(folder), name)] = s
		}
	}
	for _, f := range layout.Folders(g) {
		s := sheet{"type": "Application", "id": fmt.Sprintf("%X", f.AID())}
		if f == layout.MF {
			s["type"] = "ADF"
		}
		add(f, "", s, f.Rules(g), f.Rules(g).Contactless(), f.DeactivatedRules(g))
	}
	for _, ef := range layout.Files(g) {
		add(ef.Folder, string(ef.Name), fileSheet(ef), ef.Rules, ef.ContactlessRules(), nil)
	}
	for _, p := range layout.Passwords(g) {
		s := sheet{"type": "MultireferencePWD", "id": fmt.Sprintf("%02X", byte(p.ID()))}
		if p.HasValue() {
			s["type"] = "PWD"
		}
		var deactivated layout.Rules
		if p.WhileDeactivated {
			deactivated = p.Rules()
		}
		add(p.Folder, p.Name, s, p.Rules(), p.Rules().Contactless(), deactivated)
	}
	for _, key := range layout.AllPrivateKeys(g) {
		s := sheet{"type": "PrivateElcKey", "id": fmt.Sprintf("%02X", key.ID)}
		if strings.HasSuffix(key.Name, "R2048") {
			s["type"] = "PrivateRsaKey"
		}
		add(key.Folder, key.Name, s, key.Rules(g), key.Rules(g).Contactless(), nil)
	}
	for _, key := range slices.Concat(layout.SymmetricKeys(g), layout.TrustAnchors(g)) {
		s := sheet{"type": "SymmetricAutKey", "id": cmp.Or(fmt.Sprintf("%X", key.ID), anyValue)}
		if key.Name == "SK.CAN" {
			s["type"] = "SymmetricConnectionKey"
		} else if strings.HasPrefix(key.Name, "PuK.") {
			s["type"] = "PublicElcVerificationKey"
		}
		add(layout.MF, key.Name, s, key.Rules, key.Rules.Contactless(), nil)
	}
	return all
}

func fileSheet(ef layout.EF) sheet {
	structures := [...]string{
		layout.Transparent: "Transparent", layout.LinearFixed: "LinearFixed",
		layout.LinearVariable: "LinearVariable", layout.Cyclic: "Cyclic",
	}
	s := sheet{"type": structures[ef.Structure] + "ElementaryFile", "id": fmt.Sprintf("%04X", ef.FID), "sfi": fmt.Sprintf("%02X", ef.SFI)}
	if ef.Structure == layout.Transparent {
		s["bytes"] = cmp.Or(decimal(ef.Size), anyValue)
	} else {
		s["bytes"], s["records"], s["record bytes"] = decimal(ef.Total), decimal(ef.Records), decimal(ef.Size)
	}
	return s
}

// addRules spells rules in the terms of the object list.
func (s sheet) addRules(when string, rules layout.Rules) {
	for op, rule := range rules {
		var alternatives [][]string
		for _, c := range rule {
			alternatives = append(alternatives, termsOf(op, c))
		}
		s[when+" "+string(op)] = normalForm(alternatives)
	}
}

func termsOf(op layout.Operation, c layout.Condition) []string {
	secured := c.PACE || c.Channel != 0
	command, response := op.Enciphered()
	terms := flagTerms(c.Role)
	for term, holds := range map[string]bool{
		"ALW": c == layout.Condition{}, fmt.Sprintf("PWD(%02x)", byte(c.PIN)): c.PIN != 0,
		"PACE": c.PACE, "VSD": c.Channel == kdf.VSD, "CMS": c.Channel == kdf.CMS,
		"SMCMDENC": secured && command, "SMRSPENC": secured && response,
	} {
		if holds {
			terms = append(terms, term)
		}
	}
	return terms
}

func flagTerms(flags layout.Flags) (terms []string) {
	for bit := range 56 {
		if flags&layout.Flag(bit) != 0 {
			terms = append(terms, fmt.Sprint("b", bit))
		}
	}
	return terms
}

// abbreviate turns the terms of an image into those of the object list.
func abbreviate(rules string) string {
	const (
		cms = "SMMAC(13),SMMAC(18),SMMAC(cvc_FlagList_CMS:00800000000000)"
		vsd = "SMMAC(12),SMMAC(19),SMMAC(cvc_FlagList_CMS:00400000000000)"
	)
	rules = strings.NewReplacer(cms, "CMS", vsd, "VSD").Replace(rules)
	role := regexp.MustCompile(`AUTCHAT\(cvc_FlagList_TI:(\w+)\)`)
	return role.ReplaceAllStringFunc(rules, func(term string) string {
		flags, _ := strconv.ParseUint(role.FindStringSubmatch(term)[1], 16, 64)
		return strings.Join(flagTerms(layout.Flags(flags)), "+")
	})
}

var (
	lifeCycleRules = regexp.MustCompile(`\[(\w+),([^\]]*)\]`)
	operationList  = regexp.MustCompile(`\(\{([^}]*)\},`)
	flagSum        = regexp.MustCompile(`b\d+(\+b\d+)+`)
)

func (s sheet) parseRules(medium, text string) {
	text = flagSum.ReplaceAllStringFunc(text, func(sum string) string { return "AND{" + strings.ReplaceAll(sum, "+", ",") + "}" })
	for _, block := range lifeCycleRules.FindAllStringSubmatch(text, -1) {
		status, rules := block[1], block[2]
		for _, m := range operationList.FindAllStringSubmatchIndex(rules, -1) {
			alternatives, _ := expression(rules[m[1]:])
			for op := range strings.SplitSeq(rules[m[2]:m[3]], ",") {
				s[medium+" "+status+" "+strings.ToUpper(op)] = normalForm(alternatives)
			}
		}
	}
}

// widenOperations renames the rules in which the G2 image names the object
// itself, in P2, after the rule with a wildcard that ours has in their place.
func (s sheet) widenOperations(ours sheet) {
	for name, rule := range maps.Clone(s) {
		for wide := range ours {
			if matches, _ := path.Match(wide, name); matches && wide != name && cmp.Or(s[wide], rule) == rule {
				delete(s, name)
				s[wide] = rule
			}
		}
	}
}
