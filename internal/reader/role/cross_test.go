package role

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func publishedRoots(t *testing.T) cvc.Roots {
	t.Helper()
	roots, err := readRoots(testenv.Refdata(t, "tsl/TSL_default.xml"), report.UI{})
	if err != nil || len(roots) != 13 {
		t.Fatalf("got %d certificates and %v, want 13", len(roots), err)
	}
	return roots
}

// imageCA returns the certificate that an image's root has issued.
func imageCA(t *testing.T, name string) *cvc.Certificate {
	t.Helper()
	image, err := os.ReadFile(testenv.Refdata(t, "images/"+name+"_gema5.xml"))
	if err != nil {
		t.Fatal(err)
	}
	data, _ := hex.DecodeString(string(regexp.MustCompile(`(?i)7F2181D8[0-9A-F]{432}`).Find(image)))
	ca, err := cvc.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return ca
}

// describe gives each path as the digits of the roots that it passes.
func describe(paths []cvc.Path) string {
	var all []string
	for _, path := range paths {
		text := fmt.Sprintf("%X", path.From()[5])
		for _, link := range path {
			text += fmt.Sprintf(">%X", link.Name[5])
		}
		all = append(all, text)
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func TestPathsOfThePublishedListToTheRootsOfTheImages(t *testing.T) {
	roots := publishedRoots(t)
	for image, want := range map[string]string{
		"EGK_80276883110000168583":   "84>85>86>87 85>86>87 86>87 88>87",
		"EGKG2_80276883110000017222": "", // the list has dropped its root 83
		"HBA_80276883110000220885":   "", // its root 80 is not in the list
	} {
		if got := describe(roots.PathsTo(imageCA(t, image))); got != want {
			t.Errorf("%s: got the paths %q, want %q", image, got, want)
		}
	}
}

func TestThePublishedListLeadsFromEachRootToEveryOther(t *testing.T) {
	roots := publishedRoots(t)
	want := map[byte]string{
		0x84: "85>84 86>85>84 87>86>85>84 88>87>86>85>84",
		0x86: "84>85>86 85>86 87>86 88>87>86",
		0x88: "84>85>86>87>88 85>86>87>88 86>87>88 87>88",
	}
	for digit, want := range want {
		own := slices.IndexFunc(roots, func(c *cvc.Certificate) bool { return c.Name == c.Issuer && c.Name[5] == digit })
		paths := roots.PathsTo(roots[own])
		if got := describe(paths); got != want {
			t.Errorf("to %X: got the paths %q, want %q", digit, got, want)
		}
		for _, path := range paths {
			if !roots.Confirm(path[0], nil) {
				t.Errorf("to %X: the link from %v is not confirmed", digit, path.From())
			}
		}
	}
}

func TestACardsCACertificateConfirmsTheLinksOfItsRoot(t *testing.T) {
	ca := imageCA(t, "EGK_80276883110000168583")
	for _, link := range publishedRoots(t) {
		if got, want := cvc.Roots(nil).Confirm(link, ca), link.Issuer == ca.Issuer; got != want {
			t.Errorf("%v under %v: got %t, want %t", link.Name, link.Issuer, got, want)
		}
	}
}

func TestReadRootsOfAFolder(t *testing.T) {
	root, ca := publishedRoots(t)[0], imageCA(t, "EGK_80276883110000168583")
	dir := t.TempDir()
	if _, err := readRoots(dir, report.UI{}); err == nil || !strings.Contains(err.Error(), "no root or cross certificate") {
		t.Errorf("an empty folder: got %v, want it refused", err)
	}
	for name, data := range map[string][]byte{"cross.der": root.Raw, "ca.cvc": ca.Raw, "cut.cvc": root.Raw[:100], "notes.txt": []byte("text")} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var warnings []string
	roots, err := readRoots(dir, report.UI{OnWarning: func(m report.Message) { warnings = append(warnings, m.String()) }})
	if err != nil || len(roots) != 1 || roots[0].Name != root.Name {
		t.Errorf("got %d certificates and %v, want that of %v", len(roots), err, root.Name)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "cut.cvc is left out") {
		t.Errorf("got the warnings %q, want one of cut.cvc", warnings)
	}
}
