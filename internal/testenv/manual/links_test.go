// Package manual_test checks the README and the pages in docs as a whole.
package manual_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fenced      = regexp.MustCompile("(?ms)^```.*?^```")
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns the names that GitHub gives to a page's headings.
func anchors(page []byte) (names []string) {
	seen := map[string]int{}
	for _, title := range heading.FindAllSubmatch(fenced.ReplaceAll(page, nil), -1) {
		name := strings.ReplaceAll(strings.ToLower(punctuation.ReplaceAllString(string(title[1]), "")), " ", "-")
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprintf("%s-%d", name, seen[name]-1)
		}
		names = append(names, name)
	}
	return names
}

// leadsSomewhere reports whether a link's file exists, and has its anchor.
func leadsSomewhere(tree fs.FS, page, target string) bool {
	file, anchor, hasAnchor := strings.Cut(target, "#")
	if file != "" {
		page = path.Join(path.Dir(page), file)
	}
	if !hasAnchor {
		_, err := fs.Stat(tree, page)
		return err == nil
	}
	text, err := fs.ReadFile(tree, page)
	return err == nil && slices.Contains(anchors(text), anchor)
}

// deadLinks returns each relative link of the manual that leads nowhere.
func deadLinks(t *testing.T, tree fs.FS) (dead []string) {
	t.Helper()
	pages, err := fs.Glob(tree, "docs/*.md")
	if len(pages) == 0 {
		t.Fatal(errors.Join(errors.New("docs has no pages"), err))
	}
	generated, err := fs.Glob(tree, "docs/reference/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range slices.Concat(pages, generated, []string{"README.md"}) {
		text, err := fs.ReadFile(tree, page)
		if err != nil {
			t.Fatal(err)
		}
		prose := codeSpan.ReplaceAll(fenced.ReplaceAll(text, nil), nil)
		for _, found := range link.FindAllSubmatch(prose, -1) {
			if target := string(found[1]); !strings.Contains(target, "://") && !leadsSomewhere(tree, page, target) {
				dead = append(dead, page+": "+target)
			}
		}
	}
	return dead
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	for _, dead := range deadLinks(t, os.DirFS("../../..")) {
		t.Errorf("%s leads nowhere", dead)
	}
}

func TestDeadLinksAreFound(t *testing.T) {
	tree := fstest.MapFS{
		"README.md": {Data: []byte("[a](docs/a.md#a-cards---pin-1) [b](docs/b.md) [c](https://example.org) `[d](code)`\n")},
		"docs/a.md": {Data: []byte("# A card's `--pin`\n## A card's `--pin`\n```\n# Comment\n```\n[e](#comment) [f](../README.md) [g](README.md)\n")},
	}
	want := []string{"docs/a.md: #comment", "docs/a.md: README.md", "README.md: docs/b.md"}
	if got := deadLinks(t, tree); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
