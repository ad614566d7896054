package nfdm_test

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// tree is an element that a test can damage. Its texts are markup.
type tree struct {
	name, space, text string
	attrs             [][2]string
	children          []*tree
}

const (
	common = "http://ws.gematik.de/fa/nfds/common/NFDM_Common/v1.1"
	dsig   = "http://www.w3.org/2000/09/xmldsig#"
)

var namespaces = map[nfdm.Kind]string{
	nfdm.NFD: "http://ws.gematik.de/fa/nfds/NFD_Document/v1.4", nfdm.DPE: "http://ws.gematik.de/fa/nfds/DPE_Document/v1.1",
}

func (e *tree) bytes() []byte {
	const prefixes = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:x="urn:x"`
	return e.append(nil, "", prefixes)
}

func (e *tree) append(out []byte, space, extra string) []byte {
	out = append(out, "<"+e.name+extra...)
	if e.space != space {
		out = append(out, ` xmlns="`+e.space+`"`...)
	}
	for _, a := range e.attrs {
		out = append(out, " "+a[0]+`="`+a[1]+`"`...)
	}
	out = append(out, ">"+e.text...)
	for _, child := range e.children {
		out = child.append(out, e.space, "")
	}
	return append(out, "</"+e.name+">"...)
}

// set gives an attribute its value, or for the name "" the element its text.
func (e *tree) set(name, value string) {
	if name == "" {
		e.text = value
		return
	}
	e.unset(name)
	e.attrs = append(e.attrs, [2]string{name, value})
}

func (e *tree) unset(name string) {
	e.attrs = slices.DeleteFunc(e.attrs, func(a [2]string) bool { return a[0] == name })
}

func (e *tree) all() []*tree {
	found := []*tree{e}
	for _, child := range e.children {
		found = append(found, child.all()...)
	}
	return found
}

func (e *tree) child(name string) *tree {
	return e.children[slices.IndexFunc(e.children, func(child *tree) bool { return child.name == name })]
}

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text))
	return out.String()
}

func treeOf(n *xmldoc.Node) *tree {
	e := &tree{name: n.Name.Local, space: n.Name.Space, text: escape(n.Text)}
	for _, a := range n.Attrs {
		if n.AttrName(a).Space == "" {
			e.set(a.Name.Local, escape(a.Value))
		}
	}
	for _, child := range n.Children {
		e.children = append(e.children, treeOf(child))
	}
	return e
}

// A grower makes a document from the rules, with so many of each thing, and with these values.
type grower struct {
	count func(nfdm.Rule) int
	value func(nfdm.Rule) string
	isNil func() bool
}

var childRules = map[nfdm.Kind]map[string][]nfdm.Rule{nfdm.NFD: byParent(nfdm.NFD), nfdm.DPE: byParent(nfdm.DPE)}

func byParent(k nfdm.Kind) map[string][]nfdm.Rule {
	rules := map[string][]nfdm.Rule{}
	for _, r := range nfdm.Rules(k) {
		rules[path.Dir(r.Path)] = append(rules[path.Dir(r.Path)], r)
	}
	return rules
}

func (g grower) document(k nfdm.Kind) *tree {
	root := &tree{name: k.String() + "_Document", space: namespaces[k]}
	g.fill(k, root, ".")
	if k == nfdm.NFD {
		root.children = append(root.children, &tree{name: "SignatureArzt", space: root.space})
	}
	return root
}

func (g grower) fill(k nfdm.Kind, e *tree, at string) {
	rivals := map[string]string{"R": "M", "DI_Institution": "DI_Arzt"}
	for _, r := range childRules[k][at] {
		name := path.Base(r.Path)
		if slices.ContainsFunc(e.children, func(child *tree) bool { return child.name == rivals[name] }) {
			continue
		}
		for range g.count(r) {
			if name[0] == '@' {
				e.set(name[1:], g.value(r))
				continue
			}
			child := &tree{name: name, space: e.space}
			if name == "Versicherter" || name == "Adresse" || name == "Kommunikationsdaten" {
				child.space = common
			}
			if r.Nillable && g.isNil != nil && g.isNil() {
				child.set("xsi:nil", "true")
			} else if r.HasValue {
				child.text = g.value(r)
			}
			g.fill(k, child, r.Path)
			e.children = append(e.children, child)
		}
	}
}

// plain returns a valid value.
func plain(r nfdm.Rule) string {
	candidates := []string{cmp.Or(r.Fixed, "ab"), "1", "TAB", "1.4.0", "2024-02-29", "12:00:00", "19800000", "X110639491", "W", "Arzt", ""}
	return candidates[slices.IndexFunc(candidates, func(value string) bool { return r.Check(value) == nil })]
}

// judge holds documents against xmllint.
type judge struct {
	kind                 nfdm.Kind
	program, schema, dir string
}

func newJudge(t *testing.T, k nfdm.Kind) judge {
	return judge{k, testenv.Program(t, "xmllint"), testenv.Refdata(t, schemas[k]), t.TempDir()}
}

type tester interface {
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// A trial is a document, with what was done to it.
type trial struct {
	what string
	xml  []byte
}

// agree fails for each document on which Check and xmllint differ, and counts the valid ones.
func (j judge) agree(t tester, trials []trial) (valid int) {
	args := []string{"--nonet", "--noout", "--schema", j.schema}
	for i, c := range trials {
		name := fmt.Sprintf("%d.xml", i)
		if err := os.WriteFile(filepath.Join(j.dir, name), c.xml, 0o600); err != nil {
			t.Fatalf("%v", err)
		}
		args = append(args, name)
	}
	cmd := exec.Command(j.program, args...)
	cmd.Dir = j.dir
	out, _ := cmd.CombinedOutput() // it fails for every invalid document
	accepted, said := map[string]bool{}, map[string]string{}
	for line := range strings.Lines(string(out)) {
		if name, ok := strings.CutSuffix(line, ".xml validates\n"); ok {
			accepted[name] = true
		} else if name, rest, ok := strings.Cut(line, ".xml:"); ok {
			said[name] = rest
		}
	}
	for i, c := range trials {
		name, faults := fmt.Sprint(i), nfdm.Check(j.kind, c.xml)
		if accepted[name] != (len(faults) == 0) {
			t.Errorf("%s: Check says %v, xmllint %s", c.what, faults, cmp.Or(said[name], "nothing"))
		}
		if accepted[name] {
			valid++
		}
	}
	return valid
}
