package phrases

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/packages"
)

// read notes a package's constants of the type Phrase, and what each variable is given.
func (f *finder) read(pkg *packages.Package) {
	for _, file := range pkg.Syntax {
		ast.Inspect(file, func(node ast.Node) bool {
			if e, ok := node.(ast.Expr); ok {
				if use, ok := (expression{e, pkg}).constant(); ok {
					if isPhrase(pkg.TypesInfo.TypeOf(e)) {
						f.Uses = append(f.Uses, use)
					}
					return false // the parts of a constant are not phrases
				}
			}
			switch node := node.(type) {
			case *ast.CallExpr:
				f.readCall(pkg, node)
			case *ast.CompositeLit:
				f.readLiteral(pkg, node)
			case *ast.AssignStmt:
				f.readAssignment(pkg, node)
			case *ast.ValueSpec:
				for i, value := range node.Values {
					f.give(variable(pkg.TypesInfo, node.Names[i]), pkg, value)
				}
			}
			return true
		})
	}
}

func (f *finder) give(v *types.Var, pkg *packages.Package, value ast.Expr) {
	if v != nil {
		f.given[v.Origin()] = append(f.given[v.Origin()], expression{value, pkg})
	}
}

func (f *finder) readCall(pkg *packages.Package, call *ast.CallExpr) {
	called := pkg.TypesInfo.Types[call.Fun]
	if called.IsType() {
		if isPhrase(called.Type) {
			f.converted = append(f.converted, expression{call.Args[0], pkg})
		}
		return
	}
	if signature, ok := called.Type.Underlying().(*types.Signature); ok {
		for i := range min(len(call.Args), signature.Params().Len()) {
			f.give(signature.Params().At(i), pkg, call.Args[i])
		}
	}
}

func (f *finder) readLiteral(pkg *packages.Package, literal *ast.CompositeLit) {
	t := pkg.TypesInfo.TypeOf(literal).Underlying()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem().Underlying()
	}
	fields, ok := t.(*types.Struct)
	if !ok {
		return
	}
	for i, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			f.give(variable(pkg.TypesInfo, pair.Key), pkg, pair.Value)
		} else {
			f.give(fields.Field(i), pkg, element)
		}
	}
}

func (f *finder) readAssignment(pkg *packages.Package, assignment *ast.AssignStmt) {
	for i, target := range assignment.Lhs {
		var value ast.Expr
		switch {
		case assignment.Tok != token.ASSIGN && assignment.Tok != token.DEFINE:
			value = &ast.BinaryExpr{X: target, Op: token.ADD, Y: assignment.Rhs[0]} // += computes a value
		case len(assignment.Rhs) == len(assignment.Lhs):
			value = assignment.Rhs[i]
		default:
			value = assignment.Rhs[0]
		}
		f.give(variable(pkg.TypesInfo, target), pkg, value)
	}
}
