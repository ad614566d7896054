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
