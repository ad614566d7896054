package image

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

const (
	g2Image      = "EGKG2_80276883110000017222_gema5.xml"
	g21Image     = "EGK_80276883110000168583_gema5.xml"
	insurerImage = "ehc-tk-G21-ru.xml"
	hbaImage     = "HBA_80276883110000220885_gema5.xml"
)

func published(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(testenv.Refdata(t, "images/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// object is a node of an image's object system.
type object struct {
	*xmldoc.Node
	parent string
}

func collect(objects map[string]object, n *xmldoc.Node, parent string) {
	objects[n.Attr("id")] = object{n, parent}
	for _, child := range n.Find("children").All("child") {
		collect(objects, child, n.Attr("id"))
	}
}

func TestTableMatchesImages(t *testing.T) {
	for g, name := range map[layout.Generation]string{layout.G2: g2Image, layout.G21: g21Image} {
		root, err := xmldoc.Parse(published(t, name))
		if err != nil {
			t.Fatal(err)
		}
		objects := map[string]object{}
		collect(objects, attribute(root.Find("objectSystem"), "root").Find("child"), "")
		for _, ef := range layout.Files(g) {
			if ef.Folder.Optional() {
				continue // neither image has one
			}
			t.Run(fmt.Sprint(g, "/", ef.Name), func(t *testing.T) {
				o := objects[string(ef.Name)]
				equal(t, "folder", ef.Folder.String(), o.parent)
				checkShape(t, ef, o.Node)
				checkRules(t, ef, o.Node)
				checkFolder(t, ef.Folder, objects[o.parent])
			})
		}
		for _, pair := range kdf.Pairs() {
			equalHex(t, objects[pair.String()].Node, "keyIdentifier", int(layout.KeyRef(pair)))
		}
		equalHex(t, objects["PIN.CH"].Node, "pwdIdentifier", int(layout.PINCH))
		equalHex(t, objects["MRPIN.home"].Node, "pwdIdentifier", int(layout.MRPINHome))
		for _, command := range []string{"00||44||00||00", "00||04||00||00"} { // ACTIVATE, DEACTIVATE
			equal(t, "lock", spell(layout.Rule{{Channel: kdf.CMS}}, ""), granted(objects["DF.HCA"].Node, command))
		}
	}
}

func equal(t *testing.T, what, ours, theirs string) {
	t.Helper()
	if ours != theirs {
		t.Errorf("%s: the table has %q, the image %q", what, ours, theirs)
	}
}

func equalHex(t *testing.T, n *xmldoc.Node, id string, ours int) {
	t.Helper()
	if theirs := property(n, id); !isHex(theirs, ours) {
		t.Errorf("%s, %s: the table has %X, the image %q", n.Attr("id"), id, ours, theirs)
	}
}

func checkFolder(t *testing.T, folder layout.Folder, o object) {
	equal(t, "AID", fmt.Sprintf("{%x}", folder.AID()), strings.ToLower(property(o.Node, "applicationIdentifier")))
	equal(t, "in DF.HCA", fmt.Sprint(folder.InHCA()), fmt.Sprint(o.Attr("id") == "DF.HCA" || o.parent == "DF.HCA"))
}

func checkShape(t *testing.T, ef layout.EF, n *xmldoc.Node) {
	structures := [...]string{
		layout.Transparent: "Transparent", layout.LinearFixed: "LinearFixed",
		layout.LinearVariable: "LinearVariable", layout.Cyclic: "Cyclic",
	}
	equal(t, "structure", structures[ef.Structure]+"ElementaryFile", n.Attr("objectType"))
	equalHex(t, n, "fileIdentifier", int(ef.FID))
	equalHex(t, n, "shortFileIdentifier", int(ef.SFI))
	switch {
	case ef.Structure != layout.Transparent:
		equalHex(t, n, "maximumRecordLength", ef.Size)
		equalHex(t, n, "maximumNumberOfRecords", ef.Records)
	case ef.Size != 0:
		equalHex(t, n, "numberOfOctet", ef.Size)
	}
}

func checkRules(t *testing.T, ef layout.EF, n *xmldoc.Node) {
	read, update := "00||b0||??||??", "00||d6||??||??"
	if ef.Structure != layout.Transparent {
		read, update = "00||b2||??||??", "00||dc||??||??"
	}
	equal(t, "read", spell(ef.Read, "SMRSPENC"), granted(n, read))
	equal(t, "write", spell(ef.Write, "SMCMDENC"), granted(n, update))

	var anywhere, toZero layout.Rule
	switch ef.Truncate {
	case layout.TruncateAnywhere:
		anywhere = ef.Write
	case layout.TruncateToZero:
		toZero = ef.Write
	case layout.TruncateNever:
	}
	// SET LOGICAL EOF has no data that could be enciphered.
	truncation := func(command string) string { return strings.ReplaceAll(granted(n, command), "SMCMDENC&", "") }
	equal(t, "truncate anywhere", spell(anywhere, ""), truncation("80||0e||??||??"))
	equal(t, "truncate to zero", spell(toZero, ""), truncation(fmt.Sprintf("80||0e||%02x||00", 0x80|ef.SFI)))
}

// spell writes a rule as granted does. A channel comes with the given encipherment.
func spell(rule layout.Rule, encipherment string) string {
	var alternatives [][]string
	for _, c := range rule {
		var terms []string
		if c.PIN != 0 {
			terms = append(terms, fmt.Sprintf("PWD(%02x)", byte(c.PIN)))
		}
		if c.Role != 0 {
			terms = append(terms, fmt.Sprintf("AUTCHAT(cvc_FlagList_TI:%014x)", uint64(c.Role)))
		}
		if c == (layout.Condition{}) {
			terms = []string{"ALW"}
		}
		if c.Channel == 0 {
			alternatives = append(alternatives, terms)
		}
		for _, pair := range kdf.Pairs() {
			if pair.Service() == c.Channel {
				channel := strings.Fields(fmt.Sprintf("SMMAC(%02x) %s", layout.KeyRef(pair), encipherment))
				alternatives = append(alternatives, append(channel, terms...))
			}
		}
	}
	return normalForm(alternatives)
}

// granted returns the condition for a command on an activated object, on the
// contact interface. It leaves out channels opened with a CV certificate.
func granted(n *xmldoc.Node, command string) string {
	rules, _, _ := strings.Cut(withoutSpace(property(n, "accessRules")), "CL{")
	_, rules, _ = strings.Cut(rules, "[ACTIVATED,")
	rules, _, _ = strings.Cut(rules, "]")
	var alternatives [][]string
	for _, m := range regexp.MustCompile(`\(\{([^}]*)\},`).FindAllStringSubmatchIndex(rules, -1) {
		if slices.Contains(strings.Split(strings.ToLower(rules[m[2]:m[3]]), ","), command) {
			found, _ := expression(rules[m[1]:])
			alternatives = append(alternatives, found...)
		}
	}
	return normalForm(slices.DeleteFunc(alternatives, func(terms []string) bool {
		return strings.Contains(strings.Join(terms, ""), "cvc_FlagList_CMS")
	}))
}

var term = regexp.MustCompile(`^\w+(\([^)]*\))?`)

// expression multiplies out the AND{…} or OR{…} or single term that starts s.
func expression(s string) (alternatives [][]string, rest string) {
	operator := term.FindString(s)
	rest = s[len(operator):]
	if operator != "AND" && operator != "OR" {
		return [][]string{{operator}}, rest
	}
	alternatives, rest = expression(rest[1:])
	for rest[0] == ',' {
		var operand, product [][]string
		operand, rest = expression(rest[1:])
		if operator == "OR" {
			alternatives = append(alternatives, operand...)
			continue
		}
		for _, left := range alternatives {
			for _, right := range operand {
				product = append(product, slices.Concat(left, right))
			}
		}
		alternatives = product
	}
	return alternatives, rest[1:]
}

func normalForm(alternatives [][]string) string {
	var spelled []string
	for _, terms := range alternatives {
		spelled = append(spelled, strings.Join(slices.Sorted(slices.Values(terms)), "&"))
	}
	slices.Sort(spelled)
	return strings.Join(spelled, " | ")
}
