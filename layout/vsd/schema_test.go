package vsd

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
)

// xsd walks the schema's element declarations.
type xsd struct {
	root  *xmldoc.Node
	paths []string
	notes []string
}

func (x *xsd) named(kind, name string) *xmldoc.Node {
	for _, n := range x.root.All(kind) {
		if n.Attr("name") == strings.TrimPrefix(name, "VSD:") {
			return n
		}
	}
	return nil
}

func (x *xsd) members(complexType *xmldoc.Node) []*xmldoc.Node {
	if extension := complexType.Find("complexContent", "extension"); extension != nil {
		return append(x.members(x.named("complexType", extension.Attr("base"))), x.members(extension)...)
	}
	return complexType.Find("sequence").All("element")
}

func (x *xsd) walk(element *xmldoc.Node, path string) {
	members := append(x.members(element.Find("complexType")), x.members(x.named("complexType", element.Attr("type")))...)
	if len(members) == 0 {
		x.paths = append(x.paths, path[1:])
		x.notes = append(x.notes, element.Find("annotation", "documentation").Value())
	}
	for _, member := range members {
		step := "/" + member.Attr("name")
		if member.Attr("minOccurs") == "0" {
			step += "?"
		}
		x.walk(member, path+step)
	}
}

func TestTableMatchesSchema(t *testing.T) {
	data, err := os.ReadFile(testenv.Refdata(t, schemaFile))
	if err != nil {
		t.Fatal(err)
	}
	var x xsd
	if x.root, err = xmldoc.Parse(data); err != nil {
		t.Fatal(err)
	}
	for _, doc := range documents {
		x.walk(x.named("element", doc.root.name), "")
	}
	if len(x.paths) != len(table) {
		t.Fatalf("the schema has %d elements, the table %d", len(x.paths), len(table))
	}
	listed := regexp.MustCompile(`(?m)(?:^\s*|, |")(\d+|[A-Z])"? =`)
	for _, e := range Elements() {
		if table[e].path != x.paths[e] {
			t.Errorf("%v is at %s, in the schema at %s", e, table[e].path, x.paths[e])
		}
		var ours, theirs []string
		for _, code := range e.Codes() {
			ours = append(ours, code.Value)
		}
		for _, match := range listed.FindAllStringSubmatch(x.notes[e], -1) {
			theirs = append(theirs, match[1])
		}
		slices.Sort(ours)
		slices.Sort(theirs)
		if e.Kind() != Flag && !slices.Equal(ours, theirs) {
			t.Errorf("%v has the codes %v, in the schema %v", e, ours, theirs)
		}
	}
}

func TestFieldsHaveTheirElementsNames(t *testing.T) {
	var d Data
	fields := reflect.ValueOf(&d).Elem()
	for _, e := range Elements() {
		d.Set(e, e.String())
	}
	for i := range fields.NumField() {
		if name := fields.Type().Field(i).Name; fields.Field(i).String() != name {
			t.Errorf("the field %s holds %s", name, fields.Field(i))
		}
	}
}

// Every element takes every value; Check and xmllint must refuse the same documents.
func TestCheckAgreesWithXmllint(t *testing.T) {
	dir := t.TempDir()
	args := []string{"--noout", "--schema", testenv.Refdata(t, schemaFile)}
	refused, label := map[string]bool{}, map[string]string{}
	for _, e := range Elements() {
		values := []string{
			"", " ", "0", "1", "2", " 1", "+1", "-1", "001", "1.0", "99", "true", "A", "m", "0101", "0102", "a\x01", "a\tb",
			"20230231", "20230000", "20231301", "20230132", "2023-1-1", "A123456789", "a123456789", "0109500969",
			strings.Repeat("ä", e.MaxLength()), strings.Repeat("ä", e.MaxLength()+1), strings.Repeat("1", e.MaxLength()+1),
		}
		doc := documents[slices.IndexFunc(documents[:], func(doc document) bool { return doc.file == e.File() })]
		for _, value := range values {
			d := full()
			d.Set(e, value)
			name := fmt.Sprintf("%d.xml", len(args))
			if err := os.WriteFile(filepath.Join(dir, name), doc.render(nil, &d), 0o600); err != nil {
				t.Fatal(err)
			}
			args = append(args, name)
			refused[name] = slices.ContainsFunc(d.Check(), func(v Violation) bool { return v.Schema })
			label[name] = fmt.Sprintf("%v = %q", e, value)
		}
	}
	xmllint := exec.CommandContext(t.Context(), testenv.Program(t, "xmllint"), args...)
	xmllint.Dir = dir
	out, _ := xmllint.CombinedOutput() // it fails, as some documents do
	for name := range refused {
		if valid := strings.Contains("\n"+string(out), "\n"+name+" validates"); valid == refused[name] {
			t.Errorf("%s: xmllint accepts: %v, Check refuses: %v", label[name], valid, refused[name])
		}
	}
}
