// Package phrases finds the phrases of the program in its source, so that a
// test can hold a catalogue against them.
//
// A phrase is a constant of the type [report.Phrase], or a constant that
// reaches the format of a message, directly or through parameters, variables
// and fields. A value of a named type stands for all constants of that type.
// A noun given to [report.Counted] makes two phrases.
package phrases

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/tkpers/tkpers/internal/report"
)

// A Place is a position in the source.
type Place struct {
	// Package is the package's folder within its module, such as "layout/vsd".
	Package  string
	Position token.Position
}

// A Use is a phrase and the place where it is written.
type Use struct {
	Phrase report.Phrase
	Place
}

// Found is what [Find] finds.
type Found struct {
	Uses []Use
	// Computed are the places where a phrase is made of something that is not constant.
	Computed []Place
}

var (
	verb = regexp.MustCompile(`%[-+# 0-9.*\[\]]*[a-zA-Z%]`)
	// capitals matches what is the same in every language: KVNR, EF.StatusVD, SK.VSD.AES128.
	capitals = regexp.MustCompile(`\b[A-Z][A-Z0-9_]+(\.\w+)*\b`)
	flag     = regexp.MustCompile(`--[a-z][a-z-]*`)
	letter   = regexp.MustCompile(`\pL`)
)

// HasWords reports whether a phrase has more than verbs, flags, names in capitals and
// punctuation, unlike "%s: %w" and "KVNR %s".
func HasWords(p report.Phrase) bool {
	text := flag.ReplaceAllString(verb.ReplaceAllString(string(p), " "), " ")
	return letter.MatchString(capitals.ReplaceAllString(text, " "))
}

const reportPath = "github.com/tkpers/tkpers/internal/report"

// Find reads the packages that match the patterns, as this system builds them
// and without their tests. The package report must be among them.
func Find(patterns ...string) (Found, error) {
	const mode = packages.NeedName | packages.NeedModule | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Mode: mode}, patterns...)
	if err != nil {
		return Found{}, err
	}
	f := finder{given: map[*types.Var][]expression{}, following: map[*types.Var]bool{}}
	var messages *types.Package
	for _, pkg := range loaded {
		if len(pkg.Errors) > 0 {
			return Found{}, pkg.Errors[0]
		}
		if pkg.PkgPath == reportPath {
			messages = pkg.Types
		}
		f.read(pkg)
	}
	if messages == nil {
		return Found{}, errors.New("the patterns leave out the package report")
	}
	f.counted = messages.Scope().Lookup("Counted").(*types.Func)
	for _, converted := range f.converted {
		f.Uses = append(f.Uses, f.values(converted)...)
	}
	for _, noun := range f.valuesOf(f.counted.Signature().Params().At(1)) {
		f.Uses = append(f.Uses, counted(noun)...)
	}
	return f.Found, nil
}

type finder struct {
	Found
	// given has all that is passed or assigned to each parameter, variable and field.
	given map[*types.Var][]expression
	// converted has the operands of conversions to Phrase that are not constant.
	// The format of every message passes through one of them.
	converted []expression
	// following has the variables whose values are being collected, which ends a recursion.
	following map[*types.Var]bool
	counted   *types.Func
}

// values returns the constants that an expression can be.
func (f *finder) values(e expression) []Use {
	if use, ok := e.constant(); ok {
		return []Use{use}
	}
	info := e.pkg.TypesInfo
	if isPhrase(info.TypeOf(e.Expr)) || f.counted.Scope().Contains(e.Pos()) {
		return nil // these are collected where they are written
	}
	if uses := e.enumeration(); len(uses) > 0 {
		return uses
	}
	if v := variable(info, e.Expr); v != nil && (len(f.given[v]) > 0 || v.Kind() == types.ParamVar) {
		return f.valuesOf(v)
	}
	if call, ok := e.Expr.(*ast.CallExpr); ok && info.Types[call.Fun].IsType() {
		return f.values(expression{call.Args[0], e.pkg})
	}
	f.Computed = append(f.Computed, e.place())
	return nil
}

func (f *finder) valuesOf(v *types.Var) (uses []Use) {
	if f.following[v] {
		return nil
	}
	f.following[v] = true
	defer delete(f.following, v)
	for _, e := range f.given[v] {
		uses = append(uses, f.values(e)...)
	}
	return uses
}

// An expression is a piece of a package's source.
type expression struct {
	ast.Expr
	pkg *packages.Package
}

func (e expression) place() Place {
	folder := strings.TrimPrefix(e.pkg.PkgPath, e.pkg.Module.Path)
	return Place{strings.TrimPrefix(folder, "/"), e.pkg.Fset.Position(e.Pos())}
}

func (e expression) constant() (Use, bool) {
	value := e.pkg.TypesInfo.Types[e.Expr].Value
	if value == nil || value.Kind() != constant.String {
		return Use{}, false
	}
	return Use{report.Phrase(constant.StringVal(value)), e.place()}, true
}

// enumeration returns the constants that are declared with the expression's type.
func (e expression) enumeration() (uses []Use) {
	named, ok := e.pkg.TypesInfo.TypeOf(e.Expr).(*types.Named)
	if !ok {
		return nil
	}
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && c.Type() == named && c.Val().Kind() == constant.String {
			uses = append(uses, Use{report.Phrase(constant.StringVal(c.Val())), e.place()})
		}
	}
	return uses
}

func isPhrase(t types.Type) bool {
	return t != nil && types.Unalias(t).String() == reportPath+".Phrase"
}

// variable returns the parameter, variable or field that an expression names, if it names one.
func variable(info *types.Info, e ast.Expr) *types.Var {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		e = selector.Sel
	}
	if id, ok := e.(*ast.Ident); ok {
		if v, ok := info.ObjectOf(id).(*types.Var); ok {
			return v.Origin()
		}
	}
	return nil
}
