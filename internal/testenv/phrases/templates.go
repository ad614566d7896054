package phrases

import (
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/template/parse"

	"github.com/tkpers/tkpers/internal/report"
)

// InTemplates finds the phrases of the HTML templates below the folder top of the module at root:
// the first argument of the function t, and the noun of counted.
func InTemplates(root, top string) (Found, error) {
	var found Found
	module := os.DirFS(root)
	err := fs.WalkDir(module, top, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".html") {
			return err
		}
		text, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, trees := parse.New(name), map[string]*parse.Tree{}
		file.Mode = parse.SkipFuncCheck
		if _, err := file.Parse(string(text), "", "", trees); err != nil {
			return err
		}
		for _, tree := range trees {
			templateFile{name, string(text), &found}.visit(tree.Root)
		}
		return nil
	})
	return found, err
}

type templateFile struct {
	name, text string
	found      *Found
}

func (f templateFile) visit(node parse.Node) {
	switch node := node.(type) {
	case *parse.ListNode:
		if node != nil {
			f.visitAll(node.Nodes...)
		}
	case *parse.PipeNode:
		if node != nil {
			for _, command := range node.Cmds {
				f.note(command)
				f.visitAll(command.Args...)
			}
		}
	case *parse.ActionNode:
		f.visit(node.Pipe)
	case *parse.TemplateNode:
		f.visit(node.Pipe)
	case *parse.ChainNode:
		f.visit(node.Node)
	case *parse.IfNode:
		f.visitAll(node.Pipe, node.List, node.ElseList)
	case *parse.RangeNode:
		f.visitAll(node.Pipe, node.List, node.ElseList)
	case *parse.WithNode:
		f.visitAll(node.Pipe, node.List, node.ElseList)
	}
}

func (f templateFile) visitAll(nodes ...parse.Node) {
	for _, node := range nodes {
		f.visit(node)
	}
}

// phraseAt is the position of the phrase in a call of each function.
var phraseAt = map[string]int{"t": 1, "counted": 2}

func (f templateFile) note(call *parse.CommandNode) {
	function := call.Args[0].String()
	at, ok := phraseAt[function]
	if !ok {
		return
	}
	line := 1 + strings.Count(f.text[:call.Pos], "\n")
	place := Place{filepath.ToSlash(filepath.Dir(f.name)), token.Position{Filename: f.name, Line: line}}
	constant, ok := call.Args[min(at, len(call.Args)-1)].(*parse.StringNode)
	switch {
	case !ok:
		f.found.Computed = append(f.found.Computed, place)
	case function == "counted":
		f.found.Uses = append(f.found.Uses, counted(Use{report.Phrase(constant.Text), place})...)
	default:
		f.found.Uses = append(f.found.Uses, Use{report.Phrase(constant.Text), place})
	}
}

// counted returns the phrases that [report.Counted] makes of a noun.
func counted(noun Use) []Use {
	return []Use{{"%d " + noun.Phrase, noun.Place}, {"%d " + noun.Phrase + "s", noun.Place}}
}
