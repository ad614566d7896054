package role

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func TestTheTrustListOfATestPKIGivesItsRoot(t *testing.T) {
	p, err := pki.Init(t.Context(), t.TempDir(), pki.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "tsl.xml")
	publish := func(list pki.TrustList) error { return os.WriteFile(path, list.Document, 0o600) }
	if err := p.IssueTrustList(t.Context(), pki.DefaultOCSPURL, publish); err != nil {
		t.Fatal(err)
	}
	roots, err := readRoots(path, report.UI{})
	if err != nil || len(roots) != 1 || !bytes.Equal(roots[0].Raw, p.CVRoot.Raw) {
		t.Errorf("got %d roots and %v, want the PKI's own", len(roots), err)
	}
}
