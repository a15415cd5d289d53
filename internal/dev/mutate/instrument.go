package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

const switches = "github.com/enbsim/enbsim/internal/dev/mutate/mutant"

// insertion is text to add at an offset. Those at one offset go in the order of their ranks.
type insertion struct {
	offset, rank int
	text         string
}

// instrumenter writes every mutant of a package into its source, each behind a switch. Lines keep their numbers.
type instrumenter struct {
	files *token.FileSet
	pkg   *types.Package
	info  *types.Info
	// mutants says where each is and what it does. Mutant n is at n-1.
	mutants []string

	// Of the file in hand.
	source     []byte
	insertions []insertion
	imports    map[string]string // names by path
}

// rewrite returns a file with its mutants.
func (in *instrumenter) rewrite(file *ast.File, source []byte) []byte {
	in.source, in.insertions, in.imports = source, nil, map[string]string{switches: "_mutant"}
	for _, d := range file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Body != nil {
			ast.PreorderStack(f.Body, nil, in.visit)
		}
	}
	if len(in.insertions) == 0 {
		return source
	}
	for _, path := range slices.Sorted(maps.Keys(in.imports)) {
		in.insert(file.Name.End(), 0, fmt.Sprintf("; import %s %q", in.imports[path], path))
	}
	slices.SortStableFunc(in.insertions, func(a, b insertion) int { return cmp.Or(a.offset-b.offset, a.rank-b.rank) })
	var out []byte
	done := 0
	for _, i := range in.insertions {
		out, done = append(append(out, source[done:i.offset]...), i.text...), i.offset
	}
	return append(out, source[done:]...)
}

func (in *instrumenter) visit(n ast.Node, stack []ast.Node) bool {
	if len(stack) == 0 {
		return true
	}
	switch n := n.(type) {
	case *ast.ArrayType:
		return false // a length must stay constant
	case *ast.GenDecl:
		return n.Tok == token.VAR
	case *ast.BlockStmt:
		switch stack[len(stack)-1].(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			in.insert(n.Lbrace+1, 0, "_mutant.Turn();")
		}
	case ast.Stmt:
		in.drop(n, stack)
	case ast.Expr:
		if in.info.Types[n].Value != nil {
			in.nudge(n, stack[len(stack)-1])
			return false
		}
		if isCondition(n, stack) {
			in.wrap(n, fmt.Sprintf("_mutant.Negate(%d, ", in.add(n, "negate")), ")")
		}
	}
	return true
}

// isCondition is true of what an if, a for or a bare switch tests, and of the operands of && and ||.
func isCondition(e ast.Expr, stack []ast.Node) bool {
	switch parent := stack[len(stack)-1].(type) {
	case *ast.IfStmt, *ast.ForStmt:
		return true
	case *ast.BinaryExpr:
		return parent.Op == token.LAND || parent.Op == token.LOR
	case *ast.CaseClause:
		s, ok := stack[len(stack)-3].(*ast.SwitchStmt)
		return ok && s.Tag == nil && slices.Contains(parent.List, e)
	}
	return false
}

func (in *instrumenter) nudge(e ast.Expr, parent ast.Node) {
	t := in.info.Types[e].Type
	basic, ok := t.Underlying().(*types.Basic)
	pair, keyed := parent.(*ast.KeyValueExpr)
	if !ok || basic.Info()&types.IsInteger == 0 || keyed && pair.Key == e {
		return
	}
	name := types.TypeString(types.Default(t), func(p *types.Package) string {
		if p == in.pkg {
			return ""
		}
		in.imports[p.Path()] = cmp.Or(in.imports[p.Path()], fmt.Sprint("_import", len(in.imports)))
		return in.imports[p.Path()]
	})
	// A local name may hide the type, so it goes by an alias at the end of the file.
	n := in.add(e, "add 1 to")
	in.add(e, "take 1 from")
	in.wrap(e, fmt.Sprintf("_mutant.Nudge[_type%d](%[1]d, ", n), ")")
	in.insertions = append(in.insertions, insertion{offset: len(in.source), text: fmt.Sprintf("\ntype _type%d = %s", n, name)})
}

// drop leaves alone the statements without which the function would not compile.
func (in *instrumenter) drop(s ast.Stmt, stack []ast.Node) {
	switch s := s.(type) {
	case *ast.IncDecStmt:
	case *ast.AssignStmt:
		if s.Tok == token.DEFINE {
			return
		}
	case *ast.ExprStmt:
		if call, ok := s.X.(*ast.CallExpr); !ok || types.ExprString(call.Fun) == "panic" {
			return
		}
	case *ast.ReturnStmt, *ast.BranchStmt:
		if guard, ok := stack[max(0, len(stack)-2)].(*ast.IfStmt); !ok || guard.Else != nil {
			return
		}
	default:
		return
	}
	guard := fmt.Sprintf("if !_mutant.On(%d) { ", in.add(s, "drop"))
	switch stack[len(stack)-1].(type) {
	case *ast.BlockStmt, *ast.CaseClause:
		in.wrap(s, guard, " }")
	default: // in the head of an if, for or switch
		in.wrap(s, "func() { "+guard, " } }()")
	}
}

// add describes a new mutant, and returns its number.
func (in *instrumenter) add(n ast.Node, change string) int {
	from, to := in.files.Position(n.Pos()), in.files.Position(n.End())
	text := strings.Join(strings.Fields(string(in.source[from.Offset:to.Offset])), " ")
	in.mutants = append(in.mutants, fmt.Sprintf("%s: %s %.70s", from, change, text))
	return len(in.mutants)
}

// wrap ranks its texts so that a node wrapped later, which is an inner one, opens last and closes first.
func (in *instrumenter) wrap(n ast.Node, before, after string) {
	rank := len(in.insertions) + 1
	in.insert(n.Pos(), rank, before)
	in.insert(n.End(), -rank, after)
}

func (in *instrumenter) insert(at token.Pos, rank int, text string) {
	in.insertions = append(in.insertions, insertion{in.files.Position(at).Offset, rank, text})
}
