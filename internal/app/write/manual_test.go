package write_test

import (
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
)

func manual() string { return string(must(os.ReadFile("../../../docs/operator.md"))) }

// texts returns the string literals of the packages that speak to an operator.
func texts() (all []string) {
	for _, dir := range []string{".", "../../batch", "../../batch/*", "../../reader", "../../reader/*", "../../../writer", "../../../writer/*", "../../../cmd/tkpers"} {
		for _, path := range must(filepath.Glob(filepath.Join(dir, "*.go"))) {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			source := must(os.ReadFile(path))
			var s scanner.Scanner
			s.Init(token.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
			for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
				if kind == token.STRING {
					all = append(all, must(strconv.Unquote(literal)))
				}
			}
		}
	}
	return all
}

func TestTheManualQuotesRealMessages(t *testing.T) {
	_, tables, _ := strings.Cut(manual(), "\n## Messages\n")
	cells := regexp.MustCompile("(?m)^\\| `(.*?)` \\|").FindAllStringSubmatch(tables, -1)
	if len(cells) == 0 {
		t.Fatal("the manual has no table of messages")
	}
	said := texts()
	for _, cell := range cells {
		for part := range strings.SplitSeq(strings.ReplaceAll(cell[1], "`, `", " … "), " … ") {
			if !slices.ContainsFunc(said, func(text string) bool { return strings.Contains(text, part) }) {
				t.Errorf("no message has the words %q", part)
			}
		}
	}
}

func TestTheManualNamesEachVariable(t *testing.T) {
	for _, cell := range write.EventHeader {
		if variable := "`TKPERS_" + strings.ToUpper(cell) + "`"; !strings.Contains(manual(), variable) {
			t.Errorf("%s is missing", variable)
		}
	}
}
